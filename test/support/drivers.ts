import { createRequire } from "node:module";
import path from "node:path";
import type BetterSqlite3 from "better-sqlite3";
import { repositoryRoot } from "./paths.js";

const requireDriver = createRequire(path.join(repositoryRoot, "test/drivers/package.json"));

export function loadBetterSqlite3(): typeof BetterSqlite3 {
  return requireDriver("better-sqlite3");
}

/** Untyped, because the package and its declarations are absent where it cannot compile. */
export function loadOdbc(): any {
  return requireDriver("odbc");
}
