import fs from "node:fs";
import { PGlite } from "@electric-sql/pglite";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { has } from "../../support/has.js";
import { createPostgresDatabase } from "../../support/postgres.js";
import { createProject, type Project } from "../../support/project.js";
import { pasteResultLines, queriesOf, type Case } from "./calls.js";

const schema = fs.readFileSync(new URL("postgres.sql", import.meta.url), "utf8");

const pook = { id: 1, name: "Pook" };
const cases: Case[] = [
  [
    "IN, OUT, INOUT and two sets need no @result",
    "CALL report(:owner, :total, :note, :pets, :days)",
    { owner: 1, note: "hi" },
    {
      out: { total: 2, note: "hi!" },
      sets: [[pook, { id: 2, name: "Rex" }], [{ firstBorn: "2019-03-04", owner: 1, total: "2" }]],
    },
  ],
  [
    "an unopened cursor is an empty set",
    "-- @result ids\nCALL maybe(:wanted, NULL)",
    { wanted: false },
    { out: {}, sets: [[]] },
  ],
  [
    "a bound cursor takes arguments",
    "SELECT one_pet(:id::int)",
    { id: 3 },
    { out: {}, sets: [[{ name: "Tom", k: 3 }]] },
  ],
  [
    "an overloaded function has its own set",
    "SELECT * FROM one_pet(:name::text)",
    { name: "Rex" },
    { out: {}, sets: [[{ id: 2 }]] },
  ],
  [
    "RETURN NEXT gives several sets, with records' fields",
    "SELECT two_sets()",
    undefined,
    { out: {}, sets: [[{ born: "2019-03-04", n: 3 }], [{ ...pook, ownerId: 1, born: "2019-03-04" }]] },
  ],
  [
    "cursors are followed through nested calls",
    "CALL nested(NULL, NULL)",
    undefined,
    { out: {}, sets: [[{ id: 1 }], [{ name: "Rex" }]] },
  ],
  [
    "an exception block widens the set",
    "CALL rescued(0, NULL)",
    undefined,
    { out: {}, sets: [[{ id: null, name: "division by zero" }]] },
  ],
  [
    "a routine's own search path applies",
    "CALL archived(NULL)",
    undefined,
    { out: {}, sets: [[{ id: 9n, mood: "calm", usual: "wild" }]] },
  ],
  [
    "use_column lets a column win",
    "CALL shadowed(1, NULL)",
    undefined,
    { out: {}, sets: [[{ name: "Pook" }]] },
  ],
  [
    "a temporary table is inferred",
    "CALL staged(NULL)",
    undefined,
    { out: {}, sets: [[{ id: 1, price: "1.50", name: "Pook" }]] },
  ],
  [
    "a copied and altered table is inferred, and a positional marker takes the argument's name",
    "CALL copied($1, NULL)",
    { wanted: 4 },
    { out: {}, sets: [[{ id: 9n, mood: "calm", seen: null, n: 4 }]] },
  ],
  [
    "a function's positional markers take its arguments' names",
    "{? = call joined(tail => ?, head => ?)}",
    { head: "a", tail: "b" },
    { out: {}, sets: [], returnValue: "ab" },
  ],
  ["a procedure may COMMIT", "CALL commits(:n)", { n: 1 }, { out: { n: 2 }, sets: [] }],
  [
    "an overload is chosen by type",
    "-- @param a DATE\nCALL pick(:a, :b)",
    { a: "2020-01-01" },
    { out: { b: "date" }, sets: [] },
  ],
  [
    "defaults, named arguments and schemas work",
    "CALL archive.greet(mark => :mark, said => :text)",
    { mark: "?" },
    { out: { text: "you?" }, sets: [] },
  ],
  [
    "a variadic takes the rest",
    "CALL add_up(:sum, :a, 2, :b)",
    { a: 1, b: 3 },
    { out: { sum: 6 }, sets: [] },
  ],
  [
    "the call escape calls a procedure",
    "{call maybe(:wanted, :ids)}",
    { wanted: true },
    { out: {}, sets: [[{ id: 1 }]] },
  ],
  [
    "the call escape gives a return value",
    "{:status = call twice(:n)}",
    { n: 4 },
    { out: {}, sets: [], returnValue: 8 },
  ],
  [
    "a lone OUT parameter is a return value",
    "{? = call half(:n)}",
    { n: 4 },
    { out: {}, sets: [], returnValue: 2 },
  ],
  [
    "a returned cursor is a set",
    "{:rows = call second_pet}",
    undefined,
    { out: {}, sets: [[{ name: "Rex" }]] },
  ],
  [
    "a selected function gives a return value",
    "SELECT twice(:n)",
    { n: 4 },
    { out: {}, sets: [], returnValue: 8 },
  ],
  ["a void function gives nothing", "{call nothing()}", undefined, { out: {}, sets: [] }],
  [
    "a function has OUT values and cursors",
    "SELECT * FROM summary(:owner)",
    { owner: 2 },
    { out: { total: 1 }, sets: [[{ name: "Tom" }]] },
  ],
];

