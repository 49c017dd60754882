import path from "node:path";
import { relativePath } from "./files/paths.js";
import type { Outcome } from "./outcome.js";
import { planOutput } from "./output/plan-output.js";
import { writeOutput } from "./output/write-output.js";
import { planSnapshot } from "./snapshot/plan-snapshot.js";
import { runOnce, type RunOptions, type Workspace } from "./workspace.js";

export interface GenerateOutcome extends Outcome {
  /** How many queries have their function in the output. */
  readonly queryCount: number;
  readonly written: readonly string[];
  readonly removed: readonly string[];
}

export async function generateIn(workspace: Workspace): Promise<GenerateOutcome> {
  let queryCount = 0;
  const written: string[] = [];
  const removed: string[] = [];
  const outcome = await workspace.run((compilation) => {
    const { project, files } = compilation;
    const code = planOutput(compilation);
    const plan = { ...code, changes: [...code.changes, ...planSnapshot(compilation)] };
    writeOutput(plan, project);
    const shown = (file: string): string => relativePath(workspace.options.cwd, path.join(project.out, file));
    written.push(...plan.changes.map((change) => shown(change.path)));
    removed.push(...plan.orphans.map(shown));
    for (const file of files) if (file.module !== undefined) queryCount += file.signatures.length;
    return [];
  });
  return { ...outcome, queryCount, written, removed };
}

export function generate(options: RunOptions): Promise<GenerateOutcome> {
  return runOnce(options, generateIn);
}
