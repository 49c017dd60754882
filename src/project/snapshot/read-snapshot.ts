import { readFileSync } from "node:fs";
import path from "node:path";
import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { engineNames } from "../../engines/engine.js";
import { dialects } from "../../syntax/dialect.js";
import { dialectNames } from "../../syntax/dialect-name.js";
import { decodeText } from "../files/decode-text.js";
import { relativePath } from "../files/paths.js";
import { reasonOf } from "../files/system-error.js";
import type { Project } from "../project.js";
import { checksum } from "./digest.js";
import { snapshotName, snapshotVersion, type Entry, type Snapshot } from "./snapshot.js";

export type SnapshotRead =
  | { readonly snapshot: Snapshot; readonly problem?: undefined }
  | { readonly snapshot?: undefined; readonly problem: Diagnostic };

const rewrite = "run `sqlwright generate` where the database can be reached, and commit what it writes";

class Damage extends Error {}

function objectOf(value: unknown, what: string): Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw new Damage(`${what} is not an object`);
  return value as Record<string, unknown>;
}

/** The checksum stands in for validating a description: only sqlwright writes one that fits. */
function entryOf(name: string, value: unknown): Entry {
  const entry = objectOf(value, `the entry of \`${name}\``) as unknown as Entry;
  if (entry.checksum !== checksum(entry))
    throw new Damage(`the entry of \`${name}\` was edited or badly merged`);
  return entry;
}

function snapshotOf(stored: Record<string, unknown>): Snapshot {
  if (stored["version"] !== snapshotVersion) throw new Damage("it has no valid `version`");
  const engine = engineNames.find((name) => name === stored["engine"]);
  const settings = objectOf(stored["dialect"], "`dialect`");
  const dialect = dialectNames.find((name) => name === settings["name"]);
  if (engine === undefined || dialect === undefined) throw new Damage("it names no known engine and dialect");
  const modules = Object.entries(objectOf(stored["modules"], "`modules`")).map(([module, entries]) => {
    const named = Object.entries(objectOf(entries, `\`${module}\``));
    return [module, new Map(named.map(([name, entry]) => [name, entryOf(name, entry)]))] as const;
  });
  return { engine, dialect: { ...dialects[dialect], ...settings }, modules: new Map(modules) };
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Damage(/^<{7} /m.test(text) ? "it holds a merge conflict" : "it is not valid JSON");
  }
}

function placeOf({ root, out }: Project): { path: string } {
  return { path: relativePath(root, path.join(out, snapshotName)) };
}

/** Looks at the version alone, since a later format may differ in all the rest. */
export function newerSnapshot(text: string, project: Project): Diagnostic | undefined {
  const version = Number(/"version"\s*:\s*(\d+)/.exec(text)?.[1]);
  if (!(version > snapshotVersion)) return undefined;
  const message = `the snapshot has version ${version}, which is newer than this sqlwright reads (${snapshotVersion})`;
  return diagnose({ code: "newer-snapshot", message, hint: "upgrade sqlwright" }, placeOf(project));
}

export function readSnapshot(project: Project): SnapshotRead {
  try {
    const text = decodeText(readFileSync(path.join(project.out, snapshotName)));
    const problem = newerSnapshot(text, project);
    return problem === undefined
      ? { snapshot: snapshotOf(objectOf(parse(text), "its content")) }
      : { problem };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") {
      return {
        problem: diagnose(
          { code: "missing-snapshot", message: "there is no snapshot in the output folder", hint: rewrite },
          placeOf(project),
        ),
      };
    }
    const message = `the snapshot is damaged: ${error instanceof Damage ? error.message : reasonOf(error)}`;
    return { problem: diagnose({ code: "damaged-snapshot", message, hint: rewrite }, placeOf(project)) };
  }
}