const usage = `
import type pg from "pg";
import { case0, case17 } from "./generated/calls.js";
export async function use(db: pg.Pool): Promise<[string | undefined, number | null | undefined, number | null]> {
  const { sets: [pets, days] } = await case0(db, { owner: 1, note: "" });
  // @ts-expect-error A variable may be null.
  days[0]?.firstBorn.length;
  return [pets[0]?.name, days[0]?.owner, (await case17(db, { n: 1 })).returnValue];
}`;

describe.each(["PGlite", ...(has("postgres") ? ["server"] : [])])("calls on %s", (target) => {
  let project: Project;
  let db: pg.Pool | PGlite;
  let drop = (): Promise<void> => Promise.resolve();
  let generated: any;
  let runsAfterGenerating: unknown;

  beforeAll(async () => {
    const database = target === "server" ? await createPostgresDatabase(schema) : undefined;
    const config = database ? { url: database.url } : { schema: "schema.sql" };
    project = createProject({
      "sqlwright.config.json": JSON.stringify(config),
      "schema.sql": schema,
      "sql/calls.sql": queriesOf(cases),
      "usage.ts": usage,
    });
    db = database ? new pg.Pool({ connectionString: database.url }) : new PGlite();
    if (database) drop = () => database.drop();
    if (db instanceof PGlite) await db.exec(schema);
    const { diagnostics } = await project.runJson(["generate"]);
    if (diagnostics.length > 0) throw new Error(JSON.stringify(diagnostics, null, 1));
    runsAfterGenerating = (await (db as pg.Pool).query("SELECT is_called FROM runs")).rows;
    generated = await project.load("generated/calls.ts");
  }, 120_000);

  afterAll(async () => {
    await (db instanceof PGlite ? db.close() : db.end());
    await drop();
    project.remove();
  });

  test.each(cases.map((one, at) => [one[0], at] as const))("%s", async (_, at) => {
    expect(await generated[`case${at}`](db, cases[at]?.[2])).toEqual(cases[at]?.[3]);
  });

  test("100 calls at once each get their own values", async () => {
    const owners = Array.from({ length: 100 }, (_, at) => at);
    const results = await Promise.all(
      owners.map((owner): any => generated.case0(db, { owner, note: `n${owner}` })),
    );
    expect(results.map(({ out, sets }) => [out.note, sets[0].length, sets[1][0].owner])).toEqual(
      owners.map((owner) => [`n${owner}!`, [0, 2, 1][owner] ?? 0, owner]),
    );
  });

  if (target !== "server") return;

  test("generating never ran the procedure", () => {
    expect(runsAfterGenerating).toEqual([{ is_called: false }]);
  });

  test("the inferred types compile", () => {
    expect(project.compile(["usage.ts"])).toEqual([]);
  });

  test("the @result lines of an error work when pasted", async () => {
    const calls = ["CALL dynamic(NULL, NULL)", "CALL split(true, NULL)"];
    const { before, after } = await pasteResultLines(project, calls);
    expect(before).toMatchObject([
      { code: "undeclared-result", message: expect.stringMatching(/`built`.*at run time/) as unknown },
      {
        code: "undeclared-result",
        message: expect.stringContaining("(id int4, name text) or (id int4)") as unknown,
      },
    ]);
    expect(after).toEqual([]);
    const pasted = await project.load("generated/pasted.ts");
    expect((await pasted.pasted0(db)).sets).toEqual([
      [{ petNo: 9n, mood: "calm", array: ["calm"], column4: 2 }],
      [{ name: "Pook", born: "2019-03-04" }],
    ]);
    expect((await pasted.pasted1(db)).sets).toEqual([[pook]]);
  });

  test("a call that cannot work is refused at the routine or the marker", async () => {
    project.write("sql/pasted.sql", "-- name: A\n{:r = call commits(:n)};\n-- name: B\n{call twise(:n)};\n");
    expect((await project.runJson(["describe"])).diagnostics).toMatchObject([
      { code: "unclear-call", line: 2, column: 2 },
      { code: "sql-error", line: 4, column: 7, hint: expect.stringContaining("twice") as unknown },
    ]);
  });
});
