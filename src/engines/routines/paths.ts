import type { Select } from "./scope.js";
import type { CreatedTables } from "./created-tables.js";

/** One statement that may give a set its rows. */
export interface Source {
  /** With `doubt`, only a draft, whose columns are offered to the user. */
  readonly select?: Select | undefined;
  readonly tables?: CreatedTables;
  /** Why its columns cannot be known. */
  readonly doubt?: string;
}

/** One result set: its rows come from any of the sources. */
export interface Slot {
  readonly sources: readonly Source[];
  readonly name?: string | undefined;
  /** The WITH RETURN cursor, since closing it takes the set back. */
  readonly cursor?: string;
}

/** What has happened on some ways through a routine. Ways that differ only in their sources are one path. */
export interface Path {
  readonly sent: readonly Slot[];
  /** Which cursor a variable stands for, by its id; by default the one that has that id. */
  readonly handles: ReadonlyMap<string, string>;
  readonly opened: ReadonlyMap<string, readonly Source[]>;
  /** An error was handled, and no set was sent since. */
  readonly failed: boolean;
  /** It has passed through an error handler. */
  readonly handled?: boolean;
  /** Why the number of sets cannot be known. */
  readonly doubt?: string | undefined;
}

export const startingPath: Path = { sent: [], handles: new Map(), opened: new Map(), failed: false };

const maxPaths = 200;

export function union(first: readonly Source[] = [], second: readonly Source[] = []): readonly Source[] {
  return first === second ? first : [...new Set([...first, ...second])];
}

function join(first: Path, second: Path): Path {
  const opened = new Map(first.opened);
  for (const [handle, sources] of second.opened) opened.set(handle, union(opened.get(handle), sources));
  const sent = first.sent.map((slot, at) => ({
    ...slot,
    sources: union(slot.sources, second.sent[at]?.sources),
    name: slot.name === second.sent[at]?.name ? slot.name : undefined,
  }));
  return { ...first, sent, opened, doubt: first.doubt ?? second.doubt };
}

/** Joins the paths of one outline, which keeps a run of IFs from multiplying them. */
export function joinPaths(paths: readonly Path[]): Path[] {
  const byOutline = new Map<string, Path>();
  for (const path of new Set(paths)) {
    const outline = JSON.stringify([
      path.failed,
      path.handled,
      path.sent.map(({ cursor }) => cursor),
      [...path.handles].sort(),
    ]);
    const known = byOutline.get(outline);
    byOutline.set(outline, known === undefined ? path : join(known, path));
  }
  const joined = [...byOutline.values()];
  if (joined.length <= maxPaths) return joined;
  const doubt = "it has too many branches to follow";
  return joined.slice(0, maxPaths / 10).map((path) => ({ ...path, failed: false, doubt }));
}

export function send(path: Path, slot: Slot): Path {
  return { ...path, sent: [...path.sent, slot], failed: false };
}

export function doubted(path: Path, doubt: string): Path {
  return { ...path, doubt: path.doubt ?? doubt };
}

export function handleOf(path: Path, variable: string): string {
  return path.handles.get(variable) ?? variable;
}

export function sourcesOf(path: Path, variable: string): readonly Source[] {
  return path.opened.get(handleOf(path, variable)) ?? [];
}

export function withSources(path: Path, variable: string, sources: readonly Source[]): Path {
  return { ...path, opened: new Map(path.opened).set(handleOf(path, variable), sources) };
}

export function withHandle(path: Path, variable: string, handle: string): Path {
  if (handleOf(path, variable) === handle) return path;
  return { ...path, handles: new Map(path.handles).set(variable, handle) };
}

export function mostSent(paths: readonly Path[]): number {
  return Math.max(0, ...paths.map(({ sent }) => sent.length));
}
