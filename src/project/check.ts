import type { Outcome } from "./outcome.js";
import { planOutput } from "./output/plan-output.js";
import { staleDiagnostics } from "./output/stale-output.js";
import { runOnce, type RunOptions } from "./workspace.js";

export interface CheckOutcome extends Outcome {
  readonly queryCount: number;
}

/** Reports what `generate` would report, and all that it would change. Writes nothing. */
export async function check(options: RunOptions): Promise<CheckOutcome> {
  let queryCount = 0;
  const outcome = await runOnce(options, (workspace) =>
    workspace.run((compilation) => {
      for (const file of compilation.files) queryCount += file.signatures.length;
      return staleDiagnostics(planOutput(compilation), compilation.project);
    }),
  );
  return { ...outcome, queryCount };
}
