import { ParameterError } from "../core/errors.js";
import {
  checkIsolation,
  checkNestable,
  pauseMs,
  type TransactionOptions,
} from "../core/transaction-options.js";
import { isBusy } from "./explain.js";
import { checkDatabase, isInTransaction, type Database } from "./library.js";
import { atomically } from "./unit.js";

export type { TransactionOptions };

const name = "transaction";

function notSynchronous(): ParameterError {
  return new ParameterError(
    name,
    "work",
    "must not be async or return a promise, since a SQLite transaction ends when it returns; remove `async` and `await`",
  );
}

function callSynchronously<Db, T>(db: Db, work: (tx: Db) => T): T {
  const result = work(db);
  const promise = result as Partial<PromiseLike<unknown>> | null | undefined;
  if (typeof promise?.then !== "function") return result;
  // Nobody else holds the promise, and an unheard rejection ends the process.
  promise.then(undefined, () => undefined);
  throw notSynchronous();
}

function withoutWrites<T>(db: Database, work: () => T): T {
  const [setting] = db.prepare("PRAGMA query_only").all();
  if (Number(Object.values(setting as object)[0]) === 1) return work();
  db.exec("PRAGMA query_only = ON");
  try {
    return work();
  } finally {
    db.exec("PRAGMA query_only = OFF");
  }
}

/**
 * Commits when `work` returns and rolls back when it throws. Inside another transaction it is a savepoint.
 * SQLite is always serializable, which meets any `isolation`. `retries` apply while the database is busy.
 */
export function transaction<Db extends Database, T>(
  db: Db,
  work: (tx: Db) => T,
  options: TransactionOptions = {},
): T {
  checkDatabase(db);
  checkIsolation(options);
  // Refused before it starts, or its later half would run outside the transaction.
  if (Object.prototype.toString.call(work) === "[object AsyncFunction]") throw notSynchronous();
  const { readOnly = false, retries = 0 } = options;
  const call = (): T => callSynchronously(db, work);
  for (let attempt = 0; ; attempt++) {
    const unit = { nested: isInTransaction(db) === true };
    try {
      return atomically(db, name, readOnly ? "DEFERRED" : "IMMEDIATE", (outermost) => {
        unit.nested = !outermost;
        if (unit.nested) checkNestable(options);
        return readOnly ? withoutWrites(db, call) : call();
      });
    } catch (error) {
      // Inside another transaction the conflict stands until that one ends, so only the outermost retries.
      if (unit.nested || attempt >= retries || !isBusy(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs(attempt));
    }
  }
}
