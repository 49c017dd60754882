import type { BeginOptions, IsolationLevel } from "./driver.js";
import { ParameterError } from "./errors.js";

export interface TransactionOptions extends BeginOptions {
  /** How often to run the whole transaction again after a deadlock or serialization failure. */
  readonly retries?: number | undefined;
}

const longestPauseMs = 1000;
const isolationLevels: readonly IsolationLevel[] = [
  "read uncommitted",
  "read committed",
  "repeatable read",
  "serializable",
];

export function checkIsolation({ isolation }: TransactionOptions): void {
  if (isolation === undefined || isolationLevels.includes(isolation)) return;
  throw new ParameterError("transaction", "isolation", `must be one of: ${isolationLevels.join(", ")}`);
}

/** Throws on an option that a savepoint cannot honour. */
export function checkNestable({ isolation, readOnly }: TransactionOptions): void {
  if (isolation === undefined && readOnly !== true) return;
  const option = isolation === undefined ? "readOnly" : "isolation";
  throw new ParameterError("transaction", option, "can only be set on the outermost transaction");
}

/** How long to wait before another attempt; random, so that rivals fall out of step. */
export function pauseMs(attempt: number): number {
  return Math.random() * Math.min(10 * 2 ** attempt, longestPauseMs);
}
