import { readFileSync } from "node:fs";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Engine } from "../../../src/engines/engine.js";
import { createPostgresDatabase } from "../../support/postgres.js";
import type { TestDatabase } from "../../support/test-database.js";
import { declared, open, problemsOf, request, shapeOf } from "./support.js";

const text = readFileSync(new URL("schema.sql", import.meta.url), "utf8");
let database: TestDatabase;

beforeAll(async () => {
  database = await createPostgresDatabase(text);
});
afterAll(() => database.drop());

describe.each(["a server", "PGlite"])("on %s", (host) => {
  let engine: Engine;
  beforeAll(async () => {
    engine = await open(
      host === "PGlite" ? { schema: [{ path: "schema.sql", text }] } : { url: database.url },
    );
  }, 120_000);
  afterAll(() => engine.close());

  const columnsOf = async (sql: string) => (await shapeOf(engine, sql)).sets[0]?.columns ?? [];

  test.each(
    Object.entries({
      int2: "integer",
      oid: "integer",
      int8: "bigint",
      float4: "float",
      numeric: "decimal",
      bool: "boolean",
      date: "date",
      time: "time",
      timestamp: "timestamp",
      timestamptz: "instant",
      uuid: "text",
      name: "text",
      '"char"': "text",
      bpchar: "char",
      bytea: "binary",
      jsonb: "json",
      money: "other",
      interval: "other",
      timetz: "other",
      int4range: "other",
      point: "other",
      int2vector: "other",
      "int4[]": "array",
    }),
  )("%s arrives as %s", async (name, kind) => {
    expect(await columnsOf(`SELECT NULL::${name}`)).toMatchObject([{ type: { name, kind } }]);
  });

  test("domains, composites, enums and bits are read to any depth", async () => {
    const mood = { kind: "enum", labels: ["sad", "glad"], aliases: ["public.mood"] };
    expect((await columnsOf("SELECT *, NULL::box[] FROM sample")).map(({ type }) => type)).toMatchObject([
      { kind: "integer", name: "positive", aliases: expect.arrayContaining(["int4", "integer"]) as unknown },
      { name: "positive[]", element: { kind: "integer" } },
      { element: { kind: "composite", fields: [{ type: { large: true } }, { type: { element: mood } }] } },
      { kind: "boolean", name: "bit" },
      { kind: "other", name: "bit" },
      { kind: "boolean", name: "switch" },
      { kind: "text", name: "citext" },
      { delimiter: ";" },
    ]);
  });

  test("a column has its origin, and an expression has no name", async () => {
    expect(await columnsOf("SELECT id AS key, motto, 1 + 1 FROM team")).toMatchObject([
      { name: "key", nullable: false, origin: { schema: "public", table: "team", column: "id" } },
      { nullable: true },
      { name: "", unnamed: true },
    ]);
  });

  test.each([
    "SELECT t.id FROM sample LEFT JOIN team t ON false",
    "SELECT id FROM team GROUP BY ROLLUP (id)",
    "SELECT id FROM team GROUP BY GROUPING SETS (id, ())",
    "SELECT id FROM team_view",
  ])("a NOT NULL column is nullable in %s", async (sql) => {
    expect(await columnsOf(sql)).toMatchObject([{ nullable: true }]);
  });

  test.each([
    ["WITH update AS (SELECT 1) DELETE FROM team", "delete"],
    ["WITH gone AS (DELETE FROM team RETURNING id) SELECT * FROM gone FOR UPDATE", "select"],
    ["/* first */ (SELECT 1)", "select"],
    ["TRUNCATE team", "other"],
  ])("%s is of kind %s", async (sql, kind) => {
    expect((await shapeOf(engine, sql)).kind).toBe(kind);
  });

  test("a failing statement leaves the others of its batch alone", async () => {
    const outcomes = await engine.describe(
      ["SELECT 1 AS a", "SELEC", "SELECT 2 AS b"].map((sql) => request(sql)),
    );
    expect(outcomes.map(({ shape }) => shape?.sets[0]?.columns[0]?.name)).toEqual(["a", undefined, "b"]);
  });

  test.each([
    ["SELECT '🚢港', nmae FROM team", "nmae", "did you mean `name`?"],
    ["SELECT ownerId FROM team", "ownerId", 'did you mean `"ownerId"`?'],
    ["UPDATE team SET moto = $1", "moto", "did you mean `motto`?"],
    ["SELECT * FROM public.taem", "public.taem", "did you mean `team`?"],
    ["SELECT lowr(name) FROM team", "lowr", "did you mean `lower`?"],
    ["CALL tuoch()", "tuoch", "did you mean `touch`?"],
    ["CALL add_up()", "add_up", "add_up(OUT total integer, VARIADIC terms integer[])"],
    ["CALL touched()", "touched", "use SELECT"],
    ["SELECT nope FROM team WHERE $1 IS NULL OR points > $1 LIMIT 1 1", "1", ""],
    ["CREATE TABLE t (a int DEFAULT $1)", "$1", "@choice"],
  ])("the error in %s points at %s", async (sql, at, hint) => {
    const [problem] = await problemsOf(engine, sql);
    expect(problem?.at.slice(0, at.length)).toBe(at);
    expect(problem?.hint ?? "").toContain(hint);
  });

  test("a declared type is cast without its length, and positions survive the cast", async () => {
    const parameters = [await declared(engine, "CHAR(2)"), await declared(engine, "BIT(1)")];
    expect((await shapeOf(engine, "SELECT $1, $2", { parameters })).parameters).toMatchObject([
      { cast: "bpchar", type: { kind: "char" } },
      { cast: '"bit"', type: { kind: "boolean" } },
    ]);
    expect(await problemsOf(engine, "SELECT $1, $2, nope", { parameters })).toMatchObject([{ at: "nope" }]);
  });

  test("a name that is no type resolves to nothing", async () => {
    const types = await engine.resolveTypes(["DECIMAL(9,2)", "nope", "int'); SELECT (", "", "mood[]"]);
    expect(types.map((type) => type?.name)).toEqual(["numeric", undefined, undefined, undefined, "mood[]"]);
  });

  test("a parameter takes its type from another of its uses", async () => {
    const optional =
      "SELECT id FROM team WHERE ($1 IS NULL OR points >= $1) AND ($2 IS NULL OR motto = $2) LIMIT $3";
    const { parameters } = await shapeOf(engine, optional);
    expect(parameters.map(({ type, cast }) => [type?.name, cast])).toEqual([
      ["int4", "integer"],
      ["text", "text"],
      ["int8", undefined],
    ]);
    const disagreeing = await shapeOf(engine, "INSERT INTO team (name, motto, points) VALUES ($1, $1, 0)");
    expect(disagreeing.parameters).toMatchObject([{ cast: "character varying" }]);
  });

  test("every parameter without a type asks for @param", async () => {
    expect(
      await problemsOf(engine, "SELECT $1 IS NULL, pg_typeof($2)", { parameters: [{ name: "a" }] }),
    ).toMatchObject([
      {
        code: "untyped-parameter",
        at: "$1 IS NULL, pg_typeof($2)",
        hint: expect.stringContaining("@param a") as unknown,
      },
      { code: "untyped-parameter", at: "$2)" },
    ]);
  });

  test("a call binds its inputs, and gives OUT values and cursors apart", async () => {
    const parameters = [{}, {}, { name: "first" }];
    const shape = await shapeOf(engine, "CALL report($1, $2, $3, $4, NULL)", {
      parameters,
      declaredSets: [true, true],
    });
    expect(shape.parameters.map(({ direction }) => direction)).toEqual(["in", "out", "out", "inout"]);
    expect(shape.sets).toEqual([
      { name: "first", columns: [] },
      { name: "mottos", columns: [] },
    ]);
    expect(shape.call).toMatchObject({
      sql: "CALL report($1, NULL::positive, NULL::refcursor, $2, NULL)",
      binds: [0, 3],
      outs: [
        { name: "total", parameter: 1, type: { name: "positive" } },
        { name: "note", parameter: 3 },
      ],
      plan: { cursors: [1, 3] },
    });
  });

  test.each([
    ["CALL pick($1::int, $2::int)", "in out", "b"],
    ["CALL pick($1, CAST($2 AS date))", "out in", "b"],
    ["CALL PICK(b => $1, a := 1)", "out", "b"],
    ['CALL "Other"."Pick"($1, $2)', "out in", "a"],
    ['CALL "Other".pick($1, $2)', "in inout", "b"],
    ['CALL "Other".pick(1, $1::int + 1)', "in", "b"],
    ["CALL greet($1)", "out", "said times"],
    ["CALL greet($1, times => $2)", "out inout", "said times"],
    ["CALL greet($1, $1)", "inout", "said times"],
    ["CALL add_up($1, $2, 2, $3)", "out in in", "total"],
    ["CALL add_up($1, VARIADIC ARRAY[1, $2])", "out in", "total"],
  ])("%s has the directions %s", async (sql, directions, outs) => {
    const { parameters, call } = await shapeOf(engine, sql);
    expect(parameters.map(({ direction }) => direction).join(" ")).toBe(directions);
    expect(call?.outs.map(({ name }) => name).join(" ")).toBe(outs);
    expect((await shapeOf(engine, call?.sql ?? "")).call?.outs.map(({ name }) => name).join(" ")).toBe(outs);
  });

  test("a wrong direction is reported", async () => {
    const extras = { parameters: [{ direction: "out" as const }], declaredSets: [true] };
    expect(await problemsOf(engine, "CALL report($1, NULL, NULL, '', $2)", extras)).toMatchObject([
      { code: "wrong-direction" },
    ]);
  });

  test("a SELECT of cursors or OUT values is a call only when it says so", async () => {
    expect(await shapeOf(engine, "SELECT cursors()", { declaredSets: [true, true] })).toMatchObject({
      sets: [{ columns: [] }, { columns: [] }],
      call: { outs: [], plan: { cursors: [0] } },
    });
    expect(await shapeOf(engine, "SELECT * FROM summary($1)", { declaredSets: [true] })).toMatchObject({
      sets: [{ name: "teams" }],
      call: { binds: [0], outs: [{ name: "total" }], plan: { cursors: [1] } },
    });
    expect((await shapeOf(engine, "SELECT * FROM bounds()", { isCall: true })).call?.outs).toHaveLength(2);
    expect((await shapeOf(engine, "SELECT * FROM bounds()")).kind).toBe("select");
  });

  test.each([
    ["SELECT bounds()", "SELECT * FROM bounds"],
    ["SELECT * FROM generate_series(1, 3)", ":many"],
  ])("%s cannot be a call", async (sql, hint) => {
    expect((await problemsOf(engine, sql, { isCall: true }))[0]?.hint).toContain(hint);
  });
});

test("describing runs nothing", async () => {
  const engine = await open({ url: database.url });
  const statements = [
    "CALL touch()",
    "SELECT touched()",
    "CALL pick(touched()::int, NULL)",
    "EXPLAIN ANALYZE SELECT touched()",
    "DO 'BEGIN CALL touch(); END'",
    "DROP SEQUENCE runs CASCADE",
  ];
  const outcomes = await engine.describe(statements.map((sql) => request(sql)));
  await engine.close();
  expect(outcomes.flatMap(({ problems }) => problems)).toEqual([]);
  const client = new pg.Client(database.url);
  await client.connect();
  const { rows } = await client.query("SELECT is_called FROM runs").finally(() => client.end());
  expect(rows).toEqual([{ is_called: false }]);
});
