import type { Diagnostic } from "../diagnostic.js";
import { printable } from "./printable.js";

const commands = { error: "error", warning: "warning", note: "notice" } as const;

function escapeData(text: string): string {
  return printable(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}

function annotation(diagnostic: Diagnostic): string {
  const { severity, code, message, hint, file, line, column, endLine, endColumn, related = [] } = diagnostic;
  // GitHub takes columns only for an annotation within one line.
  const columns = line === endLine ? { col: column, endColumn } : {};
  const properties = Object.entries({ file, line, endLine, ...columns, title: code })
    .flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${escapeProperty(String(value))}`]))
    .join(",");
  const body = [
    message,
    ...related.map((place) => `${place.file}:${place.line}:${place.column}: ${place.message}`),
    ...(hint === undefined ? [] : [hint]),
  ];
  return `::${commands[severity]} ${properties}::${escapeData(body.join("\n"))}\n`;
}

/** Workflow commands, which GitHub Actions shows as annotations. */
export function renderGithub(diagnostics: readonly Diagnostic[]): string {
  return diagnostics.map(annotation).join("");
}
