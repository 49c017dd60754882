import { bind } from "../core/bind.js";
import type { CallOptions, Definition } from "../core/definition.js";
import { startTrace } from "../core/trace.js";
import { readMany, type Readable } from "../modes/fetch.js";
import { failure } from "./explain.js";
import type { Database } from "./library.js";
import { watchLimits } from "./limits.js";
import { withPrepared, type Prepared } from "./prepared.js";

/** Nothing runs until the first row is asked for, and leaving the loop ends the statement. */
export function* stream<Row>(
  db: Database,
  query: Definition & Readable,
  params: object | undefined,
  options: CallOptions | undefined,
): Generator<Row, void, undefined> {
  const request = bind(query, params);
  const checkLimits = watchLimits(query.name, options);
  let trace = startTrace(query.name, request);
  let held: Prepared | undefined;
  let names: readonly string[] | undefined;
  let rowCount = 0;
  try {
    const [prepared, rows] = withPrepared(
      db,
      request,
      (found, values) => [found, found.iterate(values)] as const,
    );
    held = prepared;
    prepared.busy = true;
    for (const row of rows) {
      checkLimits?.();
      const result = prepared.resultOf([row], names);
      names = result.names;
      rowCount++;
      yield readMany(query, result)[0] as Row;
    }
  } catch (error) {
    const thrown = failure(query.name, error, request.values);
    trace?.fail(thrown);
    trace = undefined;
    throw thrown;
  } finally {
    if (held !== undefined) held.busy = false;
    trace?.end([{ rowCount }]);
  }
}
