import type { CodeTable } from "./entry.js";

/** Configuration, files and the output folder. */
export const projectCodes = {
  "invalid-config": { severity: "error", summary: "The configuration or a flag is not valid." },
} as const satisfies CodeTable;
