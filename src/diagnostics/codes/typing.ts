import type { CodeTable } from "./entry.js";

/** Giving a described query its TypeScript signature. */
export const typingCodes = {
  "untyped-parameter": {
    severity: "error",
    summary: "Neither the database nor the context gives a parameter its type. Declare it with `@param`.",
  },
} as const satisfies CodeTable;
