import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { applyLevels } from "../../diagnostics/levels.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import { lintSql, type SqlLintOptions } from "../../lint/sql/lint-sql.js";
import { listOf } from "../config/resolve-project.js";
import { readSource } from "../files/read-source.js";
import { reasonOf } from "../files/system-error.js";
import type { Project } from "../project.js";
import { findLintFiles, sourceFile } from "./find-lint-files.js";
import { fixFile } from "./fix-file.js";

/** One fix can bare another, as with two values in one string. */
const mostPasses = 10;

export function lintSqlFile(
  file: string,
  root: string,
  options: SqlLintOptions,
  fix = false,
): { diagnostics: readonly Diagnostic[]; fixed: number } {
  let fixed = 0;
  for (let pass = 0; ; pass++) {
    const { source, problem } = readSource(file, root);
    if (source === undefined) return { diagnostics: [problem], fixed };
    const { diagnostics, fixes } = lintSql(source, options);
    if (!fix || fixes.length === 0 || pass === mostPasses) return { diagnostics, fixed };
    try {
      fixed += fixFile(file, fixes);
    } catch (error) {
      const finding = {
        code: "unwritable-output",
        message: `the file could not be fixed: ${reasonOf(error)}`,
        hint: "check its permissions",
      } as const;
      return { diagnostics: [...diagnostics, diagnose(finding, source)], fixed };
    }
  }
}

export async function lintSourceFiles(
  files: readonly string[],
  { root, lint }: Project,
): Promise<Diagnostic[]> {
  if (files.length === 0) return [];
  const reads = files.map((file) => readSource(file, root));
  const { lintSources } = await import("../../lint/source/lint-sources.js");
  const found = lintSources(
    reads.flatMap(({ source }) => source ?? []),
    { root, sinks: lint.sinks ?? [] },
  );
  return [...reads.flatMap(({ problem }) => problem ?? []), ...applyLevels(found, lint.rules ?? {})];
}

export function nothingMatches(patterns: readonly string[]): SetupError {
  return new SetupError({
    code: "no-files",
    message: `no SQL, TypeScript or JavaScript file matches ${patterns.map((pattern) => `\`${pattern}\``).join(", ")}`,
    hint: "paths in the config are relative to the config file, and others to the working folder",
  });
}

/** What `lint.sources` selects; without it, every source file below the root. */
export function configuredSources({ root, lint, out }: Project): string[] {
  const { files, unmatched } = findLintFiles({ folder: root, patterns: listOf(lint.sources ?? ".") }, [out]);
  if (lint.sources !== undefined && unmatched.length > 0) throw nothingMatches(unmatched);
  return files.filter((file) => sourceFile.test(file));
}
