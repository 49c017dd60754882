import type { CodeTable } from "./entry.js";

/** Configuration, files and the output folder. */
export const projectCodes = {
  usage: {
    severity: "error",
    summary: "The command line is not valid. `sqlwright --help` lists what it takes.",
  },
  "invalid-config": { severity: "error", summary: "The configuration or a flag is not valid." },
  "no-database": {
    severity: "error",
    summary: "There is no database to ask. Set `url`, or the variable that it names, or `schema`.",
  },
  "no-files": {
    severity: "error",
    summary: "`queries`, `schema` or a path to lint matches no file. Correct the path or glob.",
  },
  "unreadable-file": {
    severity: "error",
    summary: "A file could not be opened, is not text, or is larger than 64 MB.",
  },
  "output-conflict": {
    severity: "error",
    summary: "A file without the generated marker stands where output belongs. Move it, or change `out`.",
  },
  "unwritable-output": {
    severity: "error",
    summary: "The output folder could not be written. Correct its permissions, or change `out`.",
  },
  "stale-output": {
    severity: "error",
    summary: "A generated file is out of date or was edited. Run `sqlwright generate`.",
  },
  "missing-output": { severity: "error", summary: "A generated file is missing. Run `sqlwright generate`." },
  "orphaned-output": {
    severity: "error",
    summary: "No query needs this generated file any more. `sqlwright generate` removes it.",
  },
  "too-many-warnings": {
    severity: "error",
    summary: "There are more warnings than `--max-warnings` allows.",
  },
  "internal-error": {
    severity: "error",
    summary: "A fault in sqlwright itself. Please report it, with the stack that `SQLWRIGHT_DEBUG=1` prints.",
  },
} as const satisfies CodeTable;
