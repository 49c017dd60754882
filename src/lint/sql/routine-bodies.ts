import type { Dialect } from "../../syntax/dialect.js";
import {
  contentSpan,
  isKeyword,
  keywordOf,
  rawContent,
  significant,
  tokenize,
  type Token,
} from "../../syntax/lexer.js";

/** A body inside a body inside a body is already more than anyone writes. */
const deepestBody = 4;

/** Tokens of a body in ordinary quotes, placed where they stand before its doubled quotes are undone. */
function tokenizeQuoted(token: Token, dialect: Dialect): Token[] {
  const raw = rawContent(token);
  const { start } = contentSpan(token);
  const offsets: number[] = [];
  for (let at = 0; at <= raw.length; at += raw[at] === "'" ? 2 : 1) offsets.push(start + at);
  const place = (at: number): number => offsets[at] ?? start + raw.length;
  return tokenize(raw.replaceAll("''", "'"), dialect).map((inner) => ({
    ...inner,
    start: place(inner.start),
    end: place(inner.end),
  }));
}

/** The strings that hold SQL or PL/pgSQL: the body of a routine, or of a DO. */
function findBodies(tokens: readonly Token[]): Set<Token> {
  const bodies = new Set<Token>();
  let body: Token | undefined;
  let [isRoutine, isSql] = [false, true];
  for (let at = 0; at <= tokens.length; at++) {
    const token = tokens[at];
    if (token === undefined || token.text === ";") {
      if (body !== undefined && isSql) bodies.add(body);
      [body, isRoutine, isSql] = [undefined, false, true];
    } else if (isKeyword(token, "FUNCTION", "PROCEDURE", "DO")) isRoutine = true;
    else if (keywordOf(tokens[at - 1]) === "LANGUAGE" && isRoutine)
      isSql = !/^\W*(?:c|internal|pl(?!pgsql)\w+)\W*$/i.test(token.text);
    else if (token.kind === "string" && isRoutine && !token.unterminated) {
      if (isKeyword(tokens[at - 1], "AS", "DO") || isKeyword(tokens[at - 3], "DO")) body ??= token;
    }
  }
  return bodies;
}

/** The same tokens, with each quoted routine body replaced by its own tokens between two semicolons. */
export function openBodies(tokens: readonly Token[], dialect: Dialect, depth = 0): readonly Token[] {
  if (!dialect.dollarQuotes || depth === deepestBody) return tokens;
  const bodies = findBodies(significant(tokens));
  if (bodies.size === 0) return tokens;
  return tokens.flatMap((token) => {
    if (!bodies.has(token)) return token;
    const inner = token.text.startsWith("$")
      ? tokenize(rawContent(token), dialect, contentSpan(token).start)
      : tokenizeQuoted(token, dialect);
    const edge = (at: number): Token => ({ kind: "punctuation", text: ";", start: at, end: at });
    return [edge(token.start), ...openBodies(inner, dialect, depth + 1), edge(token.end)];
  });
}
