import { checkOptions, stopped } from "../core/deadline.js";
import type { CallOptions } from "../core/definition.js";
import { host } from "../core/host.js";

/**
 * Neither library can interrupt a statement, and no timer fires while one runs. So `signal` and `timeoutMs`
 * are checked now, and by the function returned, which is called between statements and between rows.
 */
export function watchLimits(query: string, options: CallOptions | undefined): (() => void) | undefined {
  if (options === undefined) return undefined;
  checkOptions(query, options);
  const { timeoutMs } = options;
  const started = host.performance.now();
  return () => {
    checkOptions(query, options);
    if (timeoutMs !== undefined && host.performance.now() - started > timeoutMs)
      throw stopped(query, `timed out after ${String(timeoutMs)} ms`, undefined);
  };
}
