import type { CodeTable } from "./entry.js";

/** The lint of TypeScript and JavaScript. */
export const sourceLintCodes = {} as const satisfies CodeTable;
