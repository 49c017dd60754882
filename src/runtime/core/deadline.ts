import type { CallOptions } from "./definition.js";
import { ParameterError, QueryError } from "./errors.js";
import { host } from "./host.js";

const longestTimerMs = 2 ** 31 - 1;

export function stopped(query: string, message: string, cause: unknown): QueryError {
  return new QueryError(
    query,
    message,
    { kind: "timeout", sqlState: undefined, nativeCode: undefined },
    cause,
  );
}

/** Throws where a call must not start: its signal has fired, or its timeout is no duration. */
export function checkOptions(query: string, { signal, timeoutMs }: CallOptions): void {
  if (timeoutMs !== undefined && !(timeoutMs > 0)) {
    throw new ParameterError(query, "timeoutMs", "must be a number above 0");
  }
  if (signal?.aborted === true) throw stopped(query, "was aborted", signal.reason);
}

/** Watches a call's `signal` and `timeoutMs`. */
export class Deadline {
  /** Set once the call is to stop. */
  error: QueryError | undefined;
  /** Called when that happens; each stage of a call puts its own way of stopping here. */
  onStop: ((error: QueryError) => void) | undefined;
  readonly dispose: () => void;
  readonly timeoutMs: number | undefined;

  constructor(query: string, options: CallOptions) {
    checkOptions(query, options);
    const { signal, timeoutMs } = options;
    this.timeoutMs = timeoutMs;
    const stop = (message: string, cause: unknown): void => {
      if (this.error !== undefined) return;
      this.error = stopped(query, message, cause);
      this.onStop?.(this.error);
    };
    const abort = (): void => {
      stop("was aborted", signal?.reason);
    };
    const expire = (): void => {
      stop(`timed out after ${String(timeoutMs)} ms`, undefined);
    };
    const timer =
      timeoutMs === undefined || timeoutMs > longestTimerMs ? undefined : host.setTimeout(expire, timeoutMs);
    signal?.addEventListener("abort", abort);
    this.dispose = (): void => {
      host.clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    };
  }
}

export function deadlineFor(query: string, options: CallOptions | undefined): Deadline | undefined {
  return options?.signal === undefined && options?.timeoutMs === undefined
    ? undefined
    : new Deadline(query, options);
}
