import type { Diagnostic } from "../../../src/diagnostics/diagnostic.js";
import { lintSources } from "../../../src/lint/source/lint-sources.js";
import { repositoryRoot } from "../../support/paths.js";

/** Lints texts that are not on disk. Under the repository's root, the drivers' types are at hand. */
export function lint(
  files: Record<string, string>,
  root = repositoryRoot,
  sinks: string[] = [],
): Diagnostic[] {
  return lintSources(
    Object.entries(files).map(([path, text]) => ({ path, text })),
    { root, sinks },
  );
}

export function brief(diagnostics: readonly Diagnostic[]): string[] {
  return diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`);
}
