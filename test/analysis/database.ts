import path from "node:path";
import mysql from "mysql2/promise";
import pg from "pg";
import { loadBetterSqlite3 } from "../support/drivers.js";
import { has } from "../support/has.js";
import { createMysqlDatabase } from "../support/mysql.js";
import { runDirectory } from "../support/paths.js";
import { createPostgresDatabase } from "../support/postgres.js";
import { uniqueName } from "../support/test-database.js";
import type { EngineName } from "./engines.js";

/** An empty database, with one connection for generated code to use. */
export interface Database {
  readonly engine: EngineName;
  readonly url: string;
  readonly db: unknown;
  run(sql: string): Promise<unknown>;
  drop(): Promise<unknown>;
}

export function canRun(engine: EngineName): boolean {
  return has(engine === "sqlite" ? "better-sqlite3" : engine);
}

/** `server` is a URL to use in place of the shared server's. */
export async function openDatabase(engine: EngineName, server?: string): Promise<Database> {
  if (engine === "sqlite") {
    const url = path.join(runDirectory(), `${uniqueName()}.db`);
    const db = loadBetterSqlite3()(url).exec("PRAGMA synchronous = OFF");
    return { engine, url, db, run: async (sql) => db.exec(sql), drop: async () => db.close() };
  }
  const { url, drop } = await (engine === "mysql" ? createMysqlDatabase : createPostgresDatabase)(
    undefined,
    server,
  );
  if (engine === "mysql") {
    const db = await mysql.createConnection({ uri: url, multipleStatements: true });
    // A lost connection also fails the statement that meets it.
    db.on("error", () => undefined);
    await db.query("SET @unused = 0 /*M! , SESSION max_statement_time = 30 */");
    return { engine, url, db, run: (sql) => db.query(sql), drop: () => db.end().finally(drop) };
  }
  // Tables without statistics look large, and compiling a plan for them takes seconds.
  const db = new pg.Client({
    connectionString: url,
    options: "-c jit=off -c synchronous_commit=off -c statement_timeout=30s",
  });
  await db.connect();
  return { engine, url, db, run: (sql) => db.query(sql), drop: () => db.end().finally(drop) };
}
