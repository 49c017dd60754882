import picocolors from "picocolors";
import type { Diagnostic, Location } from "../diagnostic.js";
import { excerptOf } from "./excerpt.js";
import { printable } from "./printable.js";

type Colors = ReturnType<typeof picocolors.createColors>;
type Paint = (text: string) => string;

const severityColors = { error: "red", warning: "yellow", note: "cyan" } as const;

function isLocated(diagnostic: Diagnostic): diagnostic is Diagnostic & Location {
  return diagnostic.line !== undefined && diagnostic.excerpt !== undefined;
}

/** Keeps a message's own lines, indented so that none can pass for a diagnostic. */
function paragraph(text: string, indent: string): string {
  return text.split(/\r?\n/).map(printable).join(`\n${indent}`);
}

function frame(location: Location, label: string, margin: string, paint: Paint, { dim }: Colors): string[] {
  const { text, indent, width } = excerptOf(location);
  const carets = "^".repeat(width) + (label === "" ? "" : ` ${printable(label)}`);
  return [
    `${margin} ${dim("┌─")} ${printable(location.file)}:${location.line}:${location.column}`,
    `${margin} ${dim("│")}`,
    `${dim(`${String(location.line).padStart(margin.length)} │`)} ${text}`.trimEnd(),
    `${margin} ${dim("│")} ${" ".repeat(indent)}${paint(carets)}`,
  ];
}

function renderOne(diagnostic: Diagnostic, colors: Colors): string {
  const { severity, code, message, hint, file, line = 1, related = [] } = diagnostic;
  const paint = colors[severityColors[severity]];
  const margin = " ".repeat(String(Math.max(line, ...related.map((place) => place.line))).length);
  const lines = [colors.bold(`${paint(`${severity}[${code}]`)}: ${paragraph(message, `${margin} │ `)}`)];
  if (isLocated(diagnostic)) lines.push(...frame(diagnostic, "", margin, paint, colors));
  else if (file !== undefined) lines.push(`${margin} ${colors.dim("┌─")} ${printable(file)}`);
  for (const place of related) lines.push(...frame(place, place.message, margin, colors.cyan, colors));
  if (hint !== undefined) lines.push(`${margin} ${colors.dim("=")} ${paragraph(hint, `${margin}   `)}`);
  return `${lines.join("\n")}\n`;
}

export function renderText(diagnostics: readonly Diagnostic[], color: boolean): string {
  const colors = picocolors.createColors(color);
  return diagnostics.map((diagnostic) => renderOne(diagnostic, colors)).join("\n");
}
