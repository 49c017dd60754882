import path from "node:path";
import { globSync } from "tinyglobby";
import { compareText, isWithin, statOf } from "../files/paths.js";
import { targetsOf, type Selection, type Target } from "../files/selection.js";

export const sqlFile = /\.sql$/i;
export const sourceFile = /\.[cm]?[jt]sx?$/i;

/** Compiled or foreign code. A folder of these names is still read when it is named itself. */
const skipped = ["**/node_modules/**", "**/dist/**", "**/coverage/**", "**/*.min.js", "**/*.d.{ts,mts,cts}"];

function filesOf({ path: fixed, glob, folder }: Target, out: readonly string[]): string[] {
  if (glob === undefined)
    return statOf(fixed) && (sqlFile.test(fixed) || sourceFile.test(fixed)) ? [fixed] : [];
  const patterns = folder ? ["**/*"] : [glob, `${glob}/**`];
  const isOutput = (file: string): boolean =>
    !sqlFile.test(file) && out.some((each) => isWithin(each, file) && !isWithin(each, fixed));
  return globSync(patterns, { cwd: fixed, expandDirectories: false, ignore: skipped })
    .map((file) => path.resolve(fixed, file))
    .filter((file) => (sqlFile.test(file) || sourceFile.test(file)) && !isOutput(file));
}

/** The SQL, TypeScript and JavaScript files of a selection, outside the folders of generated code. */
export function findLintFiles(
  { folder, patterns }: Selection,
  out: readonly string[],
): { files: string[]; unmatched: string[] } {
  const match = (pattern: string): string[] =>
    targetsOf({ folder, patterns: [pattern] }).flatMap((target) => filesOf(target, out));
  const excluded = new Set(
    patterns.flatMap((pattern) => (pattern.startsWith("!") ? match(pattern.slice(1)) : [])),
  );
  const matches = patterns
    .filter((pattern) => !pattern.startsWith("!"))
    .map((pattern) => ({ pattern, files: match(pattern) }));
  return {
    files: [...new Set(matches.flatMap(({ files }) => files))]
      .filter((file) => !excluded.has(file))
      .sort(compareText),
    unmatched: matches.filter(({ files }) => files.length === 0).map(({ pattern }) => pattern),
  };
}
