import { bind } from "../core/bind.js";
import type { CallOptions, RawResult } from "../core/definition.js";
import { ParameterError } from "../core/errors.js";
import type { Outcome, Query, Timing } from "../core/query.js";
import { readExec } from "./exec.js";
import { readExactlyOne, readMany, readOne, type Readable } from "./fetch.js";

/** A mode that takes an array of arguments. */
export type Batch = <T, Db, When extends Timing>(
  db: Db,
  query: Query<Db, When>,
  items: readonly object[],
  options: CallOptions | undefined,
) => Outcome<When, T>;

export function checkItems(query: string, items: readonly object[]): readonly object[] {
  const given: unknown = items;
  if (Array.isArray(given)) return items;
  throw new ParameterError(query, "items", "must be an array");
}

/** Runs `work` for one item, and has an error name that item. */
export function forItem<T>(index: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ParameterError)) throw error;
    throw new ParameterError(error.query, `[${String(index)}].${error.parameter}`, error.problem, {
      cause: error.cause,
    });
  }
}

function batcher(read: (query: Readable, result: RawResult) => unknown): Batch {
  return <T, Db, When extends Timing>(
    db: Db,
    query: Query<Db, When>,
    items: readonly object[],
    options: CallOptions | undefined,
  ): Outcome<When, T> =>
    query.runner.runAll(
      db,
      query.name,
      () =>
        Array.from(checkItems(query.name, items), (item, index) => forItem(index, () => bind(query, item))),
      (results) => results.map((result) => read(query, result)) as T,
      options,
    );
}

export const batchExec: Batch = batcher(readExec);
export const batchOne: Batch = batcher(readOne);
export const batchExactlyOne: Batch = batcher(readExactlyOne);
export const batchMany: Batch = batcher(readMany);
