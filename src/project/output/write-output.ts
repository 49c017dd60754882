import { readdirSync, rmdirSync, unlinkSync } from "node:fs";
import path from "node:path";
import { diagnose } from "../../diagnostics/diagnostic.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import { replaceFile } from "../files/replace-file.js";
import { reasonOf } from "../files/system-error.js";
import { throwIfAny } from "../outcome.js";
import type { Project } from "../project.js";
import { conflictDiagnostics, outputPath, type OutputPlan } from "./plan-output.js";

function removeFile(file: string, out: string): void {
  unlinkSync(file);
  let folder = path.dirname(file);
  for (; folder !== out && readdirSync(folder).length === 0; folder = path.dirname(folder)) rmdirSync(folder);
}

export function writeOutput(plan: OutputPlan, project: Project): void {
  throwIfAny(conflictDiagnostics(plan, project));
  const attempt = (file: string, action: (absolute: string) => void): void => {
    try {
      action(path.join(project.out, file));
    } catch (error) {
      const message = `the output could not be written: ${reasonOf(error)}`;
      const hint = "`out` must be a folder that you may write to";
      throw new SetupError(
        diagnose({ code: "unwritable-output", message, hint }, { path: outputPath(project, file) }),
      );
    }
  };
  // Orphans go first: where case does not count, `Pets.ts` and its successor `pets.ts` are one file.
  for (const orphan of plan.orphans)
    attempt(orphan, (file) => {
      removeFile(file, project.out);
    });
  for (const change of plan.changes)
    attempt(change.path, (file) => {
      replaceFile(file, change.text);
    });
}
