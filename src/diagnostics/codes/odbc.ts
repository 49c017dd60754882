import type { CodeTable } from "./entry.js";

/** What an ODBC driver, or the lack of a driver, can cause. */
export const odbcCodes = {
  "missing-odbc-driver": {
    severity: "error",
    summary:
      "The ODBC driver manager, the driver or the data source was not found. The hint says what to install.",
  },
  "missing-driver-package": {
    severity: "warning",
    summary: "`doctor` found no driver package for generated code to run on. Install one.",
  },
  "unsupported-by-driver": {
    severity: "error",
    summary: "The database takes the statement, but its ODBC driver cannot send it or read its result.",
  },
  "unchecked-statement": {
    severity: "warning",
    summary:
      "The ODBC driver accepts any statement until it runs, so a mistake in one would not be found while generating.",
  },
} as const satisfies CodeTable;
