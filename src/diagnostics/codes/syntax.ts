import type { CodeTable } from "./entry.js";

/** Reading query files. */
export const syntaxCodes = {
  interpolation: {
    severity: "error",
    summary: "A value would be pasted into the SQL text. Write a `:name` placeholder.",
  },
} as const satisfies CodeTable;
