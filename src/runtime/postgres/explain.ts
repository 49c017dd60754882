import { messageOf, type ErrorKind, type Failure } from "../core/errors.js";

interface DriverError {
  readonly code?: unknown;
  readonly severity?: unknown;
  readonly syscall?: unknown;
}

/** By SQLSTATE, or by its class. */
const kinds: Readonly<Record<string, ErrorKind>> = {
  "23505": "unique",
  "23503": "foreignKey",
  "23001": "foreignKey", // ON DELETE RESTRICT, from PostgreSQL 18
  "23502": "notNull",
  "23514": "check",
  "40P01": "deadlock",
  "40001": "serialization",
  "57014": "timeout", // statement_timeout, or a cancel request
  "55P03": "timeout", // lock_timeout, or NOWAIT
  "08": "connection",
  "08P01": "other", // a malformed message, after which the session goes on
  "28": "connection",
  "53300": "connection",
  "57P01": "connection",
  "57P02": "connection",
  "57P03": "connection",
  "57P04": "connection",
  "57P05": "connection",
  "25P03": "connection",
  "25P04": "connection",
};

// The errors of pg and PGlite have no code.
const lostConnection =
  /connection (?:terminated|error|to server)|not queryable|timeout (?:expired|exceeded when trying to connect)|pool after calling end|closed the connection|no connection to|PGlite is clos|\b(?:SASL|SSL|TLS)\b|certificate/i;
const networkCode =
  /^(?:E(?:CONN|PIPE|TIMEDOUT|HOST|NET|NOTFOUND|AI_)|CONNECT|QUEUE_TIMEOUT|CANCEL_UNANSWERED)/;

/** Only the server's errors have a SQLSTATE; `EPIPE` merely looks like one. */
export function sqlStateOf(error: unknown): string | undefined {
  const { code, severity } = (error ?? {}) as DriverError;
  return typeof code === "string" && typeof severity === "string" ? code : undefined;
}

export function explain(error: unknown): Failure {
  const { code, severity, syscall } = (error ?? {}) as DriverError;
  const sqlState = sqlStateOf(error);
  if (sqlState !== undefined) {
    const kind = kinds[sqlState] ?? kinds[sqlState.slice(0, 2)] ?? "other";
    const endsSession = severity === "FATAL" || severity === "PANIC";
    return { kind: endsSession ? "connection" : kind, sqlState, nativeCode: sqlState };
  }
  const nativeCode = typeof code === "string" ? code : undefined;
  const message = messageOf(error);
  if (syscall !== undefined || networkCode.test(nativeCode ?? "") || lostConnection.test(message)) {
    return { kind: "connection", sqlState, nativeCode };
  }
  const timedOut = message === "Query read timeout" || nativeCode === "QUERY_TIMEOUT";
  return { kind: timedOut ? "timeout" : "other", sqlState, nativeCode };
}
