import { kindOf } from "../core/codec.js";
import type { Driver, Lease } from "../core/driver.js";
import { explain } from "./explain.js";
import {
  borrowFromPackage,
  isPackageConnection,
  isPackagePool,
  type PackageConnection,
  type PackagePool,
} from "./package/objects.js";
import { PackageSession } from "./package/session.js";
import type { Session } from "./session.js";

/** A connection from the generated `connect`, or from a pool of the generated `createPool`. */
export interface OwnConnection {
  /** For the runtime. Throws once the connection is closed. */
  sqlwrightSession(): Session;
}

export interface OwnPool {
  /** For the runtime. */
  sqlwrightLease(): Promise<Lease<OwnConnection>>;
}

/** A connection or pool: from the generated `connect` or `createPool`, or of the `odbc` package. */
export type Database = OwnConnection | OwnPool | PackageConnection | PackagePool;

/** For a query that the `odbc` package would get wrong. The compiler's message shows the reason. */
export type DatabaseExceptOdbcPackage<Reason extends string> =
  OwnConnection | OwnPool | ((PackageConnection | PackagePool) & Readonly<Record<Reason, never>>);

const packageSessions = new WeakMap<object, Session>();

export function sessionOf(connection: Database): Session {
  if ("sqlwrightSession" in connection) return connection.sqlwrightSession();
  const session = packageSessions.get(connection) ?? new PackageSession(connection as PackageConnection);
  packageSessions.set(connection, session);
  return session;
}

function borrow(db: unknown): Promise<Lease<Database>> | undefined {
  if (typeof db === "object" && db !== null) {
    if ("sqlwrightLease" in db) return (db as OwnPool).sqlwrightLease();
    if ("sqlwrightSession" in db || isPackageConnection(db)) return undefined;
    if (isPackagePool(db)) return borrowFromPackage(db, sessionOf);
  }
  const got = db instanceof Promise ? "a promise; await it first" : kindOf(db);
  throw new TypeError(`the first argument must be an ODBC connection or pool, but is ${got}`);
}

export const driver: Driver<Database> = {
  sendsPieces: (db: unknown) =>
    typeof db === "object" && db !== null && ("sqlwrightLease" in db || "sqlwrightSession" in db),
  borrow,
  execute: (connection, request) => sessionOf(connection).execute(request),
  executeBatch: (connection, requests) => sessionOf(connection).executeAll(requests),
  cancel: async (connection) => sessionOf(connection).cancel(),
  limit(connection, timeoutMs) {
    sessionOf(connection).limit?.(timeoutMs);
  },
  explain,

  inTransaction: (connection) => sessionOf(connection).inTransaction,
  begin: (connection, options) => sessionOf(connection).begin(options),
  commit: (connection) => sessionOf(connection).commit(),
  rollback: (connection) => sessionOf(connection).rollback(),
  savepoint: (connection, name) => sessionOf(connection).savepoint("set", name),
  releaseSavepoint: (connection, name) => sessionOf(connection).savepoint("release", name),
  rollbackToSavepoint: (connection, name) => sessionOf(connection).savepoint("undo", name),
};
