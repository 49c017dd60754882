import pg from "pg";
import { fromSetup } from "./paths.js";
import { type TestDatabase, uniqueName, withDatabase } from "./test-database.js";

/** A superuser's URL on the shared server. */
export function postgresUrl(): string {
  return fromSetup("SQLWRIGHT_TEST_POSTGRES_URL");
}

/** Runs a script on a connection of its own. */
export async function runPostgres(url: string, sql: string): Promise<void> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query(sql);
  } finally {
    await client.end();
  }
}

export async function createPostgresDatabase(
  schemaSql?: string,
  server = postgresUrl(),
): Promise<TestDatabase> {
  const name = uniqueName();
  const url = withDatabase(server, name);
  const drop = () => runPostgres(server, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  await runPostgres(server, `CREATE DATABASE ${name}`);
  try {
    if (schemaSql) await runPostgres(url, schemaSql);
  } catch (error) {
    await drop();
    throw error;
  }
  return { name, url, drop };
}
