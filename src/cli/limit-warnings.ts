import { diagnose } from "../diagnostics/diagnostic.js";
import { count } from "../diagnostics/render/report.js";
import type { Outcome } from "../project/outcome.js";

/** Adds an error where there are more warnings than `--max-warnings` allows. */
export function limitWarnings<Ended extends Outcome>(outcome: Ended, most: number | undefined): Ended {
  const warnings = outcome.diagnostics.filter(({ severity }) => severity === "warning").length;
  if (most === undefined || warnings <= most) return outcome;
  const message = `${count(warnings, "warning")}, and --max-warnings allows ${most}`;
  return {
    ...outcome,
    diagnostics: [...outcome.diagnostics, diagnose({ code: "too-many-warnings", message })],
  };
}
