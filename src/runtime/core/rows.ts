import { compileReader, type RowReader } from "./compiled-reader.js";
import type { Column } from "./definition.js";
import { messageOf, ResultError } from "./errors.js";

export type RawRow = readonly unknown[];

const regenerate = "The database has changed since this code was generated; run `sqlwright generate`.";
const plainName = /^[\p{L}_][\p{L}\p{N}_$#]*$/u;

function isSameColumn(column: Column, name: string | undefined, declared: boolean): boolean {
  if (name === column.name || column.unnamed === true) return true;
  if (name === undefined) return false;
  // Virtuoso calls a column `ALIAS.NAME` where its table has an alias.
  if (name.endsWith(`.${column.name}`)) return true;
  // A name in `@result` cannot be compared with one that the server made up for an expression.
  return name.toLowerCase() === column.name.toLowerCase() || (declared && !plainName.test(name));
}

/** Throws unless the result has the expected columns, so that no value lands under a wrong key. */
export function checkShape(
  query: string,
  columns: readonly Column[],
  names: readonly string[],
  declared = false,
): void {
  let same = names.length === columns.length;
  for (let index = 0; same && index < columns.length; index++) {
    same = isSameColumn(columns[index] as Column, names[index], declared);
  }
  if (same) return;
  const expected = columns.map((column) => column.name || column.key).join(", ");
  const advice = declared ? "Check the query's `@result` lines, and run `sqlwright generate`." : regenerate;
  throw new ResultError(
    query,
    "shape",
    `expected the columns (${expected}) but got (${names.join(", ")}). ${advice}`,
  );
}

export function readValue(query: string, column: Column, raw: unknown): unknown {
  if (raw === null) {
    if (column.nullable === true) return null;
    throw new ResultError(
      query,
      "value",
      `column "${column.name || column.key}" is NULL, but its type says it never is`,
    );
  }
  try {
    return column.type.decode(raw);
  } catch (cause) {
    const message = `column "${column.name || column.key}" (${column.sqlType}): ${messageOf(cause)}`;
    throw new ResultError(query, "value", message, { cause });
  }
}

/** Compiling a reader pays only for a query that has given this many rows. */
const rowsBeforeCompiling = 500;

interface Reading {
  /** Rows are copies of it, so they share a hidden class and `__proto__` is an ordinary key. */
  readonly blank: Record<string, unknown>;
  rowsRead: number;
  compiled: RowReader | undefined;
}

const readings = new WeakMap<readonly Column[], Reading>();

function readingOf(columns: readonly Column[], rowCount: number): Reading {
  let reading = readings.get(columns);
  if (reading === undefined) {
    const blank = Object.fromEntries(columns.map((column) => [column.key, null]));
    readings.set(columns, (reading = { blank, rowsRead: 0, compiled: undefined }));
  }
  if (reading.rowsRead < rowsBeforeCompiling && (reading.rowsRead += rowCount) >= rowsBeforeCompiling)
    reading.compiled = compileReader(columns);
  return reading;
}

export function readObjects(query: string, columns: readonly Column[], rows: readonly RawRow[]): unknown[] {
  const { blank, compiled } = readingOf(columns, rows.length);
  try {
    if (compiled !== undefined) return rows.map(compiled);
  } catch {
    // The loop below fails too, and names the column.
  }
  return rows.map((raw) => {
    const row = { ...blank };
    for (let index = 0; index < columns.length; index++) {
      const column = columns[index] as Column;
      row[column.key] = readValue(query, column, raw[index]);
    }
    return row;
  });
}

export function readTuples(query: string, columns: readonly Column[], rows: readonly RawRow[]): unknown[] {
  return rows.map((raw) => columns.map((column, index) => readValue(query, column, raw[index])));
}
