import { readFileSync } from "node:fs";
import path from "node:path";
import { compareNaturally } from "../files/paths.js";

/** golang-migrate's and sqlx's `1_x.down.sql`, Diesel's `down.sql`. */
const downFile = /(?:^|\.)down\.sql$/i;
/** Versioned, baseline, undo and repeatable migrations. */
const flywayFile = /^(?:([VBU])(\d[\d._]*?)(?:__.*)?|R__.*)\.sql$/i;
const flywayCallback =
  /^(?:before|after)(?:Each|Migrate|Clean|Undo|Info|Validate|Baseline|Repair|Repeatables|Versioned|Connect)/;

function compareVersions(a: readonly bigint[], b: readonly bigint[]): number {
  for (let at = 0; at < Math.max(a.length, b.length); at++) {
    const difference = (a[at] ?? 0n) - (b[at] ?? 0n);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}

/** By version whatever the folder, from the latest baseline on, and then the repeatable ones. */
function inFlywayOrder(files: readonly string[]): string[] {
  const read = files.map((file) => {
    const name = path.basename(file);
    const [matched, kind = "R", digits = ""] = flywayFile.exec(name) ?? [];
    return { file, name, kind: matched && kind.toUpperCase(), version: digits.split(/[._]+/).map(BigInt) };
  });
  const ofKind = (wanted: string): typeof read =>
    read
      .filter(({ kind }) => kind === wanted)
      .sort((a, b) => compareVersions(a.version, b.version) || compareNaturally(a.name, b.name));
  const baseline = ofKind("B").slice(-1);
  const versioned = ofKind("V").filter(({ version }) =>
    baseline.every((base) => compareVersions(version, base.version) > 0),
  );
  const others = read.filter(({ kind, name }) => kind === undefined && !flywayCallback.test(name));
  return [...baseline, ...versioned, ...ofKind("R"), ...others].map(({ file }) => file);
}

/** Drizzle runs what its journal lists, in that order. */
function inJournalOrder(files: readonly string[]): string[] | undefined {
  const folder = path.dirname(files[0] ?? "");
  try {
    const { entries } = JSON.parse(readFileSync(path.join(folder, "meta/_journal.json"), "utf8")) as {
      entries: { tag: string }[];
    };
    const listed = entries
      .map(({ tag }) => path.join(folder, `${tag}.sql`))
      .filter((file) => files.includes(file));
    return listed.length === 0
      ? undefined
      : [...listed, ...files.filter((file) => path.dirname(file) !== folder)];
  } catch {
    return undefined;
  }
}

/** `1_x_down.sql` undoes `1_x_up.sql`. Without that twin it is a migration like any other: `7_shut_down.sql`. */
function withoutDownFiles(files: readonly string[]): string[] {
  const names = new Set(files.map((file) => file.toLowerCase()));
  const hasTwin = (file: string): boolean =>
    /[_-]down\.sql$/i.test(file) && names.has(file.toLowerCase().replace(/down\.sql$/, "up.sql"));
  return files.filter((file) => !downFile.test(path.basename(file)) && !hasTwin(file));
}

/** Whether these look like a folder of migrations that a shell has listed, in an order of its own. */
export function areMigrationFiles(files: readonly string[]): boolean {
  const isVersioned = (name: string): boolean =>
    /^\d.*\.sql$/i.test(name) || flywayFile.test(name) || flywayCallback.test(name);
  return (
    files.length > 1 &&
    files.every(
      (file) => path.dirname(file) === path.dirname(files[0] ?? "") && isVersioned(path.basename(file)),
    )
  );
}

/** The files of one folder or glob, as their migration tool would run them on an empty database. */
export function inMigrationOrder(files: readonly string[]): string[] {
  const up = withoutDownFiles(files);
  if (up.some((file) => /^[VB]\d[\d._]*__/.test(path.basename(file)))) return inFlywayOrder(up);
  return inJournalOrder(up) ?? up;
}
