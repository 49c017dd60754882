import type { Span } from "../../diagnostics/source.js";
import type { Dialect } from "../../syntax/dialect.js";
import { isKeyword, isName, type Token } from "../../syntax/lexer.js";
import type { Marker, StatementRequest } from "../statement.js";
import type { RoutineName } from "./routine.js";
import { catalogName, closing, findOutside, routineNameAt, splitList, textOf, tokensOf } from "./tokens.js";

export interface WrittenArgument {
  /** Of `name => value` or `@name = value`. */
  readonly name: string | undefined;
  /** It follows the word VARIADIC, and so is the whole array. */
  readonly variadic: boolean;
  /** It is followed by the word OUTPUT. */
  readonly output: boolean;
  /** Where the value is one marker, perhaps cast or in brackets. */
  readonly marker: Marker | undefined;
  /** The value alone. */
  readonly tokens: readonly Token[];
  readonly span: Span;
  /** The value as written, without comments. */
  readonly sql: string;
}

export interface WrittenCall extends RoutineName {
  readonly arguments: readonly WrittenArgument[];
  /** Of the whole qualified name. */
  readonly nameSpan: Span;
  /** The marker of `{:status = call …}` or `EXEC :status = …`. */
  readonly returnMarker?: Marker;
  /** It is written as `{call …}`. */
  readonly escaped?: true;
}

const wordOperators = "AND OR IS ISNULL NOTNULL AT IN LIKE ILIKE SIMILAR BETWEEN".split(" ");

/** True for a token that a cast's type, or the brackets around a value, may hold. */
function isInert(token: Token): boolean {
  if (token.kind === "operator") return token.text === "::";
  return token.kind !== "marker" && !isKeyword(token, ...wordOperators);
}

function loneMarker(value: readonly Token[], markers: readonly Marker[]): Marker | undefined {
  const at = value.findIndex((token) => token.text !== "(" && !isKeyword(token, "CAST"));
  const after = value.slice(at + 1);
  const next = after.find((token) => token.text !== ")");
  const isCast = next?.text === "::" || isKeyword(next, "AS");
  const isAlone = next === undefined || (isCast && after.every(isInert));
  return isAlone ? markers.find(({ start }) => start === value[at]?.start) : undefined;
}

function spanOf(tokens: readonly Token[]): Span {
  return { start: tokens[0]?.start ?? 0, end: tokens.at(-1)?.end ?? 0 };
}

function readArgument(
  tokens: readonly Token[],
  dialect: Dialect,
  markers: readonly Marker[],
): WrittenArgument {
  const variadic = tokens.length > 1 && isKeyword(tokens[0], "VARIADIC");
  const output = dialect.blocks === "tsql" && tokens.length > 1 && isKeyword(tokens.at(-1), "OUT", "OUTPUT");
  const written = tokens.slice(variadic ? 1 : 0, output ? -1 : undefined);
  const [first, arrow] = written;
  const isNamed =
    first?.kind === "variable"
      ? dialect.blocks === "tsql" && arrow?.text === "="
      : isName(first) && (arrow?.text === "=>" || arrow?.text === ":=");
  const value = written.slice(isNamed ? 2 : 0);
  return {
    name: isNamed && first ? catalogName(first, dialect) : undefined,
    variadic,
    output,
    marker: loneMarker(value, markers),
    tokens: value,
    span: spanOf(value),
    sql: textOf(value),
  };
}

/** Reads `name`, `name(arguments)` or, where `bare`, `name arguments`, from the token at `start`. */
export function readInvocation(
  tokens: readonly Token[],
  start: number,
  dialect: Dialect,
  markers: readonly Marker[] = [],
  bare = false,
): (WrittenCall & { readonly next: number }) | undefined {
  const name = routineNameAt(tokens, start, dialect);
  if (name === undefined) return undefined;
  let [from, to, next] = [name.next, name.next, name.next];
  if (tokens[from]?.text === "(") {
    to = closing(tokens, from++);
    next = to + 1;
  } else if (bare) {
    const end = findOutside(tokens, (token) => token.text === ";" || isKeyword(token, "WITH"), from);
    next = to = end === -1 ? tokens.length : end;
  }
  return {
    ...name,
    next,
    nameSpan: spanOf(tokens.slice(start, name.next)),
    arguments: splitList(tokens.slice(from, to)).map((group) => readArgument(group, dialect, markers)),
  };
}

/** The same as `readCall`, on tokens. */
export function readCallTokens(
  tokens: readonly Token[],
  dialect: Dialect,
  markers: readonly Marker[] = [],
): WrittenCall | undefined {
  const escaped = tokens[0]?.text === "{";
  const isExec =
    dialect.name !== "postgres" && dialect.name !== "mysql" && isKeyword(tokens[0], "EXEC", "EXECUTE");
  let at = escaped || isExec ? 1 : 0;
  const assigned = tokens[at + 1]?.text === "=" ? tokens[at] : undefined;
  if (assigned !== undefined) at += 2;
  if (!isExec && !isKeyword(tokens[at++], "CALL")) return undefined;
  if (isExec && isKeyword(tokens[at], "IMMEDIATE", "AS")) return undefined;
  const call = readInvocation(tokens, at, dialect, markers, isExec);
  const returnMarker = markers.find(({ start }) => start === assigned?.start);
  return call && { ...call, ...(returnMarker && { returnMarker }), ...(escaped && { escaped }) };
}

/**
 * Reads `CALL p(a, n => b)`, `CALL p`, `{call p(…)}`, `{:r = call f(…)}` and `EXEC [:r =] p @a = :a OUTPUT`.
 * Undefined for any other statement.
 */
export function readCall(
  request: Pick<StatementRequest, "sql" | "markers">,
  dialect: Dialect,
): WrittenCall | undefined {
  return readCallTokens(tokensOf(request.sql, dialect), dialect, request.markers);
}
