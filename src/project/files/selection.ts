import path from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { ancestors, compareNaturally, isWithin, statOf } from "./paths.js";

/** Files, folders and globs, relative to `folder`. A pattern that starts with `!` leaves files out. */
export interface Selection {
  readonly folder: string;
  readonly patterns: readonly string[];
}

/** A pattern's fixed part, which is absolute, and the glob below it. One file has no glob. */
export interface Target {
  readonly path: string;
  readonly glob: string | undefined;
  /** The pattern names a folder, and `glob` stands for its SQL files. */
  readonly folder?: true;
}

const sqlInAnyCase = ".[sS][qQ][lL]";

function targetOf(folder: string, pattern: string): Target {
  // What exists is taken literally, so that a name may hold brackets.
  const literal = path.resolve(folder, pattern);
  const stats = statOf(literal);
  if (stats?.isDirectory()) return { path: literal, glob: `**/*${sqlInAnyCase}`, folder: true };

  const segments = pattern.replaceAll(path.sep, "/").replace(/\/+$/, "").split("/");
  const prefix = (length: number): string =>
    path.resolve(folder, [...segments.slice(0, length), "."].join("/"));
  const fixed = segments.findIndex(
    (segment, index) => segment !== "" && isDynamicPattern(segment) && !statOf(prefix(index + 1)),
  );
  if (stats !== undefined || fixed === -1) return { path: literal, glob: undefined };
  return { path: prefix(fixed), glob: segments.slice(fixed).join("/") };
}

function filesOf({ path: fixed, glob }: Target): string[] {
  if (glob === undefined) return statOf(fixed) ? [fixed] : [];
  // A glob that names no extension means the SQL files in or below what it matches.
  const patterns = /\.[^*/]+$/.test(glob) ? [glob.replace(/\.sql$/i, sqlInAnyCase)] : [glob, `${glob}/**`];
  return globSync(patterns, { cwd: fixed, expandDirectories: false, ignore: "**/node_modules/**" })
    .filter((file) => patterns.length === 1 || /\.sql$/i.test(file))
    .sort(compareNaturally)
    .map((file) => path.resolve(fixed, file));
}

function included({ patterns }: Selection): string[] {
  return patterns.filter((pattern) => !pattern.startsWith("!"));
}

export function targetsOf(selection: Selection): Target[] {
  return included(selection).map((pattern) => targetOf(selection.folder, pattern));
}

export interface Selected {
  /** Absolute; in the order of the patterns, and in natural order within each. */
  readonly files: readonly string[];
  /** The patterns that match nothing. */
  readonly unmatched: readonly string[];
}

/** `arrange` may reorder and thin out what one folder or glob matches. A file that is named stays. */
export function select(selection: Selection, arrange = (files: string[]): string[] => files): Selected {
  const match = (pattern: string): string[] => filesOf(targetOf(selection.folder, pattern));
  const excluded = new Set(
    selection.patterns.flatMap((text) => (text.startsWith("!") ? match(text.slice(1)) : [])),
  );
  const matches = included(selection).map((pattern) => {
    const target = targetOf(selection.folder, pattern);
    return { pattern, files: target.glob === undefined ? filesOf(target) : arrange(filesOf(target)) };
  });
  return {
    files: [...new Set(matches.flatMap(({ files }) => files))].filter((file) => !excluded.has(file)),
    unmatched: matches.filter(({ files }) => files.length === 0).map(({ pattern }) => pattern),
  };
}

/** The deepest folder that holds all that the patterns could match, whichever files exist today. */
export function baseFolder(selection: Selection): string {
  const folders = targetsOf(selection).map((target) =>
    target.glob === undefined ? path.dirname(target.path) : target.path,
  );
  const candidates = ancestors(folders[0] ?? selection.folder);
  return candidates.find((base) => folders.every((folder) => isWithin(base, folder))) ?? selection.folder;
}
