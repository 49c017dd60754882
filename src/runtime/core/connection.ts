import { deadlineFor, type Deadline } from "./deadline.js";
import type { CallOptions, Request } from "./definition.js";
import type { Driver, Lease } from "./driver.js";
import { QueryError } from "./errors.js";
import { toQueryError } from "./failure.js";
import { Locks } from "./lock.js";

const statementLocks = new Locks();
const inDoubt = new WeakSet<object>();

/** Notes that a connection's state is unknown, as after a failed rollback, so that no pool gets it back. */
export function distrust(connection: object): void {
  inDoubt.add(connection);
}

export function giveBack<Db extends object>(lease: Lease<Db>): void {
  lease.release(inDoubt.has(lease.connection));
}

/** Waits for a connection's turn: the runtime runs one thing at a time on each. */
export function takeTurn<Db extends object>(connection: Db): Lease<Db> | Promise<Lease<Db>> {
  const unlock = statementLocks.take(connection);
  return typeof unlock === "function"
    ? { connection, release: unlock }
    : unlock.then((release) => ({ connection, release }));
}

/** Gives up waiting at the deadline; the lease is handed back whenever it comes. */
export function leaseBy<Db extends object>(
  pending: Lease<Db> | Promise<Lease<Db>>,
  deadline: Deadline | undefined,
): Lease<Db> | Promise<Lease<Db>> {
  if (deadline === undefined || "connection" in pending) return pending;
  return new Promise((resolve, reject) => {
    deadline.onStop = reject;
    if (deadline.error !== undefined) reject(deadline.error);
    pending.then((lease) => {
      if (deadline.error === undefined) resolve(lease);
      else giveBack(lease);
    }, reject);
  });
}

/** Cancels `work` on the server at the deadline. Work that finishes all the same keeps its result. */
export async function cancellable<Db extends object, T>(
  driver: Driver<Db>,
  connection: Db,
  deadline: Deadline,
  work: () => Promise<T>,
): Promise<T> {
  if (deadline.error !== undefined) throw deadline.error;
  const stopping: { error?: QueryError; sent?: Promise<void> } = {};
  deadline.onStop = (error): void => {
    stopping.error = error;
    stopping.sent = driver.cancel(connection).catch(() => {
      distrust(connection);
    });
  };
  driver.limit?.(connection, deadline.timeoutMs);
  try {
    return await work();
  } catch (error) {
    if (stopping.error === undefined) throw error;
    if (driver.explain(error).kind === "connection") distrust(connection);
    throw stopping.error;
  } finally {
    deadline.onStop = undefined;
    driver.limit?.(connection, undefined);
    // A cancel still on its way would hit the next statement.
    await stopping.sent;
  }
}

/** Wraps a driver's error, and keeps a connection that it broke out of the pool. */
export function failureOn<Db extends object>(
  driver: Driver<Db>,
  connection: Db | undefined,
  query: string,
  error: unknown,
  values?: readonly unknown[],
): Error {
  const failure = toQueryError(query, error, (thrown) => driver.explain(thrown), values);
  if (connection !== undefined && failure instanceof QueryError && failure.kind === "connection")
    distrust(connection);
  return failure;
}

export interface Job<Db, T> {
  /** The generated function's name. */
  readonly name: string;
  /** Their values are kept out of an error's message. */
  readonly requests: readonly Request[];
  /** It is one statement, and nothing else. */
  readonly lone?: boolean;
  readonly work: (connection: Db, deadline: Deadline | undefined) => Promise<T>;
}

/** Runs a job with a connection to itself: one borrowed from the pool, or the user's own in its turn. */
export async function withConnection<Db extends object, T>(
  driver: Driver<Db>,
  db: Db,
  job: Job<Db, T>,
  options: CallOptions | undefined,
): Promise<T> {
  const deadline = deadlineFor(job.name, options);
  let lease: Lease<Db> | undefined;
  try {
    const lone = job.lone === true && deadline === undefined;
    const pending = leaseBy(driver.borrow(db, lone) ?? takeTurn(db), deadline);
    lease = "connection" in pending ? pending : await pending;
    const { connection } = lease;
    if (deadline === undefined) return await job.work(connection, undefined);
    return await cancellable(driver, connection, deadline, () => job.work(connection, deadline));
  } catch (error) {
    throw failureOn(
      driver,
      lease?.connection,
      job.name,
      error,
      job.requests.flatMap((request) => request.values),
    );
  } finally {
    deadline?.dispose();
    if (lease !== undefined) giveBack(lease);
  }
}
