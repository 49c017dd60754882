import { spanOf } from "./problem.js";
import type { ColumnDirective, Named, TypeDeclaration } from "./query.js";
import { isKeyword, isName, unquoteIdentifier, type Token } from "./token.js";

// These read the significant tokens of a directive, and give undefined where they do not fit.

/** Tokens as written, with any gap between two of them as one space. */
function joinTokens(tokens: readonly Token[]): string {
  return tokens
    .map((token, index) => ((tokens[index - 1]?.end ?? token.start) < token.start ? " " : "") + token.text)
    .join("");
}

/** The items between top-level commas, if the brackets match. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] | undefined {
  const items: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (token.text === "(") depth++;
    else if (token.text === ")" && --depth < 0) return undefined;
    if (token.text === "," && depth === 0) items.push([]);
    else items.at(-1)?.push(token);
  }
  return depth === 0 ? items : undefined;
}

/** A type ends up in a cast, so it may hold nothing but what types are made of. */
function fitsInType(token: Token): boolean {
  if (token.unterminated) return false;
  return (
    isName(token) || token.kind === "number" || token.kind === "string" || "()[],.%*-".includes(token.text)
  );
}

export function readTypeDeclaration(tokens: readonly Token[]): TypeDeclaration | undefined {
  const nullable = isKeyword(tokens.at(-1), "NULL") ? !isKeyword(tokens.at(-2), "NOT") : undefined;
  const type = tokens.slice(0, nullable === undefined ? undefined : nullable ? -1 : -2);
  if (type.length === 0) return { type: undefined, nullable };
  const named = isName(type[0]) || type[0]?.text.startsWith('"') === true;
  const fits = named && type.every((token) => fitsInType(token) && !isKeyword(token, "NOT", "NULL"));
  return fits && splitAtCommas(type)?.length === 1 ? { type: joinTokens(type), nullable } : undefined;
}

export function readName(token: Token | undefined): Named | undefined {
  if (token === undefined || token.unterminated || !(isName(token) || token.kind === "string"))
    return undefined;
  return { name: unquoteIdentifier(token), span: spanOf(token) };
}

export function readColumn(tokens: readonly Token[]): ColumnDirective | undefined {
  const named = readName(tokens[0]);
  const declaration = tokens.length > 1 ? readTypeDeclaration(tokens.slice(1)) : undefined;
  return named && declaration && { ...named, ...declaration };
}

/** `(id INTEGER NOT NULL, name VARCHAR(40))`. */
export function readColumnList(tokens: readonly Token[]): ColumnDirective[] | undefined {
  if (tokens[0]?.text !== "(" || tokens.at(-1)?.text !== ")") return undefined;
  const columns = splitAtCommas(tokens.slice(1, -1))?.map(readColumn);
  return columns?.every((column): column is ColumnDirective => column?.type !== undefined)
    ? columns
    : undefined;
}
