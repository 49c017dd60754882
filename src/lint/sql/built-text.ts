import type { Span } from "../../diagnostics/source.js";
import {
  isKeyword,
  isName,
  keywordOf,
  rawContent,
  unquoteIdentifier,
  wordSet,
  type Token,
} from "../../syntax/lexer.js";
import { spanOf } from "../../syntax/problem.js";

/** How a routine's expression comes by its text. */
export type BuiltText =
  /** A literal, or a value that the server has quoted. */
  | { readonly kind: "fixed"; readonly literal?: string }
  /** `format` with a template that has to be looked up. */
  | { readonly kind: "format"; readonly template: BuiltText; readonly values: readonly BuiltText[] }
  | { readonly kind: "variable"; readonly name: string; readonly span: Span }
  /** A parameter of the query itself. */
  | { readonly kind: "marker" | "opaque"; readonly span: Span }
  /** `joined` pastes its parts together; `either` is one of them. */
  | { readonly kind: "joined" | "either"; readonly parts: readonly BuiltText[] };

const fixed: BuiltText = { kind: "fixed" };
const deepestExpression = 200;

const harmless =
  wordSet(`QUOTE_IDENT QUOTE_LITERAL QUOTE_NULLABLE QUOTENAME QUOTE ENQUOTE_LITERAL ENQUOTE_NAME
  SIMPLE_SQL_NAME QUALIFIED_SQL_NAME SCHEMA_NAME SQL_OBJECT_NAME CHR CHAR NCHAR SPACE`);
const joining = wordSet("CONCAT CONCAT_WS SPRINTF FORMATMESSAGE STUFF");
const replacing = wordSet("REPLACE REGEXP_REPLACE");
const choosing = wordSet("COALESCE IFNULL NVL ISNULL GROUP_CONCAT STRING_AGG LISTAGG");
/** Their first argument only decides which of the others is taken. */
const branching = wordSet("IF IIF NVL2 DECODE ELT");
const passing =
  wordSet(`UPPER LOWER TRIM LTRIM RTRIM BTRIM SUBSTR SUBSTRING LEFT RIGHT CAST TO_CHAR TO_CLOB NULLIF REPEAT
  ARRAY_TO_STRING`);
/** These print as a quoted name. */
export const nameTypes = wordSet("REGCLASS REGTYPE REGPROC REGPROCEDURE REGNAMESPACE REGROLE");
const joiners = ["||", "+", "CONCAT"];

export function variableName(token: Token): string {
  return unquoteIdentifier(token).toUpperCase();
}

interface Argument {
  readonly text: BuiltText;
  /** Where the argument is one string. */
  readonly literal: string | undefined;
}

/** `%I` and `%L` quote their argument; only `%s` pastes it. */
export function formatted(template: string, values: readonly BuiltText[]): BuiltText {
  let next = 0;
  const parts = [...template.matchAll(/%(?:%|(?:(\d+)\$)?-?(\*(?:\d+\$)?|\d*)([sIL]))/g)].flatMap(
    ([, position, width, type]) => {
      if (type === undefined) return [];
      if (width === "*") next++;
      next = position === undefined ? next + 1 : Number(position);
      return type === "s" ? (values[next - 1] ?? []) : [];
    },
  );
  return { kind: "joined", parts };
}

function called(name: string, values: readonly Argument[], span: Span): BuiltText {
  const parts = values.map(({ text }) => text);
  if (harmless.has(name)) return fixed;
  if (name === "FORMAT") {
    const [template = fixed, ...rest] = parts;
    const literal = values[0]?.literal;
    return literal === undefined ? { kind: "format", template, values: rest } : formatted(literal, rest);
  }
  if (joining.has(name)) return { kind: "joined", parts };
  if (replacing.has(name))
    return { kind: "either", parts: [...parts.slice(0, 1), { kind: "joined", parts: parts.slice(2, 3) }] };
  if (choosing.has(name)) return { kind: "either", parts };
  if (branching.has(name)) return { kind: "either", parts: parts.slice(1) };
  if (passing.has(name)) return parts[0] ?? fixed;
  return { kind: "opaque", span };
}

/** Reads expressions from tokens without white space. It stops at the first token that cannot go on. */
export class TextReader {
  at: number;
  readonly #tokens: readonly Token[];
  #depth = 0;

