import { kindOf } from "../core/codec.js";
import type { Column } from "../core/definition.js";
import { ResultError } from "../core/errors.js";
import type { RawRow } from "../core/rows.js";

/** A better-sqlite3 `Database` or a `node:sqlite` `DatabaseSync`. */
export interface Database {
  prepare(sql: string): { all(...values: never[]): unknown[]; run(...values: never[]): unknown };
  exec(sql: string): unknown;
}

/** What either library's statement may have. `node:sqlite` gained `iterate` in 22.13, and arrays in 22.16. */
export interface Statement {
  all(...values: unknown[]): unknown[];
  run(...values: unknown[]): { changes: number | bigint; lastInsertRowid: number | bigint };
  iterate?(...values: unknown[]): Iterable<unknown>;
  columns?(): { name: string }[];
  readonly reader?: boolean;
  raw?(on: boolean): unknown;
  safeIntegers?(on: boolean): unknown;
  setReturnArrays?(on: boolean): unknown;
  setReadBigInts?(on: boolean): unknown;
}

export function checkDatabase(db: unknown): void {
  const { prepare, exec } = (db ?? {}) as Partial<Database>;
  if (typeof prepare === "function" && typeof exec === "function") return;
  throw new TypeError(
    `the first argument must be a better-sqlite3 or node:sqlite database, but is ${kindOf(db)}`,
  );
}

/** Undefined on a release of `node:sqlite` that cannot say. */
export function isInTransaction(db: Database): boolean | undefined {
  const state = db as { inTransaction?: boolean; isTransaction?: boolean; isOpen?: boolean };
  // `node:sqlite` throws when it is asked after closing.
  return state.inTransaction ?? (state.isOpen === false ? false : state.isTransaction);
}

/** Some releases of `node:sqlite` read text only as far as a U+0000, so on those none is written. */
export function checkReadable(db: Database, values: readonly unknown[]): void {
  if (!values.some((value) => typeof value === "string" && value.includes("\0"))) return;
  const [row] = db.prepare("SELECT char(0)").all();
  if (Object.values(row as object)[0] === "")
    throw new Error(
      "a parameter holds U+0000, where this release of node:sqlite would cut it when it is read",
    );
}

export function columnNames(statement: Statement): string[] | undefined {
  return statement.reader === false ? [] : statement.columns?.().map(({ name }) => name);
}

/** Overrides whatever defaults the application gave its connection. Returns whether rows will be arrays. */
export function configure(statement: Statement, needsBigints: boolean): boolean {
  statement.safeIntegers?.(needsBigints);
  // Without it, `node:sqlite` refuses a large integer before its column is known.
  statement.setReadBigInts?.(true);
  if (statement.reader === true) statement.raw?.(true);
  statement.setReturnArrays?.(true);
  return statement.raw !== undefined || statement.setReturnArrays !== undefined;
}

/** The keys of a row that came as an object, in the order of `columns`. An object puts keys like `1` first. */
export function keysInOrder(query: string, columns: readonly Column[], row: object): string[] {
  const keys = Object.keys(row);
  if (keys.length !== columns.length || !/^\d+$/.test(keys[0] ?? "")) return keys;
  const unnamed = keys.filter((key) => !columns.some(({ name }) => name === key));
  if (unnamed.length > 1) {
    throw new ResultError(query, "shape", "before Node 22.16, a column that is only a number needs an alias");
  }
  return columns.map(({ name }) => (keys.includes(name) ? name : (unnamed[0] ?? "")));
}

export function valuesOf(row: unknown, keys: readonly string[]): RawRow {
  return keys.map((key) => (row as Readonly<Record<string, unknown>>)[key]);
}
