// SQLite's driver would drop some statements' rows, and round floats. Such a statement is sent in another form.

import type { Column } from "../core/definition.js";
import { withoutComments } from "./binding/sqlite-text.js";
import { wireOf, type Wire } from "./wire.js";

const starItem = /(?:\b(?:select|distinct|all)|[,.])\s*\*/i;

function quoted(name: string): string {
  // sqlwright-allow sql-injection the names of columns are generated
  return `\`${name.replaceAll("`", "``")}\``;
}

/** The driver reads a float as text of 15 digits, and `quote` writes them all. */
function withExactNumbers(sql: string, columns: readonly Column[], inexact: readonly Wire[]): string {
  // A `*` may stand for other columns by now, so then they are taken by name.
  const byName = starItem.test(sql);
  const sources = columns.map(({ name }, index) => (byName ? quoted(name) : `c${String(index)}`));
  const items = columns.map((column, index) => {
    const source = sources[index] ?? "";
    return `${inexact.includes(wireOf(column)) ? `nullif(quote(${source}), 'NULL')` : source} AS ${quoted(column.name)}`;
  });
  const list = byName ? "" : `(${sources.join(", ")})`;
  // sqlwright-allow sql-injection it wraps a generated statement
  return `WITH sqlwright_rows${list} AS (${sql}\n) SELECT ${items.join(", ")} FROM sqlwright_rows`;
}

/** `sql` returns `columns`. The driver keeps rows only after one of a few first words. */
export function keepingRows(sql: string, columns: readonly Column[], inexact: readonly Wire[]): string {
  const text = withoutComments(sql);
  const isQuery = /^\s*(?:select|with|values)\b/i.test(text) && !/\breturning\b/i.test(text);
  if (isQuery && columns.some((column) => inexact.includes(wireOf(column))))
    return withExactNumbers(text, columns, inexact);
  // sqlwright-allow sql-injection it wraps a generated statement
  return /^\s*(?:select|with|pragma|explain)\b/i.test(text)
    ? sql
    : `WITH sqlwright_unused AS (SELECT 1) ${sql}`;
}

/** Of a statement without rows: the driver takes it for a query, and so counts no changes. */
export function isUncounted(sql: string): boolean {
  return /^\s*with\b/i.test(withoutComments(sql));
}
