import type { CodeTable } from "./entry.js";

/** What the database, or the attempt to reach it, reports. */
export const databaseCodes = {
  "sql-error": { severity: "error", summary: "The database refused the statement; the message is its own." },
  "schema-error": { severity: "error", summary: "A statement of a schema file failed to load." },
  "application-defined": {
    severity: "error",
    allowable: true,
    summary:
      "SQLite has no such function or collation. If the application registers it, say so with `@allow application-defined` and a reason.",
  },
  "connection-failed": {
    severity: "error",
    summary: "The database could not be reached, or refused the login.",
  },
  "undeclared-result": {
    severity: "error",
    summary:
      "The columns of a call's result set cannot be learnt without running it. Declare them with `@result`.",
  },
  "wrong-direction": {
    severity: "error",
    summary: "`@param`, `@out` or `@inout` gives a parameter another direction than the routine does.",
  },
  "unclear-call": {
    severity: "error",
    summary: "A call fits several routines, or returns something other than OUT values and result sets.",
  },
} as const satisfies CodeTable;
