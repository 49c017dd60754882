import type { Span } from "../../diagnostics/source.js";
import { rewriteMarkers, type RewrittenSql } from "../rewrite-markers.js";

export interface Edit extends Span {
  readonly text: string;
}

/** The edits may come in any order, but must not overlap. */
export function applyEdits(sql: string, edits: readonly Edit[]): RewrittenSql {
  const sorted = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  const markers = sorted.map(({ start, end }, parameter) => ({ start, end, parameter }));
  return rewriteMarkers({ sql, markers }, ({ parameter }) => sorted[parameter]?.text ?? "");
}
