// Random SQL without brackets must give, on the real server, what its tree gives when printed with all of them.
import fc from "fast-check";
import mysql from "mysql2/promise";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { dialects, type Dialect } from "../../../src/syntax/dialect.js";
import { loadBetterSqlite3 } from "../../support/drivers.js";
import { createMysqlDatabase } from "../../support/mysql.js";
import { reprint } from "./print.js";

const runs = Number(process.env.SQLWRIGHT_TEST_GROUPING_RUNS ?? 500);
const seed = 20;

const values = ["NULL", "0", "1", "2"];
const triples = values.flatMap((a) => values.flatMap((b) => values.map((c) => `(${a}, ${b}, ${c})`)));
const sets = { p: [1, 2, 3], q: [2, 3, 4], r: [3, 5], s: [1, 4, 5, 6], u: [] };
const schema = [
  "CREATE TABLE t (a INTEGER, b INTEGER, c INTEGER)",
  `INSERT INTO t VALUES ${triples.join(", ")}`,
  ...Object.entries(sets).flatMap(([name, members]) => [
    `CREATE TABLE ${name} (${name} INTEGER)`,
    ...members.map((member) => `INSERT INTO ${name} VALUES (${member})`),
  ]),
].join(";");

interface Server {
  rows(sql: string): Promise<unknown[]>;
  close(): Promise<unknown>;
}

interface Subject {
  name: string;
  dialect: Dialect;
  open(): Promise<Server>;
  /** `#` stands for an operand. */
  continuations: string[];
  prefixes: string[];
  /** From the printer's spelling to the server's. */
  respell(sql: string): string;
}

const infixes = (list: string) => list.split(",").map((operator) => `${operator.trim()} #`);
const common = [
  ...infixes(
    "AND, AND, OR, OR, =, <>, !=, <, >=, +, -, *, %, &, |, <<, ||, LIKE, NOT LIKE, REGEXP, NOT REGEXP",
  ),
  ...infixes(
    "BETWEEN # AND, NOT BETWEEN # AND, BETWEEN # + # AND, BETWEEN # IN (1) AND, LIKE # ESCAPE '!' =",
  ),
  ...["IS NULL", "IS NOT NULL", "IS TRUE", "IS NOT FALSE", "IN (#, 1)", "NOT IN (0, 2)"],
];

function mariadb(name: string, mode: string, dialect: Dialect): Subject {
  return {
    name,
    dialect,
    continuations: [...common, ...infixes("XOR, &&, <=>, DIV, MOD, ^, RLIKE, SOUNDS LIKE"), "IS UNKNOWN"],
    prefixes: ["NOT", "!", "-", "BINARY"],
    respell: (sql) => sql.replaceAll("is not distinct from", "<=>"),
    async open() {
      const database = await createMysqlDatabase(schema);
      const connection = await mysql.createConnection({ uri: database.url, rowsAsArray: true });
      await connection.query("SET sql_mode = ?", [mode]);
      return {
        rows: async (sql) => (await connection.query(sql))[0] as unknown[],
        close: () => connection.end().then(() => database.drop()),
      };
    },
  };
}

