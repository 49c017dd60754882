import path from "node:path";
import { PGlite } from "@electric-sql/pglite";
import mysql from "mysql2/promise";
import pg from "pg";
import postgresJs from "postgres";
import { loadBetterSqlite3 } from "../support/drivers.js";
import type { Requirement } from "../support/has.js";
import { createMysqlDatabase, onMysql8 } from "../support/mysql.js";
import { mysqlOdbc, postgresOdbc, sqliteOdbc } from "../support/odbc.js";
import { createPostgresDatabase } from "../support/postgres.js";

export type Server = "postgres" | "mysql" | "sqlite";

export interface Opened {
  readonly db: any;
  close(): unknown;
}

/** One way to reach one kind of server from generated code. */
export interface Backend {
  readonly name: string;
  readonly engine: Server | "odbc";
  readonly server: Server;
  readonly needs: Requirement[];
  /** It can stop a statement that is running. */
  readonly cancels: boolean;
  /** `url` is the config's. */
  open(url: string, generated: any, schema: string): Opened | Promise<Opened>;
}

const ending = (db: any): Opened => ({ db, close: () => db.end() });
const closing = (db: any): Opened => ({ db, close: () => db.close() });

const postgres = {
  engine: "postgres",
  server: "postgres",
  needs: ["postgres"],
  cancels: true,
} satisfies Partial<Backend>;
const mariadb = {
  engine: "mysql",
  server: "mysql",
  needs: ["mysql"],
  cancels: true,
} satisfies Partial<Backend>;

function overOdbc(server: Server): Backend {
  const open = async (url: string, generated: any) => closing(await generated.createPool(url));
  return {
    name: `${server} over ODBC`,
    engine: "odbc",
    server,
    needs: [`odbc-${server}`],
    cancels: server !== "sqlite",
    open,
  };
}

const everyBackend: Backend[] = [
  { ...postgres, name: "a pg Pool", open: (url) => ending(new pg.Pool({ connectionString: url, max: 3 })) },
  {
    ...postgres,
    name: "a pg Client",
    async open(url) {
      const client = new pg.Client(url);
      await client.connect();
      return ending(client);
    },
  },
  {
    ...postgres,
    name: "postgres.js",
    open: (url) => ending(postgresJs(url, { max: 3, transform: postgresJs.camel })),
  },
  {
    ...postgres,
    name: "PGlite",
    cancels: false,
    async open(_url, _generated, schema) {
      const db = await PGlite.create();
      await db.exec(schema);
      return closing(db);
    },
  },
  {
    ...mariadb,
    name: "a mysql2 Pool",
    open: (url) => ending(mysql.createPool({ uri: url, connectionLimit: 3 })),
  },
  { ...mariadb, name: "a mysql2 Connection", open: async (url) => ending(await mysql.createConnection(url)) },
  {
    name: "better-sqlite3",
    engine: "sqlite",
    server: "sqlite",
    needs: ["better-sqlite3"],
    cancels: false,
    open: (url) => closing(loadBetterSqlite3()(url)),
  },
  overOdbc("postgres"),
  overOdbc("mysql"),
  overOdbc("sqlite"),
];

export const backends = everyBackend.filter(({ server }) => !onMysql8 || server === "mysql");

/** A new database that holds `schema`, with the `url` that the backend's engine takes. */
export async function createDatabase(
  { engine, server }: Backend,
  schema: string,
  folder: string,
): Promise<{ url: string; drop(): unknown }> {
  if (server === "sqlite") {
    const file = path.join(folder, "test.db");
    loadBetterSqlite3()(file).exec(schema).close();
    return { url: engine === "odbc" ? sqliteOdbc(file) : file, drop: () => undefined };
  }
  const { url, drop } = await (server === "mysql" ? createMysqlDatabase : createPostgresDatabase)(schema);
  return { url: engine === "odbc" ? (server === "mysql" ? mysqlOdbc : postgresOdbc)(url) : url, drop };
}
