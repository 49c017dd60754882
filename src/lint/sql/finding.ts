import { diagnose, locate, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../../diagnostics/source.js";
import type { Problem } from "../../syntax/problem.js";

export interface SqlFinding extends Problem {
  /** A second place that explains the first. */
  readonly related?: { readonly span: Span; readonly message: string } | undefined;
}

export function toDiagnostic(finding: SqlFinding, source: SourceFile): Diagnostic {
  const diagnostic = diagnose(finding, source, finding.span);
  const { related } = finding;
  if (related === undefined) return diagnostic;
  return { ...diagnostic, related: [{ ...locate(source, related.span), message: related.message }] };
}
