import type { CodeTable } from "./entry.js";

/** The lint of TypeScript and JavaScript. */
export const sourceLintCodes = {
  "sql-injection": {
    severity: "error",
    summary:
      "TypeScript or JavaScript pastes a value into SQL text that is then run. Bind it as a parameter; choose a name or a keyword from a constant table.",
  },
  "spliced-number": {
    severity: "warning",
    summary:
      "A number is pasted into SQL text. Only its type keeps it from being any text, so bind it as a parameter.",
  },
  "unparsable-source": {
    severity: "error",
    summary: "A TypeScript or JavaScript file could not be parsed or analysed, so it was not checked.",
  },
} as const satisfies CodeTable;
