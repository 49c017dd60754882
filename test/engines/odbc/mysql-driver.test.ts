import { expect, test } from "vitest";
import type { Connection } from "../../../src/engines/odbc/connection.js";
import { sessionOver } from "../../../src/engines/odbc/native/mysql-session.js";

async function askedOf(driverName: string, sql: string): Promise<string[]> {
  const asked: string[] = [];
  const connection = {
    info: { driverName },
    run: async () => ({ rows: [] }),
    async prepare(text: string) {
      asked.push(text.replace(/\s+/g, " "));
      return { columns: [] };
    },
  };
  await sessionOver(connection as unknown as Connection).prepare(sql);
  return asked;
}

test("MySQL's driver, which calls every column text beside a marker, is asked without markers or rows", async () => {
  const sql = "SELECT id, '?' FROM pet WHERE id = ? LIMIT ?";
  expect(await askedOf("libmyodbc9w.so", sql)).toEqual([
    "(SELECT id, '?' FROM pet WHERE id = NULL LIMIT 1 ) LIMIT 0",
  ]);
  expect(await askedOf("libmaodbc.so", sql)).toEqual([sql]);
});
