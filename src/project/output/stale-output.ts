import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { statOf } from "../files/paths.js";
import type { Project } from "../project.js";
import { conflictDiagnostics, outputPath, type Change, type OutputPlan } from "./plan-output.js";

const hint = "run `sqlwright generate`";

function changeDiagnostic({ path: file, text, previous }: Change, project: Project): Diagnostic {
  const path = outputPath(project, file);
  if (previous === undefined) {
    return diagnose(
      { code: "missing-output", message: `\`${file}\` has not been generated`, hint },
      { path },
    );
  }
  let start = 0;
  while (previous[start] === text[start]) start++;
  const lineEnd = previous.indexOf("\n", start);
  return diagnose(
    {
      code: "stale-output",
      message: `\`${file}\` is out of date or was edited; it first differs here`,
      hint,
    },
    { path, text: previous },
    { start, end: lineEnd === -1 ? previous.length : lineEnd },
  );
}

export function staleDiagnostics(plan: OutputPlan, project: Project): Diagnostic[] {
  if (plan.changes.length > 0 && statOf(project.out) === undefined) {
    const message = "the output folder is missing";
    return [diagnose({ code: "missing-output", message, hint }, { path: outputPath(project, "") })];
  }
  return [
    ...conflictDiagnostics(plan, project),
    ...plan.changes.map((change) => changeDiagnostic(change, project)),
    ...plan.orphans.map((file) =>
      diagnose(
        {
          code: "orphaned-output",
          message: `no query needs \`${file}\` any more`,
          hint: `${hint} to remove it`,
        },
        { path: outputPath(project, file) },
      ),
    ),
  ];
}
