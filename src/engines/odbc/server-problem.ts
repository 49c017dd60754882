import type { Span } from "../../diagnostics/source.js";
import { isName, unquoteIdentifier, type Token } from "../../syntax/lexer.js";
import type { Problem } from "../statement.js";
import { plainMessage, type Refusal } from "./connection.js";

/** ODBC has no field for the place of an error, so it is read from the message. Each pattern takes the culprit. */
const culprits: readonly RegExp[] = [
  /An unexpected token "([^"]+)"|Token (\S+) was not valid|ILLEGAL SYMBOL "([^"]+)"/i,
  /near ["']([^\s"']+)|syntax error at '([^']+)'|before '\s*([^\s']+)/i,
  /(?:No table|No column|Col ref ambiguous|no such \w+:) ([^\s,()]+)/i,
  /SQL\d+ - (?:Column (?:or global variable )?|Name )?(\S+) (?:in \S+ type|not found|not in|is ambiguous)/,
  /ERROR: +(\S+) IS (?:AN UNDEFINED NAME|NOT VALID|NOT A COLUMN)/,
  /((?:"[^"]+"\.)*"[^"]+")|'([^']+)'/,
];

/** The name or token that the message blames, in its parts. */
export function culpritOf(message: string): string[] {
  for (const pattern of culprits) {
    const text = pattern.exec(message)?.slice(1).find(Boolean);
    if (text !== undefined) return text.replaceAll('"', "").split(".").filter(Boolean);
  }
  return [];
}

function spells(token: Token | undefined, text: string | undefined): boolean {
  return token !== undefined && unquoteIdentifier(token).toLowerCase() === text?.toLowerCase();
}

function placeOf(message: string, sql: string, tokens: readonly Token[]): Span | undefined {
  const line = Number(/\bline (\d+)/i.exec(message)?.[1] ?? 1);
  const lineStart = sql.split("\n", line - 1).reduce((length, text) => length + text.length + 1, 0);
  const parts = culpritOf(message);
  const found = tokens.flatMap((token, at) => (spells(token, parts.at(-1)) ? [at] : []));
  const isQualified = (at: number): boolean => tokens[at - 1]?.text === "." && isName(tokens[at - 2]);
  const at =
    found.find((index) => isQualified(index) && spells(tokens[index - 2], parts.at(-2))) ??
    found.find((index) => !isQualified(index) && (tokens[index]?.start ?? 0) >= lineStart) ??
    found[0];
  const token =
    at === undefined
      ? line > 1
        ? tokens.find(({ start }) => start >= lineStart)
        : undefined
      : tokens[isQualified(at) ? at - 2 : at];
  return token && { start: token.start, end: token.start };
}

/** `tokens` are those of `sql`, which has the same lines as the text that was sent. */
export function serverProblem(refusal: Refusal, sql: string, tokens: readonly Token[]): Problem {
  const message = plainMessage(refusal.message);
  return {
    code: "sql-error",
    // A line number counts from the statement's start, and would contradict the file's.
    message: message.replace(/\bLine \d+:\s*(?=.)/, "").replace(/\bLine \d+:$/, "syntax error"),
    span: placeOf(message, sql, tokens),
  };
}
