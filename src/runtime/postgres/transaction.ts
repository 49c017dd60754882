import { runTransaction, type TransactionOptions } from "../core/transaction.js";
import { driver, type Database } from "./driver.js";

export type { TransactionOptions };

/** A pool's client or reserved `sql`, or else the connection itself. Two signatures are needed to match pg's overloads. */
export type Transaction<Db extends Database> = Db extends {
  readonly totalCount: number;
  connect(): Promise<infer Client extends Database>;
  connect(callback: never): unknown;
}
  ? Client
  : Db extends { reserve(): Promise<infer Reserved extends Database> }
    ? Reserved
    : Db;

/** Commits when `work` returns and rolls back when it throws. Inside another transaction it is a savepoint. */
export function transaction<Db extends Database, T>(
  db: Db,
  work: (tx: Transaction<Db>) => T | Promise<T>,
  options?: TransactionOptions,
): Promise<T> {
  return runTransaction(driver, db, (connection: Database) => work(connection as Transaction<Db>), options);
}
