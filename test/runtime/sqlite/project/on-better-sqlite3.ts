import Database from "better-sqlite3";
import { queries } from "./generated/index.ts";
import { runCases } from "./run.ts";

export const run = (folder: string, schema: string, meddle: boolean) =>
  runCases(folder, schema, (file) => new Database(file, { timeout: 0 }).defaultSafeIntegers(meddle));

export const takesItsType = (db: Database.Database): string[] => queries.names(db);
