import type { Span } from "../diagnostics/source.js";
import type { Dialect } from "./dialect.js";

export type TokenKind =
  | "space"
  | "comment"
  /** A keyword or an unquoted name. */
  | "word"
  /** A quoted name. */
  | "quoted"
  /** With its prefix and quotes. */
  | "string"
  | "number"
  /** `:name`, `:name?`, `:name!`, `?`, `$1`, and a dialect's own `?1`, `:1` or `@name`. */
  | "marker"
  /** `@v`, `@@v`, `$v`, or the `:new` of a trigger. */
  | "variable"
  /** `::` and `:=` are operators too. */
  | "operator"
  /** One of `( ) [ ] { } , ; . :`. */
  | "punctuation"
  | "unknown";

export interface Token extends Span {
  readonly kind: TokenKind;
  readonly text: string;
  /** A string, quoted name or comment that the text ends in. */
  readonly unterminated?: true;
  /** A comment whose content the server runs. */
  readonly executable?: true;
  /** A marker in one of sqlc's spellings. */
  readonly macro?: { readonly name: string; readonly optional: boolean; readonly list: boolean };
}

export function isSignificant(token: Token): boolean {
  return token.kind !== "space" && token.kind !== "comment";
}

/** Without white space and comments. */
export function significant(tokens: readonly Token[]): Token[] {
  return tokens.filter(isSignificant);
}

/** An unquoted word in upper case; empty for any other token. */
export function keywordOf(token: Token | undefined): string {
  return token?.kind === "word" ? token.text.toUpperCase() : "";
}

/** `keywords` are given in upper case. */
export function isKeyword(token: Token | undefined, ...keywords: readonly string[]): boolean {
  return token?.kind === "word" && keywords.includes(token.text.toUpperCase());
}

export function isName(token: Token | undefined): boolean {
  return token?.kind === "word" || token?.kind === "quoted";
}

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** The name of a named marker, or the number of a numbered one; neither for a bare `?`. */
export function readMarker(token: Token): {
  name: string | undefined;
  number: number | undefined;
  mark: "optional" | "required" | undefined;
} {
  const { macro } = token;
  if (macro !== undefined)
    return { name: macro.name, number: undefined, mark: macro.optional ? "optional" : undefined };
  const rest = token.text.slice(1);
  if (/^\d*$/.test(rest)) {
    return { name: undefined, number: rest === "" ? undefined : Number(rest), mark: undefined };
  }
  const mark = rest.endsWith("?") ? "optional" : rest.endsWith("!") ? "required" : undefined;
  return { name: mark === undefined ? rest : rest.slice(0, -1), number: undefined, mark };
}

/** What stands between the quotes of a string or quoted name, as offsets into the whole text. */
export function contentSpan(token: Token): Span {
  const { text } = token;
  let opening = text.search(/['"`[]/) + 1;
  let closing = 1;
  if (text.startsWith("$")) opening = closing = text.indexOf("$", 1) + 1;
  else if (/^n?q'/i.test(text)) [opening, closing] = [opening + 1, 2];
  const start = Math.min(token.start + opening, token.end);
  return { start, end: token.unterminated ? token.end : Math.max(start, token.end - closing) };
}

/** The same text, with its escapes as written. */
export function rawContent(token: Token): string {
  const { start, end } = contentSpan(token);
  return token.text.slice(start - token.start, end - token.start);
}

function undouble(token: Token): string {
  const opening = /['"`[]/.exec(token.text)?.[0] ?? "'";
  const quote = opening === "[" ? "]" : opening;
  const content = rawContent(token).replaceAll(quote + quote, quote);
  if (!/^u&/i.test(token.text)) return content;
  return content.replace(/\\(\\|[\da-f]{4}|\+(?:0[\da-f]|10)[\da-f]{4})/gi, (_, code: string) =>
    code === "\\" ? code : String.fromCodePoint(parseInt(code, 16)),
  );
}

/** A name without its quotes. Case is left as written. */
export function unquoteIdentifier(token: Token): string {
  return token.kind === "quoted" || token.kind === "string" ? undouble(token) : token.text;
}

const controls: Readonly<Record<string, string>> = { b: "\b", n: "\n", r: "\r", t: "\t" };
const mysqlEscapes: Readonly<Record<string, string>> = { 0: "\0", Z: "\x1a", "%": "\\%", _: "\\_" };

function decodeCEscape(escape: string): string {
  if (/^[0-7]/.test(escape)) return String.fromCharCode(parseInt(escape, 8));
  if (escape.length > 1) return String.fromCodePoint(Math.min(parseInt(escape.slice(1), 16), 0x10ffff));
  return escape === "f" ? "\f" : (controls[escape] ?? escape);
}

/** The value of a string token. */
export function unquoteString(token: Token, dialect: Dialect): string {
  if (/^(\$|n?q')/i.test(token.text)) return rawContent(token);
  if (/^u&/i.test(token.text) || !(dialect.backslashEscapes || /^e'/i.test(token.text)))
    return undouble(token);
  const quote = token.text.startsWith('"') ? '"' : "'";
  const escapes = dialect.escapeStrings
    ? /\\([0-7]{1,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)|''/gs
    : /\\(.)|''|""/gs;
  return rawContent(token).replace(escapes, (pair, escape: string | undefined) => {
    if (escape === undefined) return pair.startsWith(quote) ? quote : pair;
    return dialect.escapeStrings
      ? decodeCEscape(escape)
      : (controls[escape] ?? mysqlEscapes[escape] ?? escape);
  });
}
