import { hasErrors } from "../../diagnostics/diagnostic.js";
import { count, type Format } from "../../diagnostics/render/report.js";
import { generate, type GenerateOutcome } from "../../project/generate.js";
import type { Flags } from "../command.js";
import { printReport, type Report } from "../print-report.js";
import { runOptions } from "../run-options.js";
import { tuneV8 } from "../tune-v8.js";

function summary({ diagnostics, queryCount, written, removed }: GenerateOutcome): string | undefined {
  const changes = [
    ...(written.length > 0 ? [`${count(written.length, "file")} written`] : []),
    ...(removed.length > 0 ? [`${count(removed.length, "file")} removed`] : []),
  ];
  if (changes.length === 0 && hasErrors(diagnostics)) return undefined;
  return `Generated ${count(queryCount, "query", "queries")}: ${changes.join(", ") || "already up to date"}`;
}

export function generateReport(outcome: GenerateOutcome, format: Format): Report {
  return { format, text: summary(outcome), fields: { written: outcome.written, removed: outcome.removed } };
}

export async function run(flags: Flags): Promise<number> {
  tuneV8();
  const outcome = await generate(runOptions(flags));
  return printReport(outcome, generateReport(outcome, flags.format));
}
