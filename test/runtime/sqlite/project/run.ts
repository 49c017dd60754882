import fs from "node:fs";
import { inspect } from "node:util";
import { cases, type Db } from "./cases.ts";

/** What each case threw, by name; empty where it passed. */
export function runCases(folder: string, schema: string, open: (file: string) => Db): Record<string, string> {
  const outcomes = Object.entries(cases).map(([name, run]) => {
    const file = `${fs.mkdtempSync(`${folder}/case-`)}/test.db`;
    const db = open(file);
    try {
      db.exec(`PRAGMA synchronous = OFF; ${schema}`);
      run(db, () => open(file));
      return [name, ""];
    } catch (error) {
      return [name, inspect(error).slice(0, 2000)];
    } finally {
      db.close();
    }
  });
  return Object.fromEntries(outcomes);
}
