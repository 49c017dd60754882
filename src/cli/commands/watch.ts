import type { GenerateOutcome } from "../../project/generate.js";
import { watch } from "../../project/watch.js";
import type { Flags } from "../command.js";
import { printReport } from "../print-report.js";
import { runOptions } from "../run-options.js";
import { clearProgress } from "../terminal.js";
import { generateReport } from "./generate.js";

export async function run(flags: Flags): Promise<number> {
  const stop = new AbortController();
  // Only once, so that a second Ctrl-C ends a run that hangs.
  for (const signal of ["SIGINT", "SIGTERM"])
    process.once(signal, () => {
      stop.abort(signal);
    });

  const report = (outcome: GenerateOutcome): void => {
    const usual = generateReport(outcome, flags.format);
    const text = [usual.text ?? [], "Watching for changes"].flat().join("\n");
    printReport(outcome, { ...usual, text, compact: true });
  };
  const ending = await watch(runOptions(flags), { onNews: report, onIdle: clearProgress }, stop.signal);
  // With no listener left, the signal drops any scratch database and ends the process.
  if (ending === "busy") process.kill(process.pid, stop.signal.reason as string);
  return 0;
}
