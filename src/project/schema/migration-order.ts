import { readFileSync } from "node:fs";
import path from "node:path";
import { compareNaturally } from "../files/paths.js";

/** golang-migrate's and sqlx's `1_x.down.sql`, Diesel's `down.sql`. */
const downFile = /(?:^|[._-])down\.sql$/i;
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

/** The files of one folder or glob, as their migration tool would run them on an empty database. */
export function inMigrationOrder(files: readonly string[]): string[] {
  const up = files.filter((file) => !downFile.test(path.basename(file)));
  if (up.some((file) => /^[VB]\d[\d._]*__/.test(path.basename(file)))) return inFlywayOrder(up);
  return inJournalOrder(up) ?? up;
}
