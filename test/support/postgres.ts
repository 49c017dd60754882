import pg from "pg";
import { fromSetup } from "./paths.js";
import { createDatabase, type TestDatabase } from "./test-database.js";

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

export function createPostgresDatabase(schemaSql?: string, server = postgresUrl()): Promise<TestDatabase> {
  return createDatabase({ server, run: runPostgres, schemaSql, dropOptions: "WITH (FORCE)" });
}
