import type { ErrorKind } from "../../core/errors.js";

export interface DiagnosticRecord {
  readonly sqlState: string;
  readonly nativeCode: number;
  readonly message: string;
}

/** A failed ODBC call, with every record that the driver gave. It is the `cause` of a `QueryError`. */
export class OdbcError extends Error {
  override readonly name = "OdbcError";
  /** The record that says what failed comes first. */
  readonly records: readonly DiagnosticRecord[];
  readonly sqlState: string;
  readonly nativeCode: number;
  /** Set by whoever knows the database that it came from. */
  kind: ErrorKind | undefined;

  constructor(records: readonly DiagnosticRecord[], options?: { cause: unknown }) {
    const isWarning = ({ sqlState }: DiagnosticRecord): boolean => /^0[01]/.test(sqlState);
    const ordered = [...records.filter((record) => !isWarning(record)), ...records.filter(isWarning)];
    super([...new Set(ordered.map(({ message }) => message.trim()))].join("; "), options);
    this.records = ordered;
    this.sqlState = ordered[0]?.sqlState ?? "HY000";
    this.nativeCode = ordered[0]?.nativeCode ?? 0;
  }

  /** A failure that the runtime finds by itself. */
  static of(sqlState: string, message: string, cause?: unknown): OdbcError {
    return new OdbcError([{ sqlState, nativeCode: 0, message }], cause === undefined ? undefined : { cause });
  }
}
