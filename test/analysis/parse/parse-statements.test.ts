import fs from "node:fs";
import mysql from "mysql2/promise";
import pg from "pg";
import { describe, expect, test } from "vitest";
import { parseStatements } from "../../../src/analysis/parse/parse-statements.js";
import { dialectNames } from "../../../src/syntax/dialect-name.js";
import { dialects } from "../../../src/syntax/dialect.js";
import { mysqlUrl } from "../../support/mysql.js";
import { postgresUrl } from "../../support/postgres.js";
import { reprint } from "./print.js";

/** Each entry is a statement on one line, and its printed tree, model-labelled, on the next. */
function readForms(name: string): string[][] {
  const text = fs.readFileSync(new URL(`forms/${name}.txt`, import.meta.url), "utf8");
  return text.split("\n\n").map((entry) => entry.split("\n").map((line) => line.trim()));
}

describe.each(dialectNames)("the forms of %s", (name) => {
  test.each(readForms(name))("%s", async (sql, expected) => {
    expect((await reprint(sql!, dialects[name]))?.trimEnd() ?? "unreadable").toBe(expected);
  });
});

describe.each(["postgres", "mysql", "sqlite"] as const)("on %s", (name) => {
  const dialect = dialects[name];

  test("a number's literal tells integers, decimals and floats apart", async () => {
    const [tree] = await parseStatements(["SELECT 0, -7, 99999999999, 1.50, 1e3"], dialect);
    expect(tree?.kind === "select" && tree.items.map(({ expression }) => expression)).toEqual([
      { kind: "literal", type: "integer", text: "0" },
      { kind: "literal", type: "integer", text: "-7" },
      { kind: "literal", type: "integer", text: "99999999999" },
      { kind: "literal", type: "decimal", text: "1.50" },
      { kind: "literal", type: "float", text: "1e3" },
    ]);
  });

  test("broken or very deep text is unreadable, and spoils no later statement", async () => {
    const n = 10_000;
    const bad = [
      ...["", "SELECT (", "SELECT 1)", "SELECT 'a", "SELECT 1 +", "SELECT \0", "SELECT {"],
      `SELECT ${"(".repeat(n)}1${")".repeat(n)}`,
      `SELECT ${"(SELECT ".repeat(n)}1${")".repeat(n)}`,
      `SELECT ${"NOT ".repeat(n)}a`,
      `SELECT 1${" + 1".repeat(n)}`,
      `SELECT 1${" UNION SELECT 1".repeat(n)}`,
    ];
    const trees = await parseStatements(
      bad.flatMap((sql) => [sql, "SELECT 1"]),
      dialect,
    );
    expect(trees.map((tree) => tree?.kind)).toEqual(bad.flatMap(() => [undefined, "select"]));
  });

  test("long conditions and many nested brackets are read", async () => {
    const long = `SELECT 1 WHERE ${"(".repeat(60)}a${" OR b = 1".repeat(2000)}${")".repeat(60)}`;
    const [tree] = await parseStatements([long], dialect);
    expect(tree?.kind === "select" && tree.where?.kind === "or" && tree.where.operands.length).toBe(2001);
  });

  test("a tree that would lose a parameter is refused, but a marker in a string is none", async () => {
    const unused = "SELECT 1 FROM t WINDOW w AS (ORDER BY $1)";
    const trees = await parseStatements([unused, "SELECT '$1' -- $2"], dialect);
    expect(trees.map((tree) => tree?.kind)).toEqual([undefined, "select"]);
  });
});

test("a name of the user's cannot pose as an operator of the translation", async () => {
  expect(await reprint('SELECT a AND "\u0001or" AND b', dialects.sqlite)).toBe(
    "select (a and \u0001or and b)",
  );
});

test("a double-quoted word is a name on MySQL under ANSI_QUOTES", async () => {
  expect(await reprint('SELECT "a"', dialects.mysql)).toBe("select 'a'");
  expect(await reprint('SELECT "a"', { ...dialects.mysql, doubleQuotedStrings: false })).toBe("select a");
});

describe("every system view is read as the server prints it", () => {
  async function expectAllRead(definitions: string[], name: "postgres" | "mysql") {
    const trees = await parseStatements(definitions, dialects[name]);
    expect(definitions.length).toBeGreaterThan(50);
    expect(definitions.filter((_, index) => !trees[index])).toEqual([]);
  }

  test("on PostgreSQL", async () => {
    const client = new pg.Client(postgresUrl());
    await client.connect();
    const { rows } = await client.query("SELECT definition FROM pg_views").finally(() => client.end());
    await expectAllRead(
      rows.map((row) => row.definition),
      "postgres",
    );
  });

  test("on MariaDB", async () => {
    const connection = await mysql.createConnection({ uri: mysqlUrl(), rowsAsArray: true });
    const [rows] = await connection
      .query("SELECT view_definition FROM information_schema.views WHERE table_schema = 'sys'")
      .finally(() => connection.end());
    await expectAllRead((rows as unknown[]).map(String), "mysql");
  });
});
