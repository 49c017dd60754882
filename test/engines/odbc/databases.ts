import fs from "node:fs";
import path from "node:path";
import { connect } from "../../../src/engines/odbc/connect.js";
import { refused, type Row } from "../../../src/engines/odbc/connection.js";
import { has } from "../../support/has.js";
import { createMysqlDatabase } from "../../support/mysql.js";
import { mysqlOdbc, postgresOdbc, sqliteOdbc, virtuosoOdbc } from "../../support/odbc.js";
import { runDirectory } from "../../support/paths.js";
import { createPostgresDatabase } from "../../support/postgres.js";
import { createProject, type Project } from "../../support/project.js";
import { uniqueName } from "../../support/test-database.js";

export type ServerName = "mariadb" | "postgres" | "sqlite" | "virtuoso";

export interface OdbcDatabase {
  /** The connection string. */
  readonly url: string;
  /** The same database for its own engine, where it has one. */
  readonly nativeUrl?: string;
  drop(): Promise<void>;
}

/** Runs statements on a connection of their own, and gives the rows of the last. */
export async function runOdbc(url: string, ...statements: readonly string[]): Promise<readonly Row[]> {
  const connection = await connect(url, { library: undefined, timeoutMs: 60_000 });
  try {
    let rows: readonly Row[] = [];
    for (const statement of statements) {
      const reply = await connection.run(statement);
      if (refused(reply)) throw new Error(`${reply.message}\n${statement}`);
      ({ rows } = reply);
    }
    return rows;
  } finally {
    await connection.close();
  }
}

/** Virtuoso's catalog takes one change at a time, and test files run in several processes. */
async function aloneOnVirtuoso<T>(work: () => Promise<T>): Promise<T> {
  const lock = path.join(runDirectory(), "virtuoso.lock");
  for (;;) {
    try {
      fs.mkdirSync(lock);
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }
  return work().finally(() => fs.rmdirSync(lock));
}

async function dropVirtuoso(url: string): Promise<void> {
  const objects = {
    PROCEDURE: "SELECT P_NAME FROM DB.DBA.SYS_PROCEDURES WHERE name_part(P_NAME, 0) = dbname()",
    VIEW: "SELECT V_NAME FROM DB.DBA.SYS_VIEWS WHERE name_part(V_NAME, 0) = dbname()",
    TABLE: "SELECT DISTINCT KEY_TABLE FROM DB.DBA.SYS_KEYS WHERE name_part(KEY_TABLE, 0) = dbname()",
  };
  for (const [kind, list] of Object.entries(objects)) {
    const names = (await runOdbc(url, list)).map(([name]) => `"${name?.replaceAll(".", '"."')}"`);
    await runOdbc(url, ...names.map((name) => `DROP ${kind} ${name}`));
  }
}

const creators: Record<ServerName, () => Promise<OdbcDatabase>> = {
  async mariadb() {
    const { url, drop } = await createMysqlDatabase();
    return { url: mysqlOdbc(url), nativeUrl: url, drop };
  },
  async postgres() {
    const { url, drop } = await createPostgresDatabase();
    return { url: postgresOdbc(url), nativeUrl: url, drop };
  },
  async sqlite() {
    const file = path.join(runDirectory(), `${uniqueName()}.db`);
    fs.writeFileSync(file, "");
    return { url: sqliteOdbc(file), nativeUrl: file, drop: async () => fs.rmSync(file) };
  },
  async virtuoso() {
    const url = virtuosoOdbc({ DATABASE: uniqueName() });
    return { url, drop: () => aloneOnVirtuoso(() => dropVirtuoso(url)) };
  },
};

export const available: Record<ServerName, boolean> = {
  mariadb: has("odbc-mysql"),
  postgres: has("odbc-postgres"),
  sqlite: has("odbc-sqlite"),
  virtuoso: has("odbc-virtuoso"),
};

export const serverNames = Object.keys(creators) as ServerName[];

export async function createOdbcDatabase(
  server: ServerName,
  statements: readonly string[],
): Promise<OdbcDatabase> {
  const database = await creators[server]();
  const fill = () => runOdbc(database.url, ...statements);
  await (server === "virtuoso" ? aloneOnVirtuoso(fill) : fill()).catch(async (error: unknown) => {
    await database.drop();
    throw error;
  });
  return database;
}

export const racingSchema = fs
  .readFileSync(new URL("../../analysis/schema.sql", import.meta.url), "utf8")
  .split(";")
  .map((statement) => statement.trim())
  .filter(Boolean);

/** `queries` holds each query under its header's text, such as `GetTeam :one`. */
export function projectOn(url: string, queries: Record<string, string>, settings: object = {}): Project {
  return createProject({
    "sqlwright.config.json": JSON.stringify({ url, ...settings }),
    "sql/q.sql": Object.entries(queries)
      .map(([header, sql]) => `-- name: ${header}\n${sql};\n`)
      .join("\n"),
  });
}

function typed(values: readonly any[]): Record<string, string> {
  return Object.fromEntries(
    values.map(({ key, tsType, nullable }) => [key, nullable ? `${tsType} | null` : tsType]),
  );
}

/** The TypeScript types in a report of `describe`, by the query's name. */
export function typesOf(queries: readonly any[]): Record<string, any> {
  return Object.fromEntries(
    queries.map(({ name, params, out, sets }) => [
      name,
      { params: typed(params), out: typed(out), sets: sets.map(({ columns }: any) => typed(columns)) },
    ]),
  );
}

/** Generates, compiles and loads the project, and opens a pool with its own `createPool`. */
export async function generated(project: Project, url: string): Promise<{ index: any; q: any; pool: any }> {
  const { status, diagnostics } = await project.runJson(["generate"]);
  if (status !== 0) throw new Error(JSON.stringify(diagnostics, undefined, 2));
  const index = await project.load("generated/index.ts");
  return { index, q: index.q, pool: index.createPool(url, { max: 5 }) };
}
