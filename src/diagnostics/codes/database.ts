import type { CodeTable } from "./entry.js";

/** What the database, or the attempt to reach it, reports. */
export const databaseCodes = {
  "sql-error": { severity: "error", summary: "The database refused the statement; the message is its own." },
  "schema-error": { severity: "error", summary: "A statement of a schema file failed to load." },
  "connection-failed": {
    severity: "error",
    summary: "The database could not be reached, or refused the login.",
  },
} as const satisfies CodeTable;
