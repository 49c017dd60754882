import type { Embed } from "../../syntax/query.js";
import type { EmbeddedTable, ResultColumn, ResultSet } from "../statement.js";
import type { Report } from "./report.js";

function startOf(columns: readonly ResultColumn[], own: readonly ResultColumn[], earliest: number): number {
  return columns.findIndex(
    (_, start) => start >= earliest && own.every(({ name }, at) => columns[start + at]?.name === name),
  );
}

/**
 * Finds each embedded table's columns in the set. `tables` holds what the table gives by itself: a NOT NULL
 * column of it that is nullable in the query shows that an outer join can miss the table.
 */
export function placeEmbeds(
  set: ResultSet,
  tables: ReadonlyMap<Embed, ResultSet | undefined>,
  report: Report,
): ResultSet {
  const columns = [...set.columns];
  const embeds: EmbeddedTable[] = [];
  let added = 0;
  for (const [{ name, span, item }, table] of tables) {
    const own = table?.columns ?? [];
    const start = own.length === 0 ? -1 : startOf(columns, own, item + added);
    if (start === -1) {
      report(
        {
          code: "directive-mismatch",
          message: `\`${name}\` is not a table or a view, so it cannot be embedded`,
          hint: "list its columns instead",
        },
        span,
      );
      continue;
    }
    added = start + own.length - item - 1;
    const missed = own.findIndex(({ nullable }, at) => !nullable && columns[start + at]?.nullable === true);
    own.forEach(({ nullable }, at) => {
      if (missed !== -1) columns[start + at] = { ...(columns[start + at] as ResultColumn), nullable };
    });
    embeds.push({ name, start, count: own.length, ...(missed !== -1 && { witness: start + missed }) });
  }
  return { ...set, columns, embeds };
}
