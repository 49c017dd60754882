import fs from "node:fs";
import mysql from "mysql2/promise";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { has } from "../../support/has.js";
import { createMysqlDatabase, mariadbOnly, mysql8Only, onMysql8 } from "../../support/mysql.js";
import { createProject, type Project } from "../../support/project.js";
import type { TestDatabase } from "../../support/test-database.js";
import { pasteResultLines, queriesOf, type Case } from "./calls.js";

const cases: Case[] = [
  [
    "IN, OUT, INOUT and two sets need no @result",
    "CALL report(:owner, :total, :note)",
    { owner: 2, note: "hi" },
    {
      out: { total: 1, note: "hi!" },
      sets: [[{ id: 3, name: "Tom" }], [{ firstBorn: null, owner: 2, doubled: 2n }]],
    },
  ],
  [
    "a selected variable has its declared type",
    "CALL kinds()",
    undefined,
    {
      out: {},
      sets: [
        [
          {
            big: 18446744073709551615n,
            price: "1.50",
            flag: true,
            name: 7,
            own: "Pook",
            label: "x",
            twice: "3.00",
          },
        ],
      ],
    },
  ],
  ["nested calls and SHOW give sets", "CALL nested()", undefined, { out: {}, sets: [[{ last: 3 }], []] }],
  [
    "a handler that selects widens the set",
    "CALL rescued(1)",
    undefined,
    { out: {}, sets: [[{ id: null, status: "taken" }]] },
  ],
  [
    "temporary tables are inferred",
    "CALL staged()",
    undefined,
    { out: {}, sets: [[{ n: 1, price: "2.50", day: "2020-01-02", name: "Pook", mood: "calm" }]] },
  ],
  [
    "a set follows the routine's own cursor",
    "CALL counted(:n)",
    undefined,
    { out: { n: 3 }, sets: [[{ last: 3 }]] },
  ],
  [
    "a temporary table is followed through LIKE, DROP and ALTER",
    "CALL reshaped()",
    undefined,
    { out: {}, sets: [[{ name: "Pook", tame: true }], [{ id: 2, day: null }]] },
  ],
  [
    "`@result none` settles dynamic SQL without sets",
    "-- @result none\nCALL quiet(:n)",
    undefined,
    { out: { n: 1 }, sets: [] },
  ],
  ...mysql8Only<Case>([
    "a JSON variable is read with arrows",
    "CALL unpacked(:doc)",
    { doc: { a: [1], b: "x" } },
    { out: {}, sets: [[{ a: [1], b: "x", jsonUnquote: "x" }]] },
  ]),
  ...mariadbOnly<Case>(
    [
      "a parameter takes its name from the routine, and its type from a column",
      "CALL anchored(?, ?)",
      { wanted: 1 },
      { out: { found: true }, sets: [] },
    ],
    [
      "a variable takes its type from a column or a table, and RETURNING gives a set",
      "CALL borrowed()",
      undefined,
      { out: {}, sets: [[{ usual: "wild", born: "2019-03-04" }], [{ id: 5 }]] },
    ],
    [
      "`@result none` settles EXECUTE IMMEDIATE",
      "-- @result none\nCALL at_once(:n)",
      undefined,
      { out: { n: 1 }, sets: [] },
    ],
    [
      "a body under sql_mode=ORACLE is read",
      "CALL oracle_style(2, :total)",
      undefined,
      { out: { total: 6 }, sets: [[{ vName: "Rex", loud: "Rex!" }], [{ last: 3 }]] },
    ],
  ),
];

