import { lintCompilation } from "./lint/lint-compilation.js";
import type { Outcome } from "./outcome.js";
import { planOutput } from "./output/plan-output.js";
import { staleDiagnostics } from "./output/stale-output.js";
import { checkSnapshot } from "./snapshot/check-snapshot.js";
import { runOnce, type RunOptions } from "./workspace.js";

export interface CheckOutcome extends Outcome {
  readonly queryCount: number;
}

/** Reports what `generate` would report, all that it would change, and what the lint finds. Writes nothing. */
export async function check(options: RunOptions): Promise<CheckOutcome> {
  let queryCount = 0;
  const scanned = new Set<string>();
  const outcome = await runOnce(options, (workspace) =>
    workspace.run(async (compilation) => {
      for (const file of compilation.files) queryCount += file.signatures.length;
      const stale = staleDiagnostics(planOutput(compilation), compilation.project);
      return [...stale, ...checkSnapshot(compilation), ...(await lintCompilation(compilation, scanned))];
    }),
  );
  return { ...outcome, queryCount };
}
