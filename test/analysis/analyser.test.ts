import { describe, expect, test } from "vitest";
import { createAnalyser } from "../../src/analysis/analyser.js";
import type { Analysis, InputParameter } from "../../src/analysis/analysis.js";
import type { Catalog, Relation } from "../../src/analysis/catalog.js";
import type { SqlType } from "../../src/analysis/sql-type.js";
import type { DialectName } from "../../src/syntax/dialect-name.js";
import { dialects } from "../../src/syntax/dialect.js";

const integer: SqlType = { kind: "integer", name: "integer" };
const text: SqlType = { kind: "text", name: "varchar" };
const columns = [
  { name: "id", type: integer, nullable: false },
  { name: "name", type: text, nullable: false },
  { name: "bonus", type: integer, nullable: true },
];
const viewColumns = columns.map((column) => ({ ...column, nullable: true }));

const relations: readonly Relation[] = [
  { name: "racer", columns },
  { name: "audited", columns, intercepted: true },
  {
    name: "paid",
    columns: viewColumns,
    definition: "CREATE VIEW paid AS SELECT * FROM racer WHERE bonus > 0;",
  },
  { name: "outer_view", columns: viewColumns, definition: "SELECT * FROM paid WITH CHECK OPTION" },
  { name: "circular", columns: viewColumns, definition: "SELECT * FROM circular" },
];

function catalogFor(dialect: DialectName, asked: string[][] = []): Catalog {
  const fold = (name: string): string =>
    ["db2", "oracle", "standard"].includes(dialect) ? name.toUpperCase() : name;
  return {
    async relations(paths) {
      asked.push(paths.map((path) => path.join(".")).sort());
      return paths.map((path) => {
        const found = relations.find(({ name }) => fold(name) === path.at(-1));
        return (
          found && {
            ...found,
            columns: found.columns.map((column) => ({ ...column, name: fold(column.name) })),
          }
        );
      });
    },
    functions: async (names) =>
      names.map((name) => (name === "reverse" ? { aggregate: false, returnsSet: false } : undefined)),
    types: async (names) => names.map(() => undefined),
  };
}

async function analyse(
  dialect: DialectName,
  sql: string,
  given: Partial<InputParameter> = {},
): Promise<Analysis | undefined> {
  const parameters = [...new Set(sql.match(/\$\d+/g))].map(() => ({
    type: undefined,
    nullable: undefined,
    list: false,
    ...given,
  }));
  const [analysis] = await createAnalyser(dialects[dialect], catalogFor(dialect)).analyse([
    { sql, parameters },
  ]);
  return analysis;
}

async function nullable(
  dialect: DialectName,
  sql: string,
  given?: Partial<InputParameter>,
): Promise<boolean[] | undefined> {
  return (await analyse(dialect, sql, given))?.columns?.map((column) => column.nullable);
}

test.each<[DialectName, string, boolean[]]>([
  [
    "oracle",
    "SELECT '', trim(name), name || bonus, nvl(bonus, 0), upper(name) FROM racer",
    [true, true, false, false, false],
  ],
  [
    "oracle",
    "SELECT decode(bonus, 1, 'a'), decode(bonus, NULL, 0, bonus), nvl2(bonus, bonus, 0) FROM racer",
    [true, false, false],
  ],
  ["db2", "SELECT id / id, value(bonus, 0), name || bonus, '' FROM racer", [false, false, true, false]],
  ["db2", "SELECT id, bonus FROM FINAL TABLE (UPDATE racer SET bonus = NULL WHERE bonus > 0)", [false, true]],
  [
    "sqlserver",
    "SELECT isnull(bonus, 0), iif(bonus > 0, bonus, 0), try_cast(name AS int) FROM racer",
    [false, false, true],
  ],
  [
    "sqlserver",
    "SELECT r.id, x.id FROM racer r OUTER APPLY (SELECT id FROM racer WHERE id > r.id) x",
    [false, true],
  ],
  ["standard", "SELECT id / id, name, count(*) FROM racer", [true, true, false]],
  [
    "postgres",
    "SELECT reverse(name), mystery(name), other.lower(name), lower(name) FROM racer",
    [true, true, true, false],
  ],
  ["postgres", "SELECT r.id, u.id, other FROM racer r, unheard_of u", [false, true, true]],
  ["postgres", "SELECT id, bonus FROM racer WHERE 1 = 0", [false, true]],
  ["postgres", "SELECT id, bonus FROM outer_view", [false, false]],
  ["postgres", "SELECT id FROM circular", [true]],
  ["postgres", "UPDATE audited SET bonus = 1 RETURNING id, bonus", [false, true]],
  ["postgres", "UPDATE paid SET name = 'a' RETURNING bonus", [true]],
])("on %s, %s has the nullable columns %j", async (dialect, sql, expected) => {
  expect(await nullable(dialect, sql)).toEqual(expected);
});

test("Oracle's (+) never leaves the outer side non-null", async () => {
  const found = await nullable("oracle", "SELECT b.id FROM racer a, racer b WHERE a.bonus = b.id(+)");
  expect(found?.[0]).not.toBe(false);
});

