import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Engine } from "../../../src/engines/engine.js";
import { createCatalog } from "../../../src/engines/mysql/catalog.js";
import { describeQuery } from "../../../src/engines/mysql/call.js";
import { startInquiry } from "../../../src/engines/mysql/inquiry.js";
import { readServer } from "../../../src/engines/mysql/server.js";
import { connectToServer } from "../../../src/engines/mysql/session.js";
import { createMysqlDatabase, mariadbOnly, onMysql8, runMysql } from "../../support/mysql.js";
import type { TestDatabase } from "../../support/test-database.js";
import { open, problemsOf, request, shapeOf } from "./support.js";

let database: TestDatabase;
let engine: Engine;

beforeAll(async () => {
  database = await createMysqlDatabase(`
    CREATE TABLE owner (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(40) NOT NULL, motto TEXT);
    CREATE TABLE pet (id BIGINT UNSIGNED AUTO_INCREMENT PRIMARY KEY, owner_id INT NOT NULL,
      kind ENUM('cat', 'it''s') NOT NULL, tricks SET('sit', 'beg'), tame BOOLEAN NOT NULL,
      price DECIMAL(9,2) NOT NULL, facts JSON, born DATE, secret INT INVISIBLE);
    CREATE TABLE toy (kind ENUM('it''s', '🐶', 'why?'), games SET('tug', '🎾'));
    CREATE VIEW pet_owner AS SELECT p.kind, o.name FROM pet p LEFT JOIN owner o ON o.id = p.owner_id;`);
  engine = await open({ url: database.url });
});

afterAll(async () => {
  await engine?.close();
  await database?.drop();
});

/** Each column as `name kind`, with `?` where it is nullable. */
async function columnsOf(sql: string, from = engine): Promise<string> {
  const { sets } = await shapeOf(from, sql);
  return (sets[0]?.columns ?? [])
    .map((one) => `${one.name} ${one.type.kind}${one.nullable ? "?" : ""}`)
    .join(", ");
}

describe("columns", () => {
  test.each([
    [
      "SELECT * FROM pet",
      "id bigint, owner_id integer, kind enum, tricks set?, tame boolean, price decimal, facts json?, born date?",
    ],
    ["SELECT * FROM pet_owner", "kind enum, name text?"],
    ["SELECT k FROM (SELECT kind AS k FROM pet) AS owner", "k enum"],
    ["SELECT COUNT(*), SUM(price) AS total FROM pet", "count integer, total decimal?"],
    ["SELECT owner_id FROM pet GROUP BY owner_id WITH ROLLUP", "owner_id integer?"],
    ["SELECT one FROM pet LEFT JOIN (SELECT 1 AS one) d ON tame", "one integer?"],
    [
      "SELECT price * $1 AS cost, CONCAT($2, '') AS label FROM pet WHERE owner_id = $1 LIMIT $3",
      "cost decimal, label text",
    ],
    ["SELECT NULL AS nothing", "nothing text?"],
    ...mariadbOnly(
      ["INSERT INTO owner (name) VALUES ($1) RETURNING *", "id integer, name text, motto text?"],
      ["REPLACE owner SET name = 'x' RETURNING id, UPPER(name) AS loud", "id integer, loud text"],
      ["DELETE FROM pet WHERE id = $1 RETURNING kind, price * 2 AS twice", "kind enum, twice decimal"],
    ),
  ])("%s", async (sql, expected) => {
    expect(await columnsOf(sql)).toBe(expected);
  });

  test("labels that the catalog garbles are exact on MariaDB, and plain text on MySQL", async () => {
    const { sets } = await shapeOf(engine, "SELECT kind, games FROM toy");
    expect(sets[0]?.columns.map(({ type }) => type)).toMatchObject(
      onMysql8
        ? [{ kind: "text" }, { kind: "text" }]
        : [{ labels: ["it's", "🐶", "why?"] }, { labels: ["tug", "🎾"] }],
    );
  });

  test("the database's own name is nowhere in a description", async () => {
    const shape = await shapeOf(engine, "SELECT name FROM owner WHERE id = $1");
    expect(shape.sets[0]?.columns[0]?.origin).toEqual({ table: "owner", column: "name" });
    expect(JSON.stringify(shape)).not.toContain(database.name);
  });
});

test("parameters take their types, names and nullability from the statement", async () => {
  const { parameters } = await shapeOf(engine, "UPDATE pet SET facts = $1, kind = $2 WHERE id = $3 LIMIT $4");
  expect(parameters).toMatchObject([
    { name: "facts", type: { kind: "json" }, nullable: true },
    { name: "kind", type: { kind: "enum" }, nullable: false },
    { name: "id", type: { kind: "bigint" }, nullable: false },
    { type: { kind: "integer" }, nullable: false },
  ]);
});

test("an insert id has the type of its column", async () => {
  const kindOf = async (sql: string) => (await shapeOf(engine, sql)).insertId?.kind;
  expect(await kindOf("INSERT IGNORE INTO `owner` (name) VALUES ('x')")).toBe("integer");
  expect(await kindOf("INSERT pet (tame) VALUES (1)")).toBe("bigint");
  expect(await kindOf("DELETE FROM pet")).toBeUndefined();
});

