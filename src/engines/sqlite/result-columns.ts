import { isKeyword, isName, unquoteIdentifier, type Token } from "../../syntax/lexer.js";
import type { ResultColumn } from "../statement.js";
import type { SchemaObject } from "./catalog.js";
import type { PreparedShape } from "./connection.js";
import { declaredType, unknownType } from "./declared-type.js";
import { folded, tokensOf } from "./names.js";

type Objects = ReadonlyMap<string, readonly SchemaObject[]>;

const mixedViews = new WeakMap<SchemaObject, boolean>();

function isMixedView(object: SchemaObject, objects: Objects): boolean {
  if (!object.isView) return false;
  if (!mixedViews.has(object)) {
    // A view's text names the view itself.
    mixedViews.set(object, false);
    mixedViews.set(object, mixesRows(tokensOf(object.sql), objects));
  }
  return mixedViews.get(object) === true;
}

/** For rows from several SELECTs, SQLite reports the declared types of only one. */
function mixesRows(tokens: readonly Token[], objects: Objects): boolean {
  return tokens.some(
    (token, at) =>
      isKeyword(token, "UNION", "EXCEPT") ||
      (isKeyword(token, "VALUES") && tokens[at - 1]?.text === "(") ||
      (isName(token) &&
        objects.get(folded(unquoteIdentifier(token)))?.some((object) => isMixedView(object, objects))),
  );
}

/** SQLite names a column without an alias by its text. */
function naming(name: string, sql: string, tokens: readonly Token[]): Pick<ResultColumn, "name" | "unnamed"> {
  const isWritten = (token: Token): boolean =>
    token.kind !== "number" && token.kind !== "marker" && unquoteIdentifier(token) === name;
  if (!sql.includes(name) || tokens.some(isWritten) || /^[a-z_]\w*$/i.test(name)) return { name };
  // RETURNING keeps the table in a column's name.
  const [, called, qualified] = /^(\w+)\s*\([^]*\)$|^[a-z_]\w*\.(\w+)$/i.exec(name) ?? [];
  return { name: called?.toLowerCase() ?? qualified ?? "", unnamed: true };
}

/** What SQLite itself says of a result, as far as it can be trusted. It knows nothing of NULL. */
export function resultColumns(
  { columns }: PreparedShape,
  sql: string,
  tokens: readonly Token[],
  objects: Objects,
): ResultColumn[] {
  const trusted = columns.length > 0 && !mixesRows(tokens, objects);
  return columns.map(({ name, declared }) => ({
    ...naming(name, sql, tokens),
    type: trusted && declared !== null ? declaredType(declared) : unknownType,
    nullable: true,
  }));
}