const sqlite: Subject = {
  name: "SQLite",
  dialect: dialects.sqlite,
  continuations: [
    ...common,
    ...infixes(
      "==, IS, IS NOT, IS DISTINCT FROM, IS NOT DISTINCT FROM, GLOB, NOT MATCH, /, ->>, BETWEEN # = # AND",
    ),
    ...["ISNULL", "NOTNULL", "NOT NULL", "COLLATE NOCASE"],
  ],
  prefixes: ["NOT", "-", "~", "+"],
  // SQLite takes no brackets around the sides of a set operation.
  respell: (sql) => (sql.startsWith("(") ? sql.replace(/\((?=\(|select)/g, "select * from (") : sql),
  async open() {
    const database = new (loadBetterSqlite3())(":memory:").exec(schema);
    for (const name of ["regexp", "match"]) database.function(name, (a, b) => Number(a) - 2 * Number(b));
    return { rows: async (sql) => database.prepare(sql).raw().all(), close: async () => database.close() };
  },
};

const oneOf = (choices: readonly string[]) => fc.constantFrom(...choices);

function expressions({ continuations, prefixes }: Subject): fc.Arbitrary<string> {
  const operand = fc
    .tuple(
      oneOf([...prefixes, ...prefixes.flatMap(() => ["", "", ""])]),
      oneOf(["a", "b", "c", "2", "(a OR c)"]),
    )
    .map((parts) => parts.join(" "));
  const operands = fc.array(operand, { minLength: 16, maxLength: 16 });
  return fc
    .tuple(fc.array(oneOf(continuations), { minLength: 2, maxLength: 4 }), operands)
    .map(([steps, fill]) => `SELECT # ${steps.join(" ")} FROM t`.replaceAll("#", () => fill.pop()!));
}

const joins = fc
  .tuple(
    fc.shuffledSubarray(Object.keys(sets), { minLength: 3, maxLength: 4 }),
    fc.array(
      fc.record({
        join: oneOf([
          ",",
          "JOIN",
          "CROSS JOIN",
          "LEFT JOIN",
          "RIGHT JOIN",
          "NATURAL JOIN",
          "NATURAL RIGHT JOIN",
          "LEFT NATURAL JOIN",
          "FULL OUTER JOIN",
          "LEFT RIGHT JOIN",
        ]),
        conditions: fc.constantFrom(0, 0, 1, 1, 1, 2),
      }),
      { minLength: 3, maxLength: 3 },
    ),
  )
  .map(([tables, steps]) => {
    const rest = tables.slice(1).map((table, at) => {
      const { join, conditions } = steps[at]!;
      const own = `ON ${tables[at]} = ${table}`;
      const count = join === "," || join.includes("NATURAL") ? 0 : conditions;
      return [join, table, ...[own, `ON ${tables[0]} = ${table}`].slice(0, count)].join(" ");
    });
    return `SELECT ${tables.join(", ")} FROM ${tables[0]} ${rest.join(" ")}`;
  });

const setOperations = fc
  .array(fc.tuple(oneOf(["UNION", "UNION ALL", "INTERSECT", "EXCEPT"]), oneOf(["p", "q", "r", "s"])), {
    minLength: 2,
    maxLength: 4,
  })
  .map((steps) => steps.map(([operator, table]) => `${operator} SELECT ${table} FROM ${table}`))
  .map((steps) => `SELECT p FROM p ${steps.join(" ")} ORDER BY 1 LIMIT 4`);

describe.each([
  mariadb("MariaDB", "", dialects.mysql),
  mariadb("MariaDB with PIPES_AS_CONCAT", "PIPES_AS_CONCAT", { ...dialects.mysql, concatenation: "||" }),
  sqlite,
])("on $name", (subject) => {
  let server: Server;
  beforeAll(async () => {
    server = await subject.open();
  });
  afterAll(() => server.close());

  const result = (sql: string) =>
    server.rows(sql).then(
      (rows) => rows.map(String).sort().join(";"),
      () => undefined,
    );

  test.each([
    { what: "operators", queries: expressions(subject), count: runs },
    { what: "joins", queries: joins, count: runs },
    { what: "set operations", queries: setOperations, count: runs / 10 },
  ])("$what are grouped as the server groups them", async ({ queries, count }) => {
    const differing: string[] = [];
    let accepted = 0;
    for (const sql of fc.sample(queries, { seed, numRuns: count })) {
      const expected = await result(sql);
      if (expected === undefined) continue;
      accepted++;
      const printed = await reprint(sql, subject.dialect);
      if (!printed || (await result(subject.respell(printed))) !== expected)
        differing.push(`${sql} => ${printed}`);
    }
    expect(differing.sort((a, b) => a.length - b.length).slice(0, 12)).toEqual([]);
    expect(accepted).toBeGreaterThan(count / 10);
  });
});
