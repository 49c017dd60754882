import { init } from "../../project/init.js";
import type { Flags } from "../command.js";
import { printReport } from "../print-report.js";

export async function run(flags: Flags): Promise<number> {
  const outcome = await init({ ...flags, cwd: process.cwd() });
  const { from, written, notes, aborted } = outcome;
  const lines = [
    ...(from === undefined ? [] : [`Converted ${from}`]),
    `Wrote ${written.join(", ")}`,
    ...notes,
    "Next: npx sqlwright generate",
  ];
  return printReport(outcome, {
    format: flags.format,
    text: aborted ? undefined : lines.join("\n"),
    fields: { from, written, notes },
  });
}