  constructor(tokens: readonly Token[], at: number) {
    this.#tokens = tokens;
    this.at = at;
  }

  expression(): BuiltText {
    const first = this.#tokens[this.at];
    if (first === undefined) return fixed;
    if (this.#depth >= deepestExpression) return { kind: "opaque", span: first };
    this.#depth++;
    const parts = [this.#operand()];
    for (;;) {
      const token = this.#tokens[this.at];
      if (token?.kind === "string" && this.#tokens[this.at - 1]?.kind === "string") this.at++;
      else if (this.#take(...joiners) || this.#take("->", "->>", "#>>", "*", "-"))
        parts.push(this.#operand());
      else break;
    }
    this.#depth--;
    return parts.length === 1 ? (parts[0] ?? fixed) : { kind: "joined", parts };
  }

  #take(...spellings: readonly string[]): boolean {
    const token = this.#tokens[this.at];
    const found = token !== undefined && spellings.includes(keywordOf(token) || token.text);
    if (found) this.at++;
    return found;
  }

  #spanFrom(first: Token): Span {
    return spanOf(first, this.#tokens[this.at - 1]);
  }

  /** Moves to the next of `stops` that is not inside brackets or a CASE, or to the end of the enclosing brackets. */
  #skipTo(...stops: readonly string[]): void {
    let depth = 0;
    for (let token; (token = this.#tokens[this.at]) !== undefined && token.text !== ";"; this.at++) {
      const spelling = keywordOf(token) || token.text;
      if (depth === 0 && stops.includes(spelling)) return;
      if (["(", "[", "CASE"].includes(spelling)) depth++;
      else if ([")", "]", "END"].includes(spelling) && depth-- === 0) return;
    }
  }

  #operand(): BuiltText {
    let text = this.#primary();
    for (;;) {
      if (this.#take("::")) {
        if (nameTypes.has(keywordOf(this.#tokens[this.at++]))) text = fixed;
      } else if (this.#take("COLLATE")) this.at++;
      else if (this.#tokens[this.at - 1]?.end === this.#tokens[this.at]?.start && this.#take("[", "(")) {
        this.#skipTo();
        this.at++;
      } else return text;
    }
  }

  #primary(): BuiltText {
    const token = this.#tokens[this.at];
    if (token === undefined || [";", ")", "]", ","].includes(token.text)) return fixed;
    this.at++;
    if (token.kind === "string") return { kind: "fixed", literal: rawContent(token) };
    if (token.kind === "number" || isKeyword(token, "NULL")) return fixed;
    if (isKeyword(token, "ARRAY") && this.#take("["))
      return { kind: "either", parts: this.#arguments("]").map(({ text }) => text) };
    if (token.kind === "marker") return { kind: "marker", span: spanOf(token) };
    if (token.text === "(") {
      this.#take("SELECT");
      const inner = this.expression();
      this.#skipTo();
      this.#take(")");
      return inner;
    }
    if (isKeyword(token, "CASE")) return this.#case();

    let name = token;
    while (this.#tokens[this.at]?.text === "." && isName(this.#tokens[this.at + 1])) {
      name = this.#tokens[this.at + 1] as Token;
      this.at += 2;
    }
    if (token.kind !== "variable" && this.#take("(")) {
      const values = this.#arguments(")");
      return called(keywordOf(name), values, this.#spanFrom(token));
    }
    const span = this.#spanFrom(token);
    return name === token ? { kind: "variable", name: variableName(token), span } : { kind: "opaque", span };
  }

  #case(): BuiltText {
    const parts: BuiltText[] = [];
    for (this.#skipTo("THEN", "ELSE"); this.#take("THEN", "ELSE"); this.#skipTo("THEN", "ELSE"))
      parts.push(this.expression());
    this.#take("END");
    return { kind: "either", parts };
  }

  #arguments(closer: string): Argument[] {
    const values: Argument[] = [];
    do {
      this.#take("DISTINCT");
      const start = this.at;
      const text = this.expression();
      const read = this.#tokens.slice(start, this.at);
      const isLiteral = read.every((token) => token.kind === "string" || token.text === "||");
      const strings = isLiteral ? read.filter((token) => token.kind === "string") : undefined;
      values.push({ text, literal: strings?.map(rawContent).join("") });
      this.#skipTo(",");
    } while (this.#take(","));
    this.#take(closer);
    return values;
  }
}
