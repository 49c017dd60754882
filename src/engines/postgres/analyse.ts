import { keywordOf, wordSet, type Token } from "../../syntax/lexer.js";
import type { StatementShape } from "../statement.js";
import type { ColumnRow } from "./catalog.js";

/** Each can put a null in a NOT NULL column, or hide something that does. OLD and NEW are of RETURNING. */
const nullingWords = wordSet("JOIN ROLLUP CUBE GROUPING UNION INTERSECT EXCEPT SELECT TABLE WITH OLD NEW");

/**
 * Adds what the server does not say. `shape` comes with every column nullable, and `sources` holds the
 * table column that the server names for each. A column is called non-null only where that is certain.
 */
export function analyse(
  shape: StatementShape,
  tokens: readonly Token[],
  sources: readonly (ColumnRow | undefined)[],
): StatementShape {
  const mayAddNulls = tokens.some((token, at) => {
    const word = keywordOf(token) || token.text.slice(1, -1).toUpperCase();
    return at === 0 ? word === "WITH" : token.kind !== "string" && nullingWords.has(word);
  });
  if (mayAddNulls) return shape;
  const sets = shape.sets.map((set) => ({
    columns: set.columns.map((column, at) => ({ ...column, nullable: sources[at]?.notNull !== true })),
  }));
  return { ...shape, sets };
}