test("directives may spell types as the server would take them", async () => {
  const names =
    "INTEGER|int(11) unsigned|NUMERIC(9, 2)|DOUBLE PRECISION|FLOAT(53)|TINYINT(1)|CHARACTER VARYING(3)|CHAR CHARACTER SET binary|DATETIME(6)|ENUM('a')|VARCHR(3)|INT; DROP";
  const types = await engine.resolveTypes(names.split("|"));
  expect(types.map((type) => type?.name ?? "-").join(" ")).toBe(
    "int int decimal double double boolean varchar varbinary datetime enum - -",
  );
});

describe("errors point at their cause", () => {
  test.each([
    ["SELECT '🚢', $1,\n  nmae FROM owner", "nmae FROM", "did you mean `name`?"],
    ["SELECT 1 AS moto FROM owner o WHERE o.id = $1 AND o.moto = 1", "o.moto = 1", "did you mean `motto`?"],
    ["SELECT 1 FROM owner JOIN pets ON 1", "pets ON", "did you mean `pet`?"],
    ["SELECT 1 FROM Owner", "Owner", "did you mean `owner`?"],
    ["SELECT owner.id FROM owner, pet WHERE id = 1", "id = 1", "write its table's name or alias before it"],
    ["SELECT $1, '🚢'\nFROM owner WHERE WHERE name = '🚢' OR id = $1", "WHERE name", undefined],
    [`SELECT id FROM FROM owner WHERE name = '${"港".repeat(90)}'`, "FROM owner", undefined],
    ["SELECT id FROM owner WHERE", "WHERE", undefined],
    onMysql8
      ? [
          "DELETE FROM owner RETURNING id",
          "id",
          "only MariaDB has RETURNING; use `:execlastid`, or `:multi` with a SELECT",
        ]
      : ["INSERT INTO owner (name) VALUES ($1) RETURNING di", "di", "did you mean `id`?"],
    ["SELECT 1 + nothing(id) FROM owner", "nothing(", undefined],
    [
      "SELECT id FROM owner ORDER BY id $1",
      "$1",
      "write the value in the SQL, or list the possible ones with `@choice`",
    ],
  ])("%s", async (sql, at, hint) => {
    const [problem] = await problemsOf(engine, sql);
    expect([problem?.code, problem?.at.slice(0, at.length), problem?.hint]).toEqual(["sql-error", at, hint]);
    expect(problem?.message).not.toContain(database.name);
  });
});

test("`sql_mode` decides how SQL is read", async () => {
  const ansi = await open({ url: database.url, setup: ["SET sql_mode = 'ANSI,NO_BACKSLASH_ESCAPES'"] });
  expect(ansi.dialect).toMatchObject({
    backslashEscapes: false,
    doubleQuotedStrings: false,
    concatenation: "||",
  });
  expect(await columnsOf(`SELECT "name" || '\\' AS a, "motto", facts FROM owner, pet`, ansi)).toBe(
    "a text, motto text?, facts json?",
  );
  await ansi.close();
  expect(engine.dialect).toMatchObject({ backslashEscapes: true, concatenation: "CONCAT" });
});

test("describing runs nothing, leaves no statement open, and reads the catalog in a few queries", async () => {
  const session = await connectToServer(database.url, 20_000);
  const inquiry = startInquiry(session, await readServer(session.read));
  const statements = Array.from(
    { length: 300 },
    (_, at) => `INSERT INTO owner (id, name) VALUES (${at}, $1)`,
  );
  await Promise.all([...statements, "DROP TABLE pet"].map((sql) => describeQuery(inquiry, request(sql))));
  const status = Object.fromEntries(
    (await session.read("SHOW SESSION STATUS LIKE 'Com\\_%'")) as [string, string][],
  );
  await session.close();
  expect(status).toMatchObject({ Com_stmt_prepare: "301", Com_stmt_close: "301", Com_stmt_execute: "0" });
  expect(Number(status["Com_select"])).toBeLessThan(12);
});

test("the catalog tells hidden and self-filling columns, and tables that differ only in case", async () => {
  await runMysql(database.url, "CREATE TABLE PET (other INT)");
  const session = await connectToServer(database.url, 20_000);
  const catalog = createCatalog(await readServer(session.read));
  const [pet, loud, none] = await catalog.relations([["pet"], [database.name, "PET"], ["it's"]]);
  await session.close();
  expect([pet?.columns[0], pet?.columns.at(-1)]).toMatchObject([{ fillsNull: true }, { hidden: true }]);
  expect([loud?.columns.map(({ name }) => name), none]).toEqual([["other"], undefined]);
});

test("the schema's version changes with the schema, and not with the data", async () => {
  const versions = [await engine.schemaVersion()];
  for (const sql of [
    "INSERT INTO owner (name) VALUES ('x')",
    "ALTER TABLE owner MODIFY name VARCHAR(40) NULL",
    "CREATE PROCEDURE p() SELECT 1",
  ]) {
    await runMysql(database.url, sql);
    versions.push(await engine.schemaVersion());
  }
  expect(versions.map((version) => versions.indexOf(version))).toEqual([0, 0, 2, 3]);
});
