// Runs against the connection string in SQLWRIGHT_TEST_ODBC, and otherwise against Virtuoso.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { connect } from "../../../src/engines/odbc/connect.js";
import { refused, type Connection } from "../../../src/engines/odbc/connection.js";
import { virtuosoOdbc } from "../../support/odbc.js";
import type { Project } from "../../support/project.js";
import { uniqueName } from "../../support/test-database.js";
import { available, generated, projectOn, typesOf } from "./databases.js";

const { SQLWRIGHT_TEST_ODBC: given, SQLWRIGHT_TEST_ODBC_LIBRARY: library } = process.env;
const table = uniqueName();
const routine = `${table}_p`;
const [first, second] = [
  `SELECT id, name FROM ${table} WHERE id = p_id`,
  `SELECT price FROM ${table} WHERE id = p_id`,
];
const mark = `INSERT INTO ${table} (id, name) VALUES (p_id + 1000, 'called')`;
const heading = `CREATE PROCEDURE ${routine} (IN p_id INTEGER, OUT p_next INTEGER, INOUT p_sum INTEGER)`;

/** By the server's name. Only those of MariaDB, PostgreSQL and Virtuoso have met a server. */
const procedures: [server: RegExp, source: string][] = [
  [
    /mariadb|mysql/i,
    `${heading} BEGIN ${mark}; SET p_next = p_id + 1, p_sum = p_sum + p_id; ${first}; ${second}; END`,
  ],
  [
    /postgres/i,
    `${heading.slice(0, -1)}, INOUT a refcursor = NULL, INOUT b refcursor = NULL) LANGUAGE plpgsql AS $$ BEGIN
      ${mark}; p_next := p_id + 1; p_sum := p_sum + p_id; OPEN a FOR ${first}; OPEN b FOR ${second}; END $$`,
  ],
  [
    /virtuoso/i,
    `${heading} { DECLARE id INTEGER; DECLARE name VARCHAR; DECLARE price DECIMAL(20,2);
      ${mark}; p_next := p_id + 1; p_sum := p_sum + p_id;
      result_names(id, name); FOR SELECT t.id AS a, t.name AS b FROM ${table} t WHERE t.id = p_id DO { result(a, b); } end_result();
      result_names(price); FOR SELECT t.price AS c FROM ${table} t WHERE t.id = p_id DO { result(c); } }`,
  ],
  [
    /^(?:DB2|AS |DSN)/i,
    `${heading} DYNAMIC RESULT SETS 2 LANGUAGE SQL BEGIN
      DECLARE a CURSOR WITH RETURN FOR ${first}; DECLARE b CURSOR WITH RETURN FOR ${second};
      ${mark}; SET p_next = p_id + 1; SET p_sum = p_sum + p_id; OPEN a; OPEN b; END`,
  ],
  [
    /oracle/i,
    `CREATE PROCEDURE ${routine} (p_id PLS_INTEGER, p_next OUT PLS_INTEGER, p_sum IN OUT PLS_INTEGER, a OUT SYS_REFCURSOR, b OUT SYS_REFCURSOR) IS
      BEGIN ${mark}; p_next := p_id + 1; p_sum := p_sum + p_id; OPEN a FOR ${first}; OPEN b FOR ${second}; END;`,
  ],
  [
    /sql server/i,
    `CREATE PROCEDURE ${routine} p_id int, p_next int OUTPUT, p_sum int OUTPUT AS
      ${mark}; SELECT p_next = p_id + 1, p_sum = p_sum + p_id; ${first}; ${second}`.replaceAll(
      /\bp_/g,
      "@p_",
    ),
  ],
];

