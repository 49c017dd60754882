import { hasErrors } from "../../diagnostics/diagnostic.js";
import { count } from "../../diagnostics/render/report.js";
import { check } from "../../project/check.js";
import type { Flags } from "../command.js";
import { limitWarnings } from "../limit-warnings.js";
import { printReport } from "../print-report.js";
import { runOptions } from "../run-options.js";
import { tuneV8 } from "../tune-v8.js";

export async function run(flags: Flags): Promise<number> {
  tuneV8();
  const outcome = limitWarnings(await check(runOptions(flags)), flags.maxWarnings);
  const passed = `Checked ${count(outcome.queryCount, "query", "queries")}: the output is up to date`;
  return printReport(outcome, {
    format: flags.format,
    text: hasErrors(outcome.diagnostics) ? undefined : passed,
  });
}