describe.skipIf(!has("mysql"))("calls on MySQL and MariaDB", () => {
  let database: TestDatabase;
  let project: Project;
  let db: mysql.Pool;
  let generated: any;
  let runsAfterGenerating: unknown;

  beforeAll(async () => {
    const files = ["mysql.sql", onMysql8 ? "mysql-8.sql" : "mariadb.sql"];
    const scripts = files.map((file) => fs.readFileSync(new URL(file, import.meta.url), "utf8"));
    database = await createMysqlDatabase(scripts.join("\n"));
    project = createProject({
      "sqlwright.config.json": JSON.stringify({ url: database.url }),
      "sql/calls.sql": queriesOf(cases),
    });
    db = mysql.createPool(database.url);
    const { diagnostics } = await project.runJson(["generate"]);
    if (diagnostics.length > 0) throw new Error(JSON.stringify(diagnostics, null, 1));
    [runsAfterGenerating] = await db.query("SELECT * FROM runs");
    generated = await project.load("generated/calls.ts");
  }, 120_000);

  afterAll(async () => {
    await db.end();
    await database.drop();
    project.remove();
  });

  test.each(cases.map((one, at) => [one[0], at] as const))("%s", async (_, at) => {
    expect(await generated[`case${at}`](db, cases[at]?.[2])).toEqual(cases[at]?.[3]);
  });

  test("generating never ran a procedure", () => {
    expect(runsAfterGenerating).toEqual([]);
  });

  test("100 calls at once each get their own values and sets", async () => {
    const notes = Array.from({ length: 100 }, (_, at) => ({
      owner: at % 2 === 0 ? 2 : 100 + at,
      note: `n${at}`,
    }));
    expect(await Promise.all(notes.map((params) => generated.case0(db, params)))).toEqual(
      notes.map(({ owner, note }) => ({
        out: { total: Number(owner === 2), note: `${note}!` },
        sets: [
          owner === 2 ? [{ id: 3, name: "Tom" }] : [],
          [{ firstBorn: null, owner, doubled: owner === 2 ? 2n : 0n }],
        ],
      })),
    );
  });

  test("the inferred types compile", () => {
    project.write(
      "usage.ts",
      `import { case0 } from "./generated/calls.js";
      type Result = Awaited<ReturnType<typeof case0>>;
      export const read = ({ out, sets: [pets, days] }: Result): [number | null, string | undefined, string | null | undefined] =>
        [out.total, pets[0]?.name, days[0]?.firstBorn];`,
    );
    expect(project.compile()).toEqual([]);
  });

  if (!onMysql8)
    test("a package's function is typed by directives, and named arguments are refused", async () => {
      const setup = "SET sql_mode = ORACLE";
      const other = createProject({
        "sqlwright.config.json": JSON.stringify({ url: database.url, setup: [setup] }),
        "sql/good.sql": "-- name: Next :call\n-- @param n INT\n-- @out r INT\n{:r = call tools.next_of(:n)};",
        "sql/bad.sql":
          "-- name: Bare :call\n{:r = call tools.next_of(1)};\n-- name: Named :call\nCALL counted(n => :n);",
      });
      expect((await other.runJson(["generate"])).diagnostics).toMatchObject([
        { code: "untyped-parameter", hint: expect.stringContaining("@out r") },
        { code: "sql-error", message: expect.stringContaining("no named arguments") },
      ]);
      const connection = await mysql.createConnection(database.url);
      onTestFinished(() => connection.end());
      await connection.query(setup);
      expect((await (await other.load("generated/good.ts")).next(connection, { n: 1 })).returnValue).toBe(2);
    });

  test("the @result lines of an error work when pasted", async () => {
    const calls = ["CALL dynamic(1)", "CALL greeted()", "CALL purged(0)"];
    const { before, after } = await pasteResultLines(project, calls);
    expect([before, after]).toMatchObject([calls.map(() => ({ code: "undeclared-result" })), []]);
    const pasted = await project.load("generated/pasted.ts");
    expect((await pasted.pasted1(db)).sets).toEqual([[{ id: 1, word: "hi" }]]);
    expect((await pasted.pasted2(db)).sets).toEqual([[{ name: "Pook" }]]);
    expect((await pasted.pasted0(db)).sets).toEqual([
      [{ mood: "calm", tame: true, halfMore: "1.5" }],
      [{ name: "Pook", born: "2019-03-04" }],
    ]);
  });
});
