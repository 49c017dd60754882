import { lstatSync, readFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { isGenerated } from "../../emit/marker.js";
import { emitSupport } from "../../emit/support.js";
import { decodeText } from "../files/decode-text.js";
import { compareText, relativePath } from "../files/paths.js";
import type { Compilation } from "../pipeline.js";
import type { Project } from "../project.js";

export interface Change {
  /** Relative to the output folder. */
  readonly path: string;
  readonly text: string;
  /** What the file holds now, if it exists. */
  readonly previous: string | undefined;
}

/** How the output folder differs from what the queries give. Paths are relative to it. */
export interface OutputPlan {
  readonly changes: readonly Change[];
  readonly orphans: readonly string[];
  /** Paths that output needs and that something of the user's holds. */
  readonly conflicts: readonly string[];
}

/** Line ends are normalised, so a CRLF checkout is not stale. What exists but cannot be read is empty. */
export function readOutput(out: string, file: string): string | undefined {
  const absolute = path.join(out, file);
  // Asked first, since another run may create the file between the two steps.
  if (!exists(absolute)) return undefined;
  try {
    return decodeText(readFileSync(absolute));
  } catch {
    return exists(absolute) ? "" : undefined;
  }
}

function exists(file: string): boolean {
  try {
    lstatSync(file);
    return true;
  } catch {
    return false;
  }
}

function findOrphans(out: string, wanted: ReadonlySet<string>): string[] {
  const unwanted = globSync("**/*.ts", { cwd: out, followSymbolicLinks: false, ignore: "**/node_modules/**" })
    .filter((file) => !wanted.has(file) && isGenerated(readOutput(out, file) ?? ""))
    .sort(compareText);
  // A folder below with an index and a runtime of its own is another project's output.
  const nested = unwanted
    .filter((file) => file.endsWith("/index.ts"))
    .map((file) => `${path.posix.dirname(file)}/`)
    .filter((folder) => unwanted.some((file) => file.startsWith(`${folder}runtime/`)));
  return unwanted.filter((file) => !nested.some((folder) => file.startsWith(folder)));
}

export function planOutput({ project: { out }, options, files, failed }: Compilation): OutputPlan {
  const nothing = { changes: [], orphans: [], conflicts: [] };
  if (options === undefined) return nothing;
  const kept = failed.flatMap((file) => {
    const text = readOutput(out, file);
    return text !== undefined && isGenerated(text) ? [{ path: file, text }] : [];
  });
  const emitted = files.flatMap((file) => file.module ?? []);
  if (emitted.length === 0 && failed.length > 0) return nothing;

  const modules = [...emitted, ...kept].sort((a, b) => compareText(a.path, b.path));
  const wanted = [...modules, ...emitSupport(modules, options)];
  const differing = wanted
    .map((file) => ({ ...file, previous: readOutput(out, file.path) }))
    .filter(({ text, previous }) => text !== previous);
  const isOurs = ({ previous }: Change): boolean => previous === undefined || isGenerated(previous);
  return {
    changes: differing.filter(isOurs),
    orphans: findOrphans(out, new Set(wanted.map((file) => file.path))),
    conflicts: differing.filter((change) => !isOurs(change)).map((change) => change.path),
  };
}

/** An output file's path as diagnostics give it. */
export function outputPath({ root, out }: Project, file: string): string {
  return relativePath(root, path.join(out, file)) || ".";
}

export function conflictDiagnostics({ conflicts }: OutputPlan, project: Project): Diagnostic[] {
  return conflicts.map((file) =>
    diagnose(
      {
        code: "output-conflict",
        message: `\`${file}\` in the output folder lacks the generated marker, so it is not overwritten`,
        hint: "move or delete it, or choose another `out`",
      },
      { path: outputPath(project, file) },
    ),
  );
}
