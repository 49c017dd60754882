import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { SetupError } from "../../../src/diagnostics/setup-error.js";
import { createPostgresDatabase, postgresUrl, runPostgres } from "../../support/postgres.js";
import { uniqueName, withDatabase, type TestDatabase } from "../../support/test-database.js";
import { open, request, shapeOf } from "./support.js";

let database: TestDatabase;
beforeAll(async () => {
  database = await createPostgresDatabase(
    "CREATE SCHEMA app; CREATE TABLE app.pet (id int); CREATE TYPE mood AS ENUM ()",
  );
});
afterAll(() => database.drop());

async function failure(attempt: Promise<unknown>): Promise<string> {
  const error = await attempt.catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(SetupError);
  const text = JSON.stringify((error as SetupError).diagnostic);
  expect(text).not.toContain("hunter2");
  return text;
}

function asUser(username: string, password: string): string {
  return Object.assign(new URL(database.url), { username, password }).href;
}

test("a wrong password, a missing database and a failing setup statement are each named", async () => {
  expect(await failure(open({ url: asUser("postgres", "hunter2") }))).toContain(
    "password authentication failed",
  );
  expect(await failure(open({ url: withDatabase(postgresUrl(), "absent") }))).toContain("does not exist");
  expect(await failure(open({ url: database.url, setup: ["SET nope = 'hunter2'"] }))).toContain(
    "statement 1",
  );
});

test.each([
  "hunter2",
  "postgres://me:hunter2@127.0.0.1:port/db",
  "postgres://127.0.0.1:1/hunter2@127.0.0.1/db",
])("the malformed URL %s is refused without being quoted", async (url) => {
  expect(await failure(open({ url }))).toContain("URL is not valid");
});

test("a silent server and a closed port are told apart", async () => {
  const server = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `postgres://me:hunter2@127.0.0.1:${(server.address() as AddressInfo).port}/db`;
  expect(await failure(open({ url, timeoutMs: 100 }))).toContain("no answer within 100 ms");
  await once(server.close(), "close");
  expect(await failure(open({ url }))).toContain("refused");
});

test("a server that stops answering times out", async () => {
  expect(
    await failure(open({ url: database.url, setup: ["SELECT pg_sleep(5)"], timeoutMs: 1000 })),
  ).toContain("no answer");
});

test("a lost connection fails the next request", async () => {
  const name = uniqueName();
  const engine = await open({ url: database.url, setup: [`SET application_name = ${name}`] });
  await runPostgres(
    database.url,
    `SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE application_name = '${name}'`,
  );
  expect(await failure(engine.describe([request("SELECT 1")]))).toContain("was lost");
  await engine.close();
});

test("a role that may only read describes writes too, on the search path of setup", async () => {
  const role = uniqueName();
  await runPostgres(
    database.url,
    `CREATE ROLE ${role} LOGIN PASSWORD 'pw'; GRANT USAGE ON SCHEMA app TO ${role}`,
  );
  onTestFinished(() => runPostgres(database.url, `DROP OWNED BY ${role}; DROP ROLE ${role}`));
  const setup = [
    "SET search_path = app",
    "SET default_transaction_read_only = on",
    "SET standard_conforming_strings = off",
  ];
  const engine = await open({ url: asUser(role, "pw"), setup });
  onTestFinished(() => engine.close());
  expect((await shapeOf(engine, "INSERT INTO pet VALUES ($1)")).parameters[0]?.type?.name).toBe("int4");
  expect(await engine.schemaVersion()).toHaveLength(32);
  expect(engine.dialect.backslashEscapes).toBe(true);
});

test("the schema's version changes with DDL and with nothing else", async () => {
  const engine = await open({ url: database.url });
  onTestFinished(() => engine.close());
  const changes = async (sql: string) => {
    const before = await engine.schemaVersion();
    await runPostgres(database.url, sql);
    return before !== (await engine.schemaVersion());
  };
  for (const ddl of [
    "ALTER TABLE app.pet ALTER id SET NOT NULL",
    "ALTER TYPE mood ADD VALUE 'glad'",
    "ALTER TYPE mood RENAME VALUE 'glad' TO 'sad'",
    "CREATE VIEW v AS SELECT 1 AS a",
    "CREATE OR REPLACE VIEW v AS SELECT NULL::int AS a",
    "CREATE PROCEDURE p() LANGUAGE sql AS ''",
    "DROP PROCEDURE p",
  ]) {
    expect(await changes(ddl), ddl).toBe(true);
  }
  expect(await changes("INSERT INTO app.pet VALUES (1); CREATE TEMP TABLE t (a serial PRIMARY KEY)")).toBe(
    false,
  );
});
