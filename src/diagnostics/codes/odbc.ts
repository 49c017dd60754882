import type { CodeTable } from "./entry.js";

/** What only an ODBC driver can cause. */
export const odbcCodes = {} as const satisfies CodeTable;
