import type { Column } from "../core/definition.js";

const firstWord = /^(?:\s|--.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(\w+)/;
const loneStar = /^(\s*SELECT\s+(?:DISTINCT\s+)?)(\w+\.)?\*(?=\s+FROM\b)/i;

/** The statement's first word, in upper case. */
export function verbOf(sql: string): string {
  return firstWord.exec(sql)?.[1]?.toUpperCase() ?? "";
}

export function isWrite(verb: string): boolean {
  return verb === "INSERT" || verb === "UPDATE" || verb === "DELETE" || verb === "REPLACE";
}

/** Without a `*`, the text alone decides which columns come back. A product or a comment counts too. */
export function hasStar(sql: string): boolean {
  return sql.replaceAll("(*)", "").includes("*");
}

/**
 * SQLite silently prepares a statement again after a migration, and a `*` may then mean other columns.
 * Asking for their names after each call would cost more than a look-up does, so the commonest `*` is
 * replaced by the names it stood for. Without an alias, the key of a FULL JOIN would be named with its brackets.
 */
export function withStarSpeltOut(sql: string, columns: readonly Column[]): string {
  // SQLite itself makes up names such as `id:1`.
  if (columns.length === 0 || columns.some(({ name, unnamed }) => unnamed === true || !/^\w+$/.test(name)))
    return sql;
  if (new Set(columns.map(({ name }) => name.toLowerCase())).size < columns.length) return sql;
  const spelt = sql.replace(
    loneStar,
    (_, start: string, table: string | undefined) =>
      // sqlwright-allow sql-injection the names are generated, and were just seen to be plain words
      start + columns.map(({ name }) => `${table ?? ""}[${name}] AS [${name}]`).join(", "),
  );
  return hasStar(spelt) ? sql : spelt;
}
