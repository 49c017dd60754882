import path from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadBetterSqlite3 } from "../support/drivers.js";
import { has } from "../support/has.js";
import { createMysqlDatabase, runMysql } from "../support/mysql.js";
import { sqliteOdbc } from "../support/odbc.js";
import { createPostgresDatabase, runPostgres } from "../support/postgres.js";
import { startPgBouncer } from "../support/servers/pgbouncer.js";
import type { TestDatabase } from "../support/test-database.js";
import { clients, closePool, generateModule } from "./clients.js";
import { filesIn, projectWith, times } from "./support.js";

const schema = `
CREATE TABLE item (id integer NOT NULL PRIMARY KEY);
CREATE TABLE pet (id integer NOT NULL, name varchar(20) NOT NULL, colour varchar(20) NOT NULL);
INSERT INTO pet VALUES (1, 'Pook', 'black');`;

const queries = `
-- name: Add :exec
INSERT INTO item (id) VALUES (:id);
-- name: Find :column
SELECT id FROM item WHERE id = :id;
-- name: Each :stream
SELECT id FROM item WHERE id = :id;
-- name: Named :many
SELECT id, name FROM pet WHERE id = :id;
-- name: Whole :many
SELECT * FROM pet WHERE id = :id;`;

/** Calls, streams, commits and rollbacks, all at once. Each caller must see its own work alone. */
async function expectCrowdServed(sql: any, db: unknown): Promise<void> {
  async function caller(id: number): Promise<number[]> {
    const work = async (tx: unknown) => {
      await sql.add(tx, { id });
      if (id % 3 === 0) throw new RangeError("undo");
    };
    if (id % 3 === 1) await work(db);
    else await sql.transaction(db, work).catch((error: unknown) => expect(error).toBeInstanceOf(RangeError));
    if (id % 2 === 0) return sql.find(db, { id });
    for await (const row of sql.each(db, { id })) return [row.id];
    return [];
  }
  expect(await Promise.all(times(200, caller))).toEqual(times(200, (id) => (id % 3 === 0 ? [] : [id])));
}

async function expectMigrationsSurvived(
  sql: any,
  db: unknown,
  migrate: (ddl: string) => unknown,
): Promise<void> {
  const pook = { id: 1, name: "Pook" };
  const everywhere = (call: any) =>
    Promise.all(
      times(10, async () => call(db, { id: 1 })).map((rows) => rows.catch((error) => error.problem ?? error)),
    );
  expect(await everywhere(sql.named)).toEqual(times(10, () => [pook]));
  expect(await everywhere(sql.whole)).toEqual(times(10, () => [{ ...pook, colour: "black" }]));

  // As many columns as before, of the same types, in another order.
  await migrate(`
    DROP TABLE pet;
    CREATE TABLE pet (id integer NOT NULL, colour varchar(20) NOT NULL, name varchar(20) NOT NULL);
    INSERT INTO pet VALUES (1, 'black', 'Pook');`);
  expect(await everywhere(sql.named)).toEqual(times(10, () => [pook]));
  for (const outcome of await everywhere(sql.whole))
    expect(["shape", [{ ...pook, colour: "black" }]]).toContainEqual(outcome);

  const longName = "Pook ".repeat(30).trim();
  await migrate(`
    DROP TABLE pet;
    CREATE TABLE pet (id integer NOT NULL, name varchar(200));
    INSERT INTO pet VALUES (1, '${longName}');`);
  expect(await everywhere(sql.named)).toEqual(times(10, () => [{ id: 1, name: longName }]));
  await migrate("UPDATE pet SET name = NULL");
  expect(await everywhere(sql.named)).toEqual(times(10, () => "value"));
}

