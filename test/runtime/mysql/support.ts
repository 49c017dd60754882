import mysql, { type Connection, type ConnectionOptions, type Pool, type PoolOptions } from "mysql2/promise";
import { afterAll, afterEach, beforeAll } from "vitest";
import { createMysqlDatabase } from "../../support/mysql.js";
import { createProject, type Project } from "../../support/project.js";
import type { TestDatabase } from "../../support/test-database.js";

/** A database, and the code generated for it. Connections and pools are closed after each test. */
export interface Fixture {
  database: TestDatabase;
  project: Project;
  /** The generated functions, with `transaction` and the error classes. */
  q: any;
  connect(options?: ConnectionOptions): Promise<Connection>;
  pool(options?: PoolOptions): Pool;
}

export function useGenerated(schema: string, queries: string): Fixture {
  const opened: (() => unknown)[] = [];
  const fixture = {
    async connect(options) {
      const connection = await mysql.createConnection({ uri: fixture.database.url, ...options });
      opened.push(() => connection.destroy());
      return connection;
    },
    pool(options) {
      const pool = mysql.createPool({ uri: fixture.database.url, ...options });
      opened.push(() => pool.end().catch(() => undefined));
      return pool;
    },
  } as Fixture;
  beforeAll(async () => {
    fixture.database = await createMysqlDatabase(schema);
    fixture.project = createProject({ "sql/queries.sql": queries });
    const { status, stdout, stderr } = await fixture.project.run(["generate", "--url", fixture.database.url]);
    if (status !== 0) throw new Error(stdout + stderr);
    const index = await fixture.project.load("generated/index.ts");
    fixture.q = { ...index, ...index.queries };
  });
  afterEach(async () => {
    await Promise.all(opened.splice(0).map((close) => close()));
  });
  afterAll(async () => {
    fixture.project?.remove();
    await fixture.database?.drop();
  });
  return fixture;
}

/** The first value of the first row, as the application's own call gives it. */
export async function scalar(db: Connection, sql: string): Promise<any> {
  const [rows] = await db.query({ sql, rowsAsArray: true });
  return (rows as any)[0]?.[0];
}

export async function sessionCount(db: Connection, counter: string): Promise<number> {
  const [rows] = await db.query<any[]>(`SHOW SESSION STATUS WHERE Variable_name = '${counter}'`);
  return Number(rows[0].Value);
}

export async function openStatements(db: Connection): Promise<number> {
  return (await sessionCount(db, "COM_STMT_PREPARE")) - (await sessionCount(db, "COM_STMT_CLOSE"));
}
