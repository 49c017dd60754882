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
  "type-changed": {
    severity: "error",
    summary:
      "A type is no longer what the output was generated with, as after a migration. Run `sqlwright generate`.",
  },
  "missing-snapshot": {
    severity: "error",
    summary: "The output folder has no snapshot. Run `sqlwright generate` with the database.",
  },
  "damaged-snapshot": {
    severity: "error",
    summary:
      "The snapshot cannot be read, as after an edit or a merge conflict. `sqlwright generate` writes it afresh from the database.",
  },
  "newer-snapshot": { severity: "error", summary: "A later release wrote the snapshot. Upgrade sqlwright." },
  "not-in-snapshot": {
    severity: "error",
    summary:
      "Under `--offline`, a query is new or has changed since the snapshot. Run `sqlwright generate` with the database.",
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
