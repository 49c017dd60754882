import mysql from "mysql2/promise";
import pg from "pg";
import postgresJs from "postgres";
import { expect } from "vitest";
import type { Requirement } from "../support/has.js";
import { mysqlOdbc, postgresOdbc } from "../support/odbc.js";
import { createProject } from "../support/project.js";

export const poolSize = 5;

/** A pool as an application makes it. */
export interface Client {
  readonly name: string;
  readonly server: "postgres" | "mysql";
  readonly needs: Requirement[];
  /** The config's `url`. */
  address(url: string): string;
  open(address: string, generated: any): any;
}

function overOdbc(server: Client["server"], address: Client["address"]): Client {
  const open = (connectionString: string, generated: any) =>
    generated.createPool({ connectionString, max: poolSize });
  return { name: `${server} over ODBC`, server, needs: [`odbc-${server}`], address, open };
}

export const clients: Client[] = [
  {
    name: "pg",
    server: "postgres",
    needs: [],
    address: String,
    // pg asks every application to listen for the errors of idle connections.
    open: (connectionString) => new pg.Pool({ connectionString, max: poolSize }).on("error", () => undefined),
  },
  {
    name: "postgres.js",
    server: "postgres",
    needs: [],
    address: String,
    open: (url) => postgresJs(url, { max: poolSize, backoff: () => 0.05, onnotice: () => undefined }),
  },
  {
    name: "mysql2",
    server: "mysql",
    needs: [],
    address: String,
    open: (uri) => mysql.createPool({ uri, connectionLimit: poolSize }),
  },
  overOdbc("postgres", postgresOdbc),
  overOdbc("mysql", mysqlOdbc),
];

export function closePool(pool: any): Promise<void> {
  return pool.end ? pool.end() : pool.close();
}

/** Generates `queries` with the command line, and imports the result. */
export async function generateModule(config: object, queries: string): Promise<any> {
  const project = createProject({
    "sqlwright.config.json": JSON.stringify(config),
    "sql/queries.sql": queries,
  });
  const { diagnostics } = await project.runJson(["generate"]);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const index = await project.load("generated/index.ts");
  return { ...index, ...index.queries };
}
