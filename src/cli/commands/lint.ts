import { count } from "../../diagnostics/render/report.js";
import { lint } from "../../project/lint.js";
import type { Flags } from "../command.js";
import { limitWarnings } from "../limit-warnings.js";
import { printReport } from "../print-report.js";

export async function run(flags: Flags): Promise<number> {
  const outcome = limitWarnings(await lint({ ...flags, cwd: process.cwd() }), flags.maxWarnings);
  const { diagnostics, fileCount, fixCount } = outcome;
  const notes = [
    ...(fixCount > 0 ? [`${count(fixCount, "problem")} fixed`] : []),
    ...(diagnostics.length === 0 ? ["clean"] : []),
  ];
  const text = notes.length === 0 ? undefined : `Linted ${count(fileCount, "file")}: ${notes.join(", ")}`;
  return printReport(outcome, { format: flags.format, text });
}
