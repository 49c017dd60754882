import fs from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadOdbc } from "./drivers.js";
import { canStart, has } from "./has.js";
import { createMysqlDatabase, mysqlUrl, runMysql } from "./mysql.js";
import { mysqlOdbc, postgresOdbc, sqliteOdbc, virtuosoOdbc } from "./odbc.js";
import { createPostgresDatabase, postgresUrl, runPostgres } from "./postgres.js";
import { startMariadb } from "./servers/mariadb.js";
import { startPgBouncer } from "./servers/pgbouncer.js";
import { startPostgres } from "./servers/postgres.js";

const engines = [
  { name: "postgres", start: startPostgres, create: createPostgresDatabase, run: runPostgres },
  { name: "mysql", start: startMariadb, create: createMysqlDatabase, run: runMysql },
] as const;

describe.each(engines)("a private $name server", ({ name, start, create, run }) => {
  test.skipIf(!canStart(name))("checks passwords, survives a kill and leaves nothing behind", async () => {
    const server = await start();
    onTestFinished(server.stop);
    const database = await create("CREATE TABLE t (n INT)", server.url);
    const wrongPassword = Object.assign(new URL(database.url), { password: "wrong" }).href;
    await expect(run(wrongPassword, "SELECT 1")).rejects.toThrow(/password/);

    await server.kill();
    await expect(run(database.url, "SELECT 1")).rejects.toThrow("ECONNREFUSED");
    await server.restart();
    await run(database.url, "SELECT n FROM t");

    await database.drop();
    await expect(run(database.url, "SELECT 1")).rejects.toThrow(database.name);
    await server.stop();
    expect(fs.existsSync(server.directory)).toBe(false);
  });
});

test.skipIf(!has("pgbouncer"))("PgBouncer leads to the database behind it", async () => {
  const bouncer = await startPgBouncer(postgresUrl());
  onTestFinished(bouncer.stop);
  await expect(runPostgres(bouncer.url, "SELECT 1 / 0")).rejects.toThrow("division by zero");
});

describe.each([
  ["odbc-mysql", () => mysqlOdbc(mysqlUrl())],
  ["odbc-postgres", () => postgresOdbc(postgresUrl())],
  ["odbc-sqlite", () => sqliteOdbc(":memory:")],
  ["odbc-virtuoso", () => virtuosoOdbc()],
] as const)("%s", (name, connectionString) => {
  test.skipIf(!has(name, "odbc-package"))("connects without a DSN", async () => {
    const connection = await loadOdbc().connect(connectionString());
    const [row] = await connection.query("SELECT 41 + 1 AS n");
    await connection.close();
    expect(Object.values(row).map(Number)).toEqual([42]);
  });
});
