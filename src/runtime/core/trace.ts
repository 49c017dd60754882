import type { Request, Warning } from "./definition.js";
import { builtin, host } from "./host.js";

/** Published on the diagnostics channel `sqlwright:query` when a call ends. */
export interface QueryTrace {
  /** The generated function's name. */
  readonly name: string;
  /** Distinct statements are joined by semicolons. */
  readonly sql: string;
  readonly durationMs: number;
  /** Rows returned or changed. */
  readonly rows: number;
  readonly warnings: readonly Warning[];
  readonly error?: unknown;
  /** Only on the channel `sqlwright:query:values`: the values as they were bound. */
  readonly values?: readonly unknown[];
}

interface Channel {
  readonly hasSubscribers: boolean;
  publish(message: QueryTrace): void;
}

export interface Counted {
  readonly rowCount: number;
  readonly warnings?: readonly Warning[] | undefined;
}

const channels = builtin("node:diagnostics_channel") as { channel(name: string): Channel } | undefined;
const plain = channels?.channel("sqlwright:query");
const withValues = channels?.channel("sqlwright:query:values");

export interface Trace {
  end(results: readonly Counted[]): void;
  fail(error: unknown): void;
}

export function isTraced(): boolean {
  return plain?.hasSubscribers === true || withValues?.hasSubscribers === true;
}

/** Undefined when nobody listens. */
export function startTrace(name: string, requests: Request | readonly Request[]): Trace | undefined {
  if (!isTraced()) return undefined;
  const all = [requests].flat();
  const started = host.performance.now();
  const publish = (results: readonly Counted[], failure: { error?: unknown }): void => {
    const trace: QueryTrace = {
      name,
      sql: [...new Set(all.map((request) => request.sql))].join(";\n"),
      durationMs: host.performance.now() - started,
      rows: results.reduce((sum, result) => sum + result.rowCount, 0),
      warnings: results.flatMap((result) => result.warnings ?? []),
      ...failure,
    };
    plain?.publish(trace);
    if (withValues?.hasSubscribers === true)
      withValues.publish({ ...trace, values: all.flatMap((request) => request.values) });
  };
  return {
    end(results): void {
      publish(results, {});
    },
    fail(error): void {
      publish([], { error });
    },
  };
}
