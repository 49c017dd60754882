import { codes } from "../../diagnostics/codes.js";
import type { CodeEntry } from "../../diagnostics/codes/entry.js";
import { diagnose, type Diagnostic, type Finding } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { Query } from "../../syntax/query.js";

/** Records a finding about one query; without a span it points at the query's name. */
export type Report = (finding: Finding, span?: Span) => void;

/** Adds to `diagnostics`, each finding once, leaving out what the query allows. */
export function reporter(query: Query, diagnostics: Diagnostic[]): Report {
  return (finding, span = query.nameSpan) => {
    const found = diagnose(finding, query.source, span);
    const entry: CodeEntry = codes[found.code];
    const isAllowable = found.severity !== "error" || entry.allowable === true;
    if (isAllowable && query.allows.some(({ code }) => code === found.code)) return;
    const repeats = (other: Diagnostic): boolean =>
      other.message === found.message && other.line === found.line && other.column === found.column;
    if (!diagnostics.some(repeats)) diagnostics.push(found);
  };
}
