import type { Column, RawResult, Request } from "../core/definition.js";
import type { Lease } from "../core/driver.js";
import { host } from "../core/host.js";

export interface Statement {
  readonly sql: string;
  /** Each is text or null. */
  readonly values: readonly unknown[];
  /** It may stay prepared on the connection. */
  readonly prepare: boolean;
  /** What it should give, for a library that respells the names. */
  readonly columns?: readonly Column[] | undefined;
  readonly takeRows?: Request["takeRows"];
}

export interface Result extends RawResult {
  /** The server's command tag, or at least its first word. */
  readonly command: string;
}

/** For a library that must be the one to set a savepoint. The last two act on the latest. */
export interface Savepoints {
  set(): Promise<void>;
  release(): Promise<void>;
  rollBack(): Promise<void>;
}

/** One connection of a client library. Values come back as the server's text. */
export interface Session {
  /** Runs statements in order, and stops at the first that fails. Several need an open transaction. */
  run(statements: readonly Statement[]): Promise<Result[]>;
  inTransaction(): boolean | Promise<boolean>;
  cancel(): Promise<void>;
  readonly savepoints?: Savepoints | undefined;
}

/** A client library. Each method gives undefined for an object that is not its own. */
export interface Library<Connection> {
  borrow?(db: object, lone: boolean): Promise<Lease<Connection>> | undefined;
  session(connection: object): Session | undefined;
}

/** A statement of the runtime's own, which is not worth keeping prepared. */
export function command(sql: string): Statement {
  return { sql, values: [], prepare: false };
}

export function hasMethods(value: object, ...names: string[]): boolean {
  return names.every((name) => typeof (value as Record<string, unknown>)[name] === "function");
}

/** `run` for a library that cannot pipeline. */
export async function oneByOne(
  statements: readonly Statement[],
  run: (statement: Statement) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const statement of statements) results.push(await run(statement));
  return results;
}

/** The server ignores a cancel request that overtakes its statement, so it is repeated after each of these. */
export const cancelPausesMs: readonly number[] = [50, 200, 1000, 2000];

export function settlesWithin(work: Promise<unknown>, waitMs: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = host.setTimeout(() => {
      resolve(false);
    }, waitMs);
    const settled = (): void => {
      host.clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}