describe.each(clients.filter(({ server, needs }) => has(server, ...needs)))("a $name pool of 5", (client) => {
  const [create, run] =
    client.server === "mysql" ? [createMysqlDatabase, runMysql] : [createPostgresDatabase, runPostgres];
  let database: TestDatabase;
  let sql: any;
  let db: unknown;
  beforeAll(async () => {
    database = await create(schema);
    sql = await generateModule({ url: client.address(database.url) }, queries);
    db = await client.open(client.address(database.url), sql);
  });
  afterAll(async () => {
    if (db) await closePool(db);
    await database.drop();
  });

  test("serves 200 callers", () => expectCrowdServed(sql, db));
  test("gives right values or a clear error after migrations", () =>
    expectMigrationsSurvived(sql, db, (ddl) => run(database.url, ddl)));
});

describe.skipIf(!has("better-sqlite3"))("SQLite gives right values or a clear error after migrations", () => {
  function openFile() {
    const file = path.join(projectWith({}, {}).dir, "test.db");
    const other = loadBetterSqlite3()(file).exec(schema);
    onTestFinished(() => void other.close());
    return { file, migrate: (ddl: string) => other.exec(ddl) };
  }

  test("on better-sqlite3", async () => {
    const { file, migrate } = openFile();
    const db = loadBetterSqlite3()(file);
    onTestFinished(() => void db.close());
    await expectMigrationsSurvived(
      await generateModule({ engine: "sqlite", url: file }, queries),
      db,
      migrate,
    );
  });

  test.skipIf(!has("odbc-sqlite"))("over ODBC", async () => {
    const { file, migrate } = openFile();
    const sql = await generateModule({ engine: "odbc", url: sqliteOdbc(file) }, queries);
    const db = await sql.createPool(sqliteOdbc(file));
    onTestFinished(() => closePool(db));
    await expectMigrationsSurvived(sql, db, migrate);
  });
});

describe.skipIf(!has("postgres", "pgbouncer"))("PgBouncer in transaction mode", () => {
  async function behindBouncer(schemaSql: string, size: number) {
    const database = await createPostgresDatabase(schemaSql);
    const bouncer = await startPgBouncer(database.url, { default_pool_size: size, server_round_robin: 1 });
    onTestFinished(() => bouncer.stop().then(database.drop));
    await Promise.all(times(size, () => runPostgres(bouncer.url, "SELECT pg_sleep(0.3)")));
    return { direct: database.url, pooled: bouncer.url };
  }

  test("with `prepare: false`, code generated through it serves 200 callers", async () => {
    const { pooled } = await behindBouncer(schema, 3);
    const sql = await generateModule({ url: pooled, prepare: false }, queries);
    const db = clients[0]!.open(pooled, sql);
    await expectCrowdServed(sql, db).finally(() => closePool(db));
  });

  test("generating through it gives the same output as without it", async () => {
    const { direct, pooled } = await behindBouncer(`CREATE SCHEMA app; SET search_path TO app; ${schema}`, 3);
    const many = times(
      300,
      (at) => `-- name: Q${at} :many\nSELECT name, ${at} AS n FROM pet WHERE id = :id;\n`,
    );
    const project = projectWith(
      { setup: "SET search_path TO app" },
      { "sql/queries.sql": queries, "sql/many.sql": many.join("") },
    );
    await project.run(["generate", "--url", direct, "--out", "direct"]);
    expect((await project.runJson(["generate", "--url", pooled])).diagnostics.slice(0, 3)).toEqual([]);
    expect(filesIn(project)).toEqual(filesIn(project, "direct"));
  });

  test("generating leaves no setting on the application's connections", async () => {
    const { pooled } = await behindBouncer(schema, 1);
    const db = clients[0]!.open(pooled, undefined);
    const settings = async () =>
      (await db.query("SELECT name, setting FROM pg_settings WHERE name <> 'application_name' ORDER BY name"))
        .rows;
    const before = await settings();
    await generateModule({ url: pooled, setup: "SET search_path TO public, app" }, queries);
    expect(await settings().finally(() => closePool(db))).toEqual(before);
  });
});
