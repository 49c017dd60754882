import { existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { diagnose } from "../../diagnostics/diagnostic.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import { draftIn, isDraft, replaceFile } from "../files/replace-file.js";
import { reasonOf } from "../files/system-error.js";
import { throwIfAny } from "../outcome.js";
import type { Project } from "../project.js";
import { conflictDiagnostics, outputPath, type OutputPlan } from "./plan-output.js";

const fullCodes = ["ENOSPC", "EDQUOT", "EFBIG"];

function removeFile(file: string, out: string): void {
  rmSync(file, { force: true });
  try {
    for (let folder = path.dirname(file); folder !== out; folder = path.dirname(folder)) rmdirSync(folder);
  } catch {
    // The first folder that holds something stays.
  }
}

/** Those of a run that was killed. A run that is still alive writes its own again. */
function removeDrafts(out: string): void {
  try {
    for (const name of readdirSync(out).filter(isDraft)) rmSync(path.join(out, name), { force: true });
  } catch {
    // There is no folder yet, or it is read-only; neither matters unless something has to be written.
  }
}

function publish(draft: string, file: string, text: string): void {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    renameSync(draft, file);
  } catch {
    // Another run took the draft for a leftover, or a link leads to another disk.
    replaceFile(file, text);
  }
}

function unwritable(error: unknown, shownPath: string): SetupError {
  const message = `the output could not be written: ${reasonOf(error)}`;
  const hint = fullCodes.includes((error as NodeJS.ErrnoException).code ?? "")
    ? "make room on the disk, or raise the quota"
    : "`out` must be a folder that you may write to";
  return new SetupError(diagnose({ code: "unwritable-output", message, hint }, { path: shownPath }));
}

/** Everything is drafted before anything is replaced, so that a full disk leaves the old output whole. */
export function writeOutput(plan: OutputPlan, project: Project): void {
  throwIfAny(conflictDiagnostics(plan, project));
  const { out } = project;
  const attempt = (file: string, action: (absolute: string) => void): void => {
    try {
      action(path.join(out, file));
    } catch (error) {
      throw unwritable(error, outputPath(project, file));
    }
  };
  const changes = plan.changes.map((change) => ({ ...change, draft: draftIn(out) }));
  removeDrafts(out);
  try {
    for (const { path: file, text, draft } of changes)
      attempt(file, () => {
        mkdirSync(out, { recursive: true });
        writeFileSync(draft, text);
      });
    // Orphans go first: where case does not count, `Pets.ts` and its successor `pets.ts` are one file.
    for (const orphan of plan.orphans)
      attempt(orphan, (file) => {
        removeFile(file, out);
      });
    for (const change of changes)
      attempt(change.path, (file) => {
        publish(change.draft, file, change.text);
      });
  } finally {
    for (const { draft } of changes) if (existsSync(draft)) rmSync(draft, { force: true });
  }
}
