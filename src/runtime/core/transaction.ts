import { failureOn, giveBack, takeTurn } from "./connection.js";
import type { Driver } from "./driver.js";
import { QueryError } from "./errors.js";
import { builtin, host } from "./host.js";
import { Locks } from "./lock.js";
import { checkIsolation, checkNestable, pauseMs, type TransactionOptions } from "./transaction-options.js";
import { openUnit } from "./unit.js";

export type { TransactionOptions };

const name = "transaction";

/** A `transaction` call that is under way. */
interface Scope {
  readonly connection: object;
  readonly parent: Scope | undefined;
  open: boolean;
}

interface Context {
  getStore(): Scope | undefined;
  run<T>(scope: Scope, work: () => T): T;
  disable(): void;
}

// The asynchronous context tells a transaction inside another, which nests, from one beside it, which waits.
const hooks = builtin("node:async_hooks") as { AsyncLocalStorage: new () => Context } | undefined;
const context = hooks && new hooks.AsyncLocalStorage();
const scopeLocks = new Locks();
let openScopes = 0;

function enclosingScope(connection: object): Scope | undefined {
  let scope = context?.getStore();
  while (scope !== undefined && !(scope.open && scope.connection === connection)) scope = scope.parent;
  return scope;
}

async function inScope<T>(connection: object, work: () => Promise<T>): Promise<T> {
  if (context === undefined) return work();
  const scope: Scope = { connection, parent: context.getStore(), open: true };
  openScopes++;
  const unlock = await scopeLocks.take(enclosingScope(connection) ?? connection);
  try {
    return await context.run(scope, work);
  } finally {
    scope.open = false;
    unlock();
    // Tracking contexts slows every promise in the process, so it stops with the last transaction.
    if (--openScopes === 0) context.disable();
  }
}

async function transact<Db extends object, T>(
  driver: Driver<Db>,
  connection: Db,
  work: (connection: Db) => T | Promise<T>,
  options: TransactionOptions,
  opened: { outermost: boolean },
): Promise<T> {
  async function inTurn<R>(step: () => Promise<R>): Promise<R> {
    const turn = await takeTurn(connection);
    try {
      return await step();
    } catch (error) {
      throw failureOn(driver, connection, name, error);
    } finally {
      turn.release(false);
    }
  }
  const unit = await inTurn(() => openUnit(driver, connection, options));
  opened.outermost = !unit.nested;
  try {
    if (unit.nested) checkNestable(options);
    const result = await work(connection);
    await inTurn(() => unit.commit());
    return result;
  } catch (error) {
    await inTurn(() => unit.rollback());
    throw error;
  }
}

async function transactWithRetries<Db extends object, T>(
  driver: Driver<Db>,
  connection: Db,
  work: (connection: Db) => T | Promise<T>,
  options: TransactionOptions,
): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    const opened = { outermost: false };
    try {
      return await transact(driver, connection, work, options, opened);
    } catch (error) {
      // Inside another transaction the conflict stands until that one ends, so only the outermost retries.
      if (!opened.outermost || attempt >= (options.retries ?? 0) || !isConflict(driver, error)) throw error;
      await new Promise<void>((resolve) => host.setTimeout(resolve, pauseMs(attempt)));
    }
  }
}

/** The application's own driver calls inside the transaction throw the driver's errors. */
function isConflict<Db extends object>(driver: Driver<Db>, error: unknown): boolean {
  const { kind } = error instanceof QueryError ? error : driver.explain(error);
  return kind === "deadlock" || kind === "serialization";
}

/** Commits when `work` returns and rolls back when it throws. Inside another transaction it is a savepoint. */
export async function runTransaction<Db extends object, T>(
  driver: Driver<Db>,
  db: Db,
  work: (connection: Db) => T | Promise<T>,
  options: TransactionOptions = {},
): Promise<T> {
  checkIsolation(options);
  const lease = await driver.borrow(db)?.catch((error: unknown) => {
    throw failureOn(driver, undefined, name, error);
  });
  const connection = lease?.connection ?? db;
  try {
    return await inScope(connection, () => transactWithRetries(driver, connection, work, options));
  } finally {
    if (lease !== undefined) giveBack(lease);
  }
}
