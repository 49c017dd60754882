import { rewriteMarkers } from "../rewrite-markers.js";
import type { Span } from "../../diagnostics/source.js";
import type { StatementRequest } from "../statement.js";

/** A stretch of the request's text, with `?` for each marker in it. */
export function withMarkers(request: StatementRequest, { start, end }: Span): string {
  const markers = request.markers
    .filter((marker) => marker.start >= start && marker.end <= end)
    .map((marker) => ({ ...marker, start: marker.start - start, end: marker.end - start }));
  return rewriteMarkers({ sql: request.sql.slice(start, end), markers }, () => "?").sql;
}