describe.skipIf(!given && !available.virtuoso)("the ODBC server that the environment names", () => {
  let connection: Connection;
  let project: Project;
  let code: Awaited<ReturnType<typeof generated>>;
  let hasProcedure = false;
  let rowsAfterGenerating: unknown;

  async function run(sql: string): Promise<unknown> {
    const reply = await connection.run(sql);
    if (refused(reply)) throw new Error(`${reply.message}\n${sql}`);
    return reply.rows;
  }

  beforeAll(async () => {
    const url = given || virtuosoOdbc();
    connection = await connect(url, { library, timeoutMs: 60_000 });
    const { dbmsName } = connection.info;
    // Oracle's INTEGER has 38 digits, and SQLite's DECIMAL is a float.
    const integer = /oracle/i.test(dbmsName) ? "NUMBER(9)" : "INTEGER";
    const decimal = /sqlite/i.test(dbmsName) ? "TEXT" : "DECIMAL(20,2)";
    await run(
      `CREATE TABLE ${table} (id ${integer} NOT NULL PRIMARY KEY, name VARCHAR(40) NOT NULL, price ${decimal})`,
    );
    const source = procedures.find(([server]) => server.test(`${dbmsName} `))?.[1];
    if (source !== undefined) await run(source);
    hasProcedure = source !== undefined;
    const directions = /sql server/i.test(dbmsName) ? "-- @inout sum INTEGER\n" : "";
    const queries = {
      "Add :execrows": `INSERT INTO ${table} (id, name, price) VALUES (:id, :name, :price)`,
      "Get :one": `SELECT id, name, price FROM ${table} WHERE id = :id`,
      "Among :column": `SELECT id FROM ${table} WHERE id IN (:ids) ORDER BY id`,
      ...(hasProcedure && { "Report :call": `${directions}{call ${routine}(:id, :next, :sum)}` }),
    };
    project = projectOn(url, queries, { engine: "odbc", library });
    code = await generated(project, url);
    rowsAfterGenerating = await run(`SELECT id FROM ${table}`);
    await code.q.add(code.pool, { id: 1, name: "O'Hara", price: "123456789012345678.91" });
  });

  afterAll(async () => {
    await code?.pool.close();
    if (hasProcedure) await run(`DROP PROCEDURE ${routine}`);
    await connection?.run(`DROP TABLE ${table}`);
    await connection?.close();
  });

  test("generating runs nothing", () => {
    expect(rowsAfterGenerating).toEqual([]);
  });

  test("a query is typed, and a missing table is an error", async () => {
    project.write("sql/bad.sql", `-- name: Bad\nDELETE FROM ${table}_absent WHERE id = 1;`);
    const { queries, diagnostics } = await project.runJson(["describe"]);
    expect(typesOf(queries)["get"]).toEqual({
      params: { id: "number" },
      out: {},
      sets: [{ id: "number", name: "string", price: "string | null" }],
    });
    expect(diagnostics).toMatchObject([{ code: "sql-error", file: "sql/bad.sql" }]);
  });

  test("values come back exactly, and lists are bound", async () => {
    const { q, pool } = code;
    expect(await q.get(pool, { id: 1 })).toEqual({ id: 1, name: "O'Hara", price: "123456789012345678.91" });
    expect([await q.among(pool, { ids: [1, 2] }), await q.among(pool, { ids: [] })]).toEqual([[1], []]);
  });

  test("a repeated key has its kind, and rolls its transaction back", async () => {
    const { index, q, pool } = code;
    const failing = index.transaction(pool, async (tx: unknown) => {
      for (const id of [2, 1]) await q.add(tx, { id, name: "x", price: null });
    });
    await expect(failing).rejects.toMatchObject({ kind: "unique" });
    expect(await q.get(pool, { id: 2 })).toBeNull();
  });

  test("a call gives its OUT and INOUT values and both sets, without @result", async ({ skip }) => {
    skip(!hasProcedure, "this file has no procedure for this server");
    expect(await code.q.report(code.pool, { id: 1, sum: 10 })).toEqual({
      out: { next: 2, sum: 11 },
      sets: [[{ id: 1, name: "O'Hara" }], [{ price: "123456789012345678.91" }]],
    });
  });
});
