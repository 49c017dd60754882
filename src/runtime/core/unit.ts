import { distrust } from "./connection.js";
import type { BeginOptions, Driver } from "./driver.js";

/** An open transaction, or a savepoint inside one. */
export interface Unit {
  readonly nested: boolean;
  commit(): Promise<void>;
  /** Never throws, so that the error which led here is the one reported. */
  rollback(): Promise<void>;
}

const depths = new WeakMap<object, number>();

/** Begins a transaction, or sets a savepoint where one is open. */
export async function openUnit<Db extends object>(
  driver: Driver<Db>,
  connection: Db,
  options: BeginOptions = {},
): Promise<Unit> {
  const nested = await driver.inTransaction(connection);
  const depth = depths.get(connection) ?? 0;
  const name = `sqlwright_${String(depth)}`;
  await (nested ? driver.savepoint(connection, name) : driver.begin(connection, options));
  depths.set(connection, depth + 1);
  return {
    nested,
    async commit(): Promise<void> {
      await (nested ? driver.releaseSavepoint(connection, name) : driver.commit(connection));
      depths.set(connection, depth);
    },
    async rollback(): Promise<void> {
      depths.set(connection, depth);
      try {
        await (nested ? driver.rollbackToSavepoint(connection, name) : driver.rollback(connection));
      } catch {
        distrust(connection);
      }
    },
  };
}

/** All or nothing, inside a caller's transaction too. The caller must have the connection to itself. */
export async function atomically<Db extends object, T>(
  driver: Driver<Db>,
  connection: Db,
  work: () => Promise<T>,
): Promise<T> {
  const unit = await openUnit(driver, connection);
  try {
    const result = await work();
    await unit.commit();
    return result;
  } catch (error) {
    await unit.rollback();
    throw error;
  }
}
