import { codes, type Code, type Severity } from "./codes.js";
import type { CodeEntry } from "./codes/entry.js";
import { sourceLintCodes } from "./codes/source-lint.js";
import { sqlLintCodes } from "./codes/sql-lint.js";
import type { Diagnostic } from "./diagnostic.js";

export type Level = Severity | "off";

/** What the config's `lint.rules` sets. */
export type Levels = Readonly<Partial<Record<string, Level>>>;

/** The codes whose level can be set. A file that cannot be read must never pass as clean. */
export const ruleCodes: readonly string[] = [
  "interpolation",
  "quoted-placeholder",
  "placeholder-as-identifier",
  "mixed-markers",
  "unused-directive",
  ...Object.keys(sqlLintCodes),
  ...Object.keys(sourceLintCodes).filter((code) => code !== "unparsable-source"),
];

export function levelOf(code: Code, levels: Levels): Level {
  const entry: CodeEntry = codes[code];
  return levels[code] ?? (entry.offByDefault ? "off" : entry.severity);
}

export function applyLevels(diagnostics: readonly Diagnostic[], levels: Levels): Diagnostic[] {
  return diagnostics.flatMap((diagnostic) => {
    if (!ruleCodes.includes(diagnostic.code)) return diagnostic;
    const severity = levelOf(diagnostic.code, levels);
    return severity === "off" ? [] : { ...diagnostic, severity };
  });
}
