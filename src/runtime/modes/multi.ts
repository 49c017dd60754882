import { bind } from "../core/bind.js";
import type { CallOptions, RawResult } from "../core/definition.js";
import type { Outcome, Query, Timing } from "../core/query.js";
import { readExec } from "./exec.js";
import { readMany } from "./fetch.js";

/** Each statement gives its rows, or what `:exec` would. */
export function multi<T, Db, When extends Timing>(
  db: Db,
  statements: readonly [Query<Db, When>, ...Query<Db, When>[]],
  params: object | undefined,
  options: CallOptions | undefined,
): Outcome<When, T> {
  const [{ runner, name }] = statements;
  const read = (results: readonly RawResult[]): T =>
    statements.map((query, index) =>
      (query.columns.length > 0 ? readMany : readExec)(query, results[index] as RawResult),
    ) as T;
  return runner.runAll(db, name, () => statements.map((query) => bind(query, params)), read, options);
}
