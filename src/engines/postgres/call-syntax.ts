import { isKeyword, isName, type Token } from "../../syntax/lexer.js";
import type { Marker } from "../statement.js";
import { catalogName, nesting, qualifiedNameAt, type QualifiedName } from "./tokens.js";

export interface WrittenArgument {
  /** Of `name => value`. */
  readonly name: string | undefined;
  /** It follows the word VARIADIC, and so is the whole array. */
  readonly variadic: boolean;
  /** Where the value is one marker, perhaps cast or in brackets. */
  readonly marker: Marker | undefined;
  /** The value as written, without comments. */
  readonly sql: string;
}

export interface WrittenCall extends QualifiedName {
  readonly arguments: readonly WrittenArgument[];
}

const wordOperators = "AND OR IS ISNULL NOTNULL AT IN LIKE ILIKE SIMILAR BETWEEN".split(" ");

/** True for a token that a cast's type, or the brackets around a value, may hold. */
function isInert(token: Token): boolean {
  if (token.kind === "operator") return token.text === "::";
  return token.kind !== "marker" && !isKeyword(token, ...wordOperators);
}

function readArgument(tokens: readonly Token[], markers: readonly Marker[]): WrittenArgument {
  const variadic = isKeyword(tokens[0], "VARIADIC");
  const [first, arrow, ...rest] = tokens.slice(variadic ? 1 : 0);
  const isNamed = first !== undefined && isName(first) && (arrow?.text === "=>" || arrow?.text === ":=");
  const value = isNamed ? rest : tokens.slice(variadic ? 1 : 0);
  const at = value.findIndex((token) => token.text !== "(" && !isKeyword(token, "CAST"));
  const after = value.slice(at + 1);
  const next = after.find((token) => token.text !== ")");
  const isCast = next?.text === "::" || isKeyword(next, "AS");
  const isAlone = next === undefined || (isCast && after.every(isInert));
  const marker = isAlone ? markers.find(({ start }) => start === value[at]?.start) : undefined;
  const sql = value.map(({ text }) => text).join(" ");
  return { name: isNamed ? catalogName(first) : undefined, variadic, marker, sql };
}

/** Reads `name(arguments)` from the token at `start`. */
export function readCall(
  tokens: readonly Token[],
  start: number,
  markers: readonly Marker[],
): WrittenCall | undefined {
  const name = qualifiedNameAt(tokens, start);
  if (name === undefined || tokens[name.next]?.text !== "(") return undefined;
  const groups: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens.slice(name.next + 1)) {
    depth += nesting(token);
    if (depth < 0) break;
    if (depth === 0 && token.text === ",") groups.push([]);
    else groups.at(-1)?.push(token);
  }
  const written = groups.filter((group) => group.length > 0);
  return { ...name, arguments: written.map((group) => readArgument(group, markers)) };
}
