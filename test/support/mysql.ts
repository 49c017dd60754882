import mysql from "mysql2/promise";
import { fromSetup } from "./paths.js";
import { createDatabase, type TestDatabase } from "./test-database.js";

/** The files that vitest.config.ts lists run a second time, on MySQL in place of MariaDB. */
export const onMysql8 = process.env.SQLWRIGHT_TEST_ON_MYSQL_8 === "true";

/** Cases that only MariaDB takes. */
export function mariadbOnly<const T>(...items: T[]): T[] {
  return onMysql8 ? [] : items;
}

export function mysql8Only<const T>(...items: T[]): T[] {
  return onMysql8 ? items : [];
}

/** The root user's URL on the shared server. */
export function mysqlUrl(): string {
  return fromSetup(onMysql8 ? "SQLWRIGHT_TEST_MYSQL_8_URL" : "SQLWRIGHT_TEST_MYSQL_URL");
}

/** Runs a script on a connection of its own. The server splits it, so routines need no DELIMITER. */
export async function runMysql(url: string, sql: string): Promise<void> {
  const connection = await mysql.createConnection({ uri: url, multipleStatements: true });
  try {
    await connection.query(sql);
  } finally {
    await connection.end();
  }
}

export function createMysqlDatabase(schemaSql?: string, server = mysqlUrl()): Promise<TestDatabase> {
  return createDatabase({ server, run: runMysql, schemaSql });
}
