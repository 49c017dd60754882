import type { RawResult } from "../core/definition.js";
import type { Lease } from "../core/driver.js";

export interface Statement {
  readonly sql: string;
  /** Each is text or null. */
  readonly values: readonly unknown[];
  /** It may stay prepared on the connection. */
  readonly prepare: boolean;
}

export interface Result extends RawResult {
  /** The server's command tag, or at least its first word. */
  readonly command: string;
}

/** One connection of a client library. Values come back as the server's text. */
export interface Session {
  /** Runs statements in order, and stops at the first that fails. Several need an open transaction. */
  run(statements: readonly Statement[]): Promise<Result[]>;
  inTransaction(): boolean | Promise<boolean>;
  cancel(): Promise<void>;
}

/** A client library. Each method gives undefined for an object that is not its own. */
export interface Library<Connection> {
  borrow?(db: object): Promise<Lease<Connection>> | undefined;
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
