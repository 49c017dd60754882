import type { CallOptions, Column, RawResult } from "../core/definition.js";
import { ResultError } from "../core/errors.js";
import type { Outcome, Query, Timing } from "../core/query.js";
import { checkShape, readObjects, readTuples, readValue } from "../core/rows.js";

/** The part of a query that reading its result needs. */
export interface Readable {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly tuples?: boolean;
  /** For rows that are not flat. */
  readonly readRows?: typeof readObjects;
}

/** A mode: `T` is the generated function's result, which the definition's codecs make true. */
export type Fetch = <T, Db, When extends Timing>(
  db: Db,
  query: Query<Db, When>,
  params: object | undefined,
  options: CallOptions | undefined,
) => Outcome<When, T>;

export function fetcher<Extra = unknown>(
  read: (query: Readable & Extra, result: RawResult) => unknown,
): Fetch {
  return <T, Db, When extends Timing>(
    db: Db,
    query: Query<Db, When>,
    params: object | undefined,
    options: CallOptions | undefined,
  ): Outcome<When, T> =>
    query.runner.run(db, query, params, read as (query: Readable, result: RawResult) => T, options);
}

export function readMany({ name, columns, tuples, readRows }: Readable, result: RawResult): unknown[] {
  checkShape(name, columns, result.names);
  return (readRows ?? (tuples === true ? readTuples : readObjects))(name, columns, result.rows);
}

readMany.rowByRow = true as const;

function readColumn({ name, columns }: Readable, result: RawResult): unknown[] {
  checkShape(name, columns, result.names);
  const only = columns[0] as Column;
  return result.rows.map((row) => readValue(name, only, row[0]));
}

readColumn.rowByRow = true as const;

function atMostOne({ name }: Readable, items: readonly unknown[]): unknown {
  if (items.length > 1)
    throw new ResultError(name, "tooManyRows", `expected one row but got ${String(items.length)}`);
  return items.length === 0 ? null : items[0];
}

function atLeastOne({ name }: Readable, items: unknown[]): unknown[] {
  if (items.length === 0) throw new ResultError(name, "noRows", "expected a row but got none");
  return items;
}

export function readOne(query: Readable, result: RawResult): unknown {
  return atMostOne(query, readMany(query, result));
}

export function readExactlyOne(query: Readable, result: RawResult): unknown {
  return atMostOne(query, atLeastOne(query, readMany(query, result)));
}

export function readExactlyOneValue(query: Readable, result: RawResult): unknown {
  return atMostOne(query, atLeastOne(query, readColumn(query, result)));
}

export const many: Fetch = fetcher(readMany);
export const atLeastOneRow: Fetch = fetcher((query, result) => atLeastOne(query, readMany(query, result)));
export const one: Fetch = fetcher(readOne);
export const exactlyOne: Fetch = fetcher(readExactlyOne);
export const value: Fetch = fetcher((query, result) => atMostOne(query, readColumn(query, result)));
export const exactlyOneValue: Fetch = fetcher(readExactlyOneValue);
export const column: Fetch = fetcher(readColumn);
export const atLeastOneValue: Fetch = fetcher((query, result) =>
  atLeastOne(query, readColumn(query, result)),
);
