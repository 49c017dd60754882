import { columnsNamed, reportNoColumn } from "../engines/describe/apply-directives.js";
import type { Report } from "../engines/describe/report.js";
import type { ResultColumn, ResultSet } from "../engines/statement.js";
import type { Named, Query } from "../syntax/query.js";

/** Positions among the columns of a keyed query. */
export interface Keying {
  readonly key: number;
  readonly value: number | undefined;
}

function marked(directive: Named, sets: readonly ResultSet[], report: Report): ResultColumn[] {
  const columns = sets.flatMap((set) => set.columns);
  const found = columnsNamed(columns, directive.name, sets);
  if (found.length === 0) reportNoColumn(directive, columns, report);
  return found;
}

export function keyingOf({ key, value }: Query, sets: readonly ResultSet[], report: Report): Keying {
  const position = (directive: Named): number => {
    const [column] = marked(directive, sets, report);
    return column === undefined ? 0 : (sets[0]?.columns.indexOf(column) ?? 0);
  };
  return { key: key === undefined ? 0 : position(key), value: value && position(value) };
}

export function lobColumns(query: Query, sets: readonly ResultSet[], report: Report): ResultColumn[] {
  return query.lobs.flatMap((directive) => {
    const columns = marked(directive, sets, report);
    for (const { type } of columns.filter(
      (column) => column.type.kind !== "text" && column.type.kind !== "binary",
    )) {
      const message = `\`${directive.name}\` is ${type.name}, and only text and binary can be read as a stream`;
      report(
        { code: "directive-mismatch", message, hint: "cast the column, or remove `@lob`" },
        directive.span,
      );
    }
    return columns;
  });
}
