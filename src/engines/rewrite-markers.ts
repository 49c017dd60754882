import type { Marker, StatementRequest } from "./statement.js";

export interface RewrittenSql {
  readonly sql: string;
  /** Maps an offset in `sql` back to the request's text; one inside a replacement gives its marker's start. */
  readonly originalOffset: (offset: number) => number;
}

/** Replaces each `$n` by what the server needs in its place, such as `?` or a cast. */
export function rewriteMarkers(
  request: Pick<StatementRequest, "sql" | "markers">,
  replace: (marker: Marker, position: number) => string,
): RewrittenSql {
  const placed: { readonly marker: Marker; readonly start: number; readonly end: number }[] = [];
  let sql = "";
  let copied = 0;
  request.markers.forEach((marker, position) => {
    sql += request.sql.slice(copied, marker.start);
    const start = sql.length;
    sql += replace(marker, position);
    placed.push({ marker, start, end: sql.length });
    copied = marker.end;
  });
  const originalOffset = (offset: number): number => {
    const last = placed.findLast(({ start }) => start <= offset);
    if (last === undefined) return offset;
    return offset < last.end ? last.marker.start : last.marker.end + offset - last.end;
  };
  return { sql: sql + request.sql.slice(copied), originalOffset };
}