test("an empty NOT IN list lets NULL through, and an IN list does not", async () => {
  expect(await nullable("mysql", "SELECT bonus FROM racer WHERE bonus NOT IN ($1)", { list: true })).toEqual([
    true,
  ]);
  expect(await nullable("mysql", "SELECT bonus FROM racer WHERE bonus IN ($1)", { list: true })).toEqual([
    false,
  ]);
});

test("a column is typed on what its parameter accepts", async () => {
  expect(await nullable("sqlite", "SELECT id + $1 FROM racer")).toEqual([false]);
  expect(await nullable("sqlite", "SELECT id + $1 FROM racer WHERE $1 IS NULL OR id > 0")).toEqual([true]);
  expect(await nullable("sqlite", "SELECT bonus FROM racer WHERE $1 IS NULL OR bonus = $1")).toEqual([true]);
});

test.each([
  ["SELECT count(*) FROM racer", true],
  ["SELECT 1", true],
  ["SELECT * FROM (SELECT max(id) FROM racer) a, (SELECT 1 AS b) b LIMIT 1", true],
  ["INSERT INTO racer (id, name) VALUES (1, 'a') RETURNING id", true],
  [
    "INSERT INTO racer (id, name) VALUES (1, 'a') ON CONFLICT (id) DO UPDATE SET name = 'b' RETURNING id",
    true,
  ],
  ["INSERT INTO racer (id, name) VALUES (1, 'a') ON CONFLICT DO NOTHING RETURNING id", false],
  ["INSERT INTO audited (id, name) VALUES (1, 'a') RETURNING id", false],
  ["SELECT count(*) FROM racer GROUP BY name", false],
  ["SELECT count(*) FROM racer HAVING count(*) > 1", false],
  ["SELECT count(*) FROM racer LIMIT $1", false],
  ["SELECT count(*) OVER () FROM racer", false],
  ["SELECT generate_series(1, 0)", false],
  ["SELECT id FROM racer LIMIT 1", false],
])("that %s gives exactly one row is %s", async (sql, singleRow) => {
  expect(await analyse("postgres", sql)).toMatchObject({ singleRow });
});

test.each([
  ["SELECT bonus FROM racer", true],
  ["SELECT bonus FROM racer WHERE bonus > 0", false],
])("that NOT IN (%s) may meet NULL is %s", async (subquery, nullableNotIn) => {
  expect(await analyse("postgres", `SELECT 1 FROM racer WHERE id NOT IN (${subquery})`)).toMatchObject({
    nullableNotIn,
  });
});

test.each([
  ["bonus = $1", true],
  ["$1 IS NULL OR bonus = $1", false],
])("that an optional parameter in %s is compared blindly is %s", async (where, nullCompared) => {
  const analysis = await analyse("postgres", `SELECT 1 FROM racer WHERE ${where}`, { nullable: true });
  expect(analysis?.parameters).toMatchObject([{ nullCompared }]);
});

test("the catalog is read once for each level of views", async () => {
  const asked: string[][] = [];
  const analyser = createAnalyser(dialects.postgres, catalogFor("postgres", asked));
  const inputs = ["SELECT * FROM outer_view", "SELECT * FROM racer"].map((sql) => ({ sql, parameters: [] }));
  await analyser.analyse(inputs);
  await analyser.analyse(inputs);
  expect(asked).toEqual([["outer_view", "racer"], ["paid"]]);
});

describe("a large statement", () => {
  const repeat = (count: number, make: (at: number) => string, separator: string): string =>
    Array.from({ length: count }, (_, at) => make(at)).join(separator);

  test.each([
    [
      "CTEs that each use the last twice",
      `WITH c0 AS (SELECT id, bonus FROM racer), ${repeat(60, (at) => `c${at + 1} AS (SELECT a.id, b.bonus FROM c${at} a LEFT JOIN c${at} b ON a.id = b.bonus)`, ", ")} SELECT * FROM c60`,
    ],
    ["a long UNION", repeat(400, () => "SELECT id, bonus FROM racer", " UNION ALL ")],
    [
      "a chain of outer joins",
      `SELECT r0.id, r60.bonus FROM racer r0 ${repeat(60, (at) => `LEFT JOIN racer r${at + 1} ON r${at + 1}.id = r${at}.bonus`, " ")} WHERE r60.id > 0`,
    ],
    [
      "many optional filters",
      `SELECT id, bonus FROM racer WHERE ${repeat(200, (at) => `($${at + 1} IS NULL OR bonus > $${at + 1})`, " AND ")}`,
    ],
    [
      "a long CASE",
      `SELECT CASE id ${repeat(500, (at) => `WHEN ${at} THEN ${at}`, " ")} ELSE 0 END, bonus FROM racer`,
    ],
    ["a long list", `SELECT id, bonus FROM racer WHERE id IN (${repeat(5000, String, ", ")})`],
    [
      "nested subqueries",
      `${"SELECT * FROM (".repeat(80)}SELECT id, bonus FROM racer${") x WHERE id > 0".repeat(80)}`,
    ],
  ])("with %s is still exact", async (_, sql) => {
    expect(await nullable("postgres", sql)).toEqual([false, true]);
  });

  test("that is nested too deeply is given up", async () => {
    expect(await analyse("postgres", `SELECT ${repeat(1500, () => "id", " + ")} FROM racer`)).toBeUndefined();
  });
});
