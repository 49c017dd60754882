import { messageOf } from "../core/errors.js";
import { failure } from "./explain.js";
import { checkDatabase, isInTransaction, type Database } from "./library.js";

/** IMMEDIATE waits for the write lock at the start. A transaction that has read first may be refused it at once. */
export type Locking = "IMMEDIATE" | "DEFERRED";

/** Savepoints of one name nest: each command means the latest. */
const savepoint = "SAVEPOINT sqlwright";

/** The databases on which `atomically` is at work, the innermost last. */
const atWork: Database[] = [];

/** After `RAISE(ROLLBACK)`, `OR ROLLBACK` or a full disk, what follows would be committed on its own. */
export function checkNotRolledBack(db: Database): void {
  if (atWork.length > 0 && atWork.includes(db) && isInTransaction(db) === false)
    throw new Error(
      "the transaction has ended: SQLite rolled back after an earlier failure, or a statement committed",
    );
}

/** Returns whether a transaction was begun; inside one, a savepoint is set. */
function open(db: Database, locking: Locking): boolean {
  checkDatabase(db);
  checkNotRolledBack(db);
  if (isInTransaction(db) !== true) {
    try {
      db.exec(`BEGIN ${locking}`);
      return true;
    } catch (error) {
      if (!messageOf(error).includes("within a transaction")) throw error;
    }
  }
  db.exec(savepoint);
  return false;
}

function undo(db: Database, outermost: boolean): void {
  try {
    db.exec(outermost ? "ROLLBACK" : `ROLLBACK TO ${savepoint}; RELEASE ${savepoint}`);
  } catch {
    // Some failures make SQLite roll back by itself, and the failure is the one to report.
  }
}

/** All or nothing, inside a caller's transaction too. What `work` throws passes through unchanged. */
export function atomically<T>(
  db: Database,
  name: string,
  locking: Locking,
  work: (outermost: boolean) => T,
): T {
  function step<R>(command: () => R): R {
    try {
      return command();
    } catch (error) {
      throw failure(name, error);
    }
  }
  const outermost = step(() => open(db, locking));
  atWork.push(db);
  try {
    const result = work(outermost);
    step(() => {
      checkNotRolledBack(db);
      db.exec(outermost ? "COMMIT" : `RELEASE ${savepoint}`);
    });
    return result;
  } catch (error) {
    undo(db, outermost);
    throw error;
  } finally {
    atWork.pop();
  }
}
