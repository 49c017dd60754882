import { renderGithub } from "../diagnostics/render/github.js";
import { jsonDiagnostics } from "../diagnostics/render/json.js";
import { tally, type Format } from "../diagnostics/render/report.js";
import { sarifLog } from "../diagnostics/render/sarif.js";
import { renderText } from "../diagnostics/render/text.js";
import { exitStatus, type Outcome } from "../project/outcome.js";
import { clearProgress, isTerminal } from "./terminal.js";
import { version } from "./version.js";

export interface Report {
  readonly format: Format;
  /** What the command has to say in the text format, after the diagnostics. */
  readonly text?: string | undefined;
  /** What it adds to the JSON document. */
  readonly fields?: object;
  /** Each document on one line, for a command that prints many. */
  readonly compact?: boolean;
}

function printText({ diagnostics, aborted }: Outcome, text: string | undefined): void {
  if (diagnostics.length > 0) {
    const color = isTerminal(process.stderr) && !process.env["NO_COLOR"];
    const total = aborted ? "" : tally(diagnostics);
    process.stderr.write(renderText(diagnostics, color) + (total === "" ? "" : `\n${total}\n`));
  }
  if (text) process.stdout.write(`${text}\n`);
}

/** Prints how a run ended, and gives the exit status. */
export function printReport(outcome: Outcome, { format, text, fields, compact = false }: Report): number {
  const { diagnostics } = outcome;
  const json = (document: object): string => `${JSON.stringify(document, undefined, compact ? 0 : 2)}\n`;
  clearProgress();
  switch (format) {
    case "text":
      printText(outcome, text);
      break;
    case "json":
      process.stdout.write(json({ ...fields, diagnostics: jsonDiagnostics(diagnostics) }));
      break;
    case "github":
      process.stdout.write(renderGithub(diagnostics));
      break;
    case "sarif":
      process.stdout.write(json(sarifLog(diagnostics, version())));
      break;
  }
  return exitStatus(outcome);
}
