import type { RawResult, Request } from "./definition.js";
import type { Failure } from "./errors.js";

export type IsolationLevel = "read uncommitted" | "read committed" | "repeatable read" | "serializable";

export interface BeginOptions {
  /** One of the four levels; checked before a driver sees it. */
  readonly isolation?: IsolationLevel | undefined;
  readonly readOnly?: boolean | undefined;
}

export interface Lease<Db> {
  readonly connection: Db;
  /** A broken connection is closed rather than reused. Never throws. */
  release(broken: boolean): void;
}

/**
 * An asynchronous database behind the runtime. `Db` is any object that a user may pass. Except in
 * `borrow` and `cancel`, it is a single connection that nothing else in the runtime is using.
 * Methods throw the driver's own errors, and `explain` reads them.
 */
export interface Driver<Db extends object> {
  /** It sends a `StreamedValue` piece by piece. For any other, the runtime gathers the stream first. */
  sendsPieces?(db: Db): boolean;
  /**
   * Takes a connection from a pool; undefined when `db` is itself a connection.
   * A `lone` statement will not be cancelled, so it may share its connection.
   */
  borrow(db: Db, lone?: boolean): Promise<Lease<Db>> | undefined;
  execute(connection: Db, request: Request): Promise<RawResult>;
  /** Runs requests in order, faster than one at a time. Always called inside a transaction. */
  executeBatch?(connection: Db, requests: readonly Request[]): Promise<RawResult[]>;
  /** Asks the server to stop what `connection` is running, and settles once that can no longer hit a later statement. */
  cancel(connection: Db): Promise<void>;
  /** Told a call's `timeoutMs` before it runs and undefined afterwards, for a driver with a timeout of its own. */
  limit?(connection: Db, timeoutMs: number | undefined): void;
  explain(error: unknown): Failure;

  /** Also true inside a transaction that the application began by itself. */
  inTransaction(connection: Db): boolean | Promise<boolean>;
  begin(connection: Db, options: BeginOptions): Promise<void>;
  /** Throws where the server rolled back instead. */
  commit(connection: Db): Promise<void>;
  rollback(connection: Db): Promise<void>;
  savepoint(connection: Db, name: string): Promise<void>;
  releaseSavepoint(connection: Db, name: string): Promise<void>;
  /** Undoes the work since the savepoint, and forgets the savepoint. */
  rollbackToSavepoint(connection: Db, name: string): Promise<void>;
}
