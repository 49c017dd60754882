import { codes, type Code, type Severity } from "./codes.js";
import { lineText, positionAt, type SourceFile, type Span } from "./source.js";

export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** The whole of `line`, so that a renderer needs no file. */
  readonly excerpt: string;
}

export interface RelatedLocation extends Location {
  readonly message: string;
}

/** What is wrong and the way out, before it is tied to a place. */
export interface Finding {
  readonly code: Code;
  readonly message: string;
  readonly hint?: string | undefined;
}

export interface Diagnostic extends Finding, Partial<Location> {
  readonly severity: Severity;
  readonly related?: readonly RelatedLocation[];
}

export function locate(source: SourceFile, span: Span): Location {
  const start = positionAt(source, span.start);
  const end = positionAt(source, span.end);
  return {
    file: source.path,
    ...start,
    endLine: end.line,
    endColumn: end.column,
    excerpt: lineText(source, start.line),
  };
}

/** A finding with its code's default severity; `source` alone names the file without a place in it. */
export function diagnose(finding: Finding, source?: Pick<SourceFile, "path">): Diagnostic;
export function diagnose(finding: Finding, source: SourceFile, span: Span): Diagnostic;
export function diagnose(finding: Finding, source?: Pick<SourceFile, "path">, span?: Span): Diagnostic {
  const { code, message, hint } = finding;
  const place = span === undefined ? source && { file: source.path } : locate(source as SourceFile, span);
  return { code, severity: codes[code].severity, message, ...(hint === undefined ? {} : { hint }), ...place };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === "error");
}
