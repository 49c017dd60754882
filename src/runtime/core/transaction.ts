import { failureOn, giveBack, takeTurn } from "./connection.js";
import type { BeginOptions, Driver, IsolationLevel } from "./driver.js";
import { ParameterError } from "./errors.js";
import { builtin } from "./host.js";
import { Locks } from "./lock.js";
import { openUnit } from "./unit.js";

export type TransactionOptions = BeginOptions;

const name = "transaction";
const isolationLevels: readonly IsolationLevel[] = [
  "read uncommitted",
  "read committed",
  "repeatable read",
  "serializable",
];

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
  try {
    if (unit.nested && (options.isolation !== undefined || options.readOnly === true)) {
      const option = options.isolation === undefined ? "readOnly" : "isolation";
      throw new ParameterError(name, option, "can only be set on the outermost transaction");
    }
    const result = await work(connection);
    await inTurn(() => unit.commit());
    return result;
  } catch (error) {
    await inTurn(() => unit.rollback());
    throw error;
  }
}

/** Commits when `work` returns and rolls back when it throws. Inside another transaction it is a savepoint. */
export async function runTransaction<Db extends object, T>(
  driver: Driver<Db>,
  db: Db,
  work: (connection: Db) => T | Promise<T>,
  options: TransactionOptions = {},
): Promise<T> {
  if (options.isolation !== undefined && !isolationLevels.includes(options.isolation)) {
    throw new ParameterError(name, "isolation", `must be one of: ${isolationLevels.join(", ")}`);
  }
  const lease = await driver.borrow(db)?.catch((error: unknown) => {
    throw failureOn(driver, undefined, name, error);
  });
  const connection = lease?.connection ?? db;
  try {
    return await inScope(connection, () => transact(driver, connection, work, options));
  } finally {
    if (lease !== undefined) giveBack(lease);
  }
}
