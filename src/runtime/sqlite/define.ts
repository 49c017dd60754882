import { bind } from "../core/bind.js";
import { checkOptions } from "../core/deadline.js";
import type { RawResult, Request } from "../core/definition.js";
import { definer, type Runner } from "../core/query.js";
import { startTrace } from "../core/trace.js";
import { failure } from "./explain.js";
import type { Database } from "./library.js";
import { watchLimits } from "./limits.js";
import { withPrepared, type Prepared } from "./prepared.js";
import { isWrite, verbOf } from "./statement-text.js";
import { atomically } from "./unit.js";

export type { Database };

function executePrepared(prepared: Prepared, values: readonly unknown[]): RawResult {
  return prepared.execute(values);
}

function execute(db: Database, request: Request): RawResult {
  try {
    return withPrepared(db, request, executePrepared);
  } catch (error) {
    throw failure(request.definition.name, error, request.values);
  }
}

const runner: Runner<Database, "sync"> = {
  run(db, query, params, read, options) {
    const request = bind(query, params);
    if (options !== undefined) checkOptions(query.name, options);
    const trace = startTrace(query.name, request);
    let result: RawResult;
    try {
      result = execute(db, request);
    } catch (error) {
      trace?.fail(error);
      throw error;
    }
    trace?.end([result]);
    return read(query, result);
  },

  runAll(db, name, plan, read, options) {
    const checkLimits = watchLimits(name, options);
    const requests = plan();
    if (requests.length === 0) return read([]);
    const trace = startTrace(name, requests);
    const results: RawResult[] = [];
    const locking = requests.some(({ sql }) => isWrite(verbOf(sql))) ? "IMMEDIATE" : "DEFERRED";
    try {
      const outcome = atomically(db, name, locking, () => {
        for (const request of requests) {
          results.push(execute(db, request));
          checkLimits?.();
        }
        return read(results);
      });
      trace?.end(results);
      return outcome;
    } catch (error) {
      trace?.fail(error);
      throw error;
    }
  },
};

export const define = definer(runner);
