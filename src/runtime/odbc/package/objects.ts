// The parts of the `odbc` package that are used, so that nothing depends on it.

import type { Lease } from "../../core/driver.js";
import type { Session } from "../session.js";

export interface PackageResult extends Array<Readonly<Record<string, unknown>> | unknown[]> {
  readonly count: number;
  readonly columns?: readonly {
    readonly name: string;
    readonly dataType: number;
    readonly columnSize: number;
    readonly decimalDigits: number;
  }[];
}

export interface PackageCursor {
  readonly noData: boolean;
  fetch(): Promise<PackageResult>;
  close(): Promise<void>;
}

export interface PackageConnection {
  query(sql: string): Promise<unknown>;
  setIsolationLevel(level: number): Promise<void>;
  beginTransaction(): Promise<void>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
  close(): Promise<void>;
}

/** What the package's own declarations leave out or type too narrowly. */
export interface PackageInternals {
  query(sql: string, values?: unknown[], options?: object): Promise<unknown>;
  readonly autocommit?: unknown;
  cancel?(): Promise<void>;
  /** On a pool's connection, whose `close` only hands it back. */
  nativeClose?(): Promise<void>;
}

export interface PackagePool {
  connect(): Promise<PackageConnection>;
  query(sql: string): Promise<unknown>;
}

export function isPackageConnection(db: object): db is PackageConnection {
  return "setIsolationLevel" in db && "query" in db;
}

export function isPackagePool(db: object): db is PackagePool {
  return "connect" in db && "freeConnections" in db;
}

export async function borrowFromPackage(
  pool: PackagePool,
  sessionOf: (connection: PackageConnection) => Session,
): Promise<Lease<PackageConnection>> {
  const connection = await pool.connect();
  const session = sessionOf(connection);
  async function giveBack(broken: boolean): Promise<void> {
    if (!broken && session.unsettled) await session.reset().catch(() => undefined);
    if (!broken && !session.broken) return connection.close();
    // The pool has no way to discard a connection, and would hand this one out again.
    (pool as unknown as { poolSize: number }).poolSize--;
    return (connection as PackageInternals).nativeClose?.();
  }
  return { connection, release: (broken) => void giveBack(broken).catch(() => undefined) };
}
