import { messageOf, QueryError, type ErrorKind, type Failure } from "../core/errors.js";
import { toQueryError } from "../core/failure.js";

// better-sqlite3 names a result code and `node:sqlite` numbers it. Both are reported by name.
const primaryCodes =
  `OK ERROR INTERNAL PERM ABORT BUSY LOCKED NOMEM READONLY INTERRUPT IOERR CORRUPT NOTFOUND FULL
  CANTOPEN PROTOCOL EMPTY SCHEMA TOOBIG CONSTRAINT MISMATCH MISUSE NOLFS AUTH FORMAT RANGE NOTADB`.split(
    /\s+/,
  );
const extendedCodes: Readonly<Record<string, readonly string[]>> = {
  BUSY: ["RECOVERY", "SNAPSHOT", "TIMEOUT"],
  CONSTRAINT:
    "CHECK COMMITHOOK FOREIGNKEY FUNCTION NOTNULL PRIMARYKEY TRIGGER UNIQUE VTAB ROWID PINNED DATATYPE".split(
      " ",
    ),
};

const kinds: readonly (readonly [RegExp, ErrorKind])[] = [
  [/^SQLITE_CONSTRAINT_(?:UNIQUE|PRIMARYKEY|ROWID)$/, "unique"],
  [/^SQLITE_CONSTRAINT_FOREIGNKEY$/, "foreignKey"],
  [/^SQLITE_CONSTRAINT_NOTNULL$/, "notNull"],
  [/^SQLITE_CONSTRAINT_CHECK$/, "check"],
  [/^SQLITE_BUSY_SNAPSHOT$/, "serialization"],
  [/^SQLITE_(?:BUSY|INTERRUPT)/, "timeout"],
  [/^SQLITE_LOCKED/, "deadlock"],
  [/^SQLITE_(?:CANTOPEN|NOTADB)/, "connection"],
];

function codeOf(error: unknown): string | undefined {
  const { code, errcode } = (error ?? {}) as { code?: unknown; errcode?: unknown };
  if (typeof errcode !== "number")
    return typeof code === "string" && code.startsWith("SQLITE_") ? code : undefined;
  const primary = primaryCodes[errcode & 0xff] ?? "ERROR";
  const extension = extendedCodes[primary]?.[(errcode >> 8) - 1];
  return extension === undefined ? `SQLITE_${primary}` : `SQLITE_${primary}_${extension}`;
}

function kindOf(code: string | undefined, message: string): ErrorKind {
  if (code === undefined)
    return /^(?:The )?database (?:connection )?is not open/.test(message) ? "connection" : "other";
  // ON DELETE RESTRICT is reported as a trigger's failure.
  if (message === "FOREIGN KEY constraint failed") return "foreignKey";
  return kinds.find(([pattern]) => pattern.test(code))?.[1] ?? "other";
}

function explain(error: unknown): Failure {
  const nativeCode = codeOf(error);
  return { kind: kindOf(nativeCode, messageOf(error)), sqlState: undefined, nativeCode };
}

/** Another connection holds a lock, or has written since this transaction began to read. */
export function isBusy(error: unknown): boolean {
  const { nativeCode } = error instanceof QueryError ? error : explain(error);
  return /^SQLITE_(?:BUSY|LOCKED)/.test(String(nativeCode));
}

export function failure(query: string, error: unknown, values?: readonly unknown[]): Error {
  if (messageOf(error) !== "This database connection is busy executing a query")
    return toQueryError(query, error, explain, values);
  const message =
    "better-sqlite3 does not write, or begin a transaction, while a stream is open on the same connection; finish the loop first, or allow it with `db.unsafeMode()`";
  return new QueryError(query, message, explain(error), error);
}
