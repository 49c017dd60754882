import { runTransaction, type TransactionOptions } from "../core/transaction.js";
import { driver, type Database, type OwnConnection, type OwnPool } from "./driver.js";
import type { PackageConnection, PackagePool } from "./package/objects.js";

export type { TransactionOptions };

/** A pool's connection, or else the connection itself. */
export type Transaction<Db extends Database> = Db extends OwnPool
  ? OwnConnection
  : Db extends PackagePool
    ? PackageConnection
    : Db;

/** Commits when `work` returns and rolls back when it throws. Inside another transaction it is a savepoint. */
export function transaction<Db extends Database, T>(
  db: Db,
  work: (tx: Transaction<Db>) => T | Promise<T>,
  options?: TransactionOptions,
): Promise<T> {
  return runTransaction(driver, db, (connection: Database) => work(connection as Transaction<Db>), options);
}
