import { randomBytes } from "node:crypto";

export interface TestDatabase {
  readonly name: string;
  readonly url: string;
  drop(): Promise<void>;
}

/** An SQL identifier that no other test uses. */
export function uniqueName(): string {
  return `sqlwright_${randomBytes(6).toString("hex")}`;
}

export function withDatabase(serverUrl: string, database: string): string {
  const url = new URL(serverUrl);
  url.pathname = `/${database}`;
  return url.href;
}

interface DatabaseRequest {
  readonly server: string;
  readonly schemaSql: string | undefined;
  readonly dropOptions?: string;
  run(url: string, sql: string): Promise<void>;
}

export async function createDatabase({
  server,
  schemaSql,
  dropOptions = "",
  run,
}: DatabaseRequest): Promise<TestDatabase> {
  const name = uniqueName();
  const url = withDatabase(server, name);
  const drop = () => run(server, `DROP DATABASE IF EXISTS ${name} ${dropOptions}`);
  await run(server, `CREATE DATABASE ${name}`);
  try {
    if (schemaSql) await run(url, schemaSql);
  } catch (error) {
    await drop();
    throw error;
  }
  return { name, url, drop };
}
