import { withConnection, type Job } from "./connection.js";
import type { CallOptions } from "./definition.js";
import type { Driver } from "./driver.js";
import { gatherStreams, hasStreams } from "./streamed-value.js";
import { isTraced, startTrace, type Counted } from "./trace.js";

/** The bound statements of one generated function's call, and how to run them. */
export interface Task<Db, T> extends Job<Db, T> {
  /** What a trace reports of the outcome. */
  readonly counts: (outcome: T) => readonly Counted[];
}

async function performWithExtras<Db extends object, T>(
  driver: Driver<Db>,
  db: Db,
  task: Task<Db, T>,
  options: CallOptions | undefined,
): Promise<T> {
  const trace = startTrace(task.name, task.requests);
  try {
    // Streams are read before a connection is taken, since their source may need one.
    if (driver.sendsPieces?.(db) !== true)
      for (const request of task.requests.filter(hasStreams)) await gatherStreams(request);
    const outcome = await withConnection(driver, db, task, options);
    trace?.end(task.counts(outcome));
    return outcome;
  } catch (error) {
    trace?.fail(error);
    throw error;
  }
}

/** Runs a task on a connection, with its streamed arguments and its trace. */
export function perform<Db extends object, T>(
  driver: Driver<Db>,
  db: Db,
  task: Task<Db, T>,
  options: CallOptions | undefined,
): Promise<T> {
  return (isTraced() || task.requests.some(hasStreams) ? performWithExtras : withConnection)(
    driver,
    db,
    task,
    options,
  );
}
