import type { Dialect } from "./dialect.js";
import { problem, spanOf, type Problem } from "./problem.js";
import { contentSpan, type Token } from "./token.js";

const lookalikes: readonly (readonly [pattern: RegExp, what: string, plain: string, hint: string])[] = [
  [/[\u00b4\u2018-\u201b]/, "a typographic quote", "'", "write the plain quote `'`"],
  [
    /[\u00ab\u00bb\u201c-\u201f]/,
    "a typographic quote",
    '"',
    "write `'` around a string, or `\"` around a name",
  ],
  [/[\u2013\u2014\u2212]/, "a typographic dash", "-", "write `-`, or `--` to start a comment"],
  [/[\u00a0\u2007\u202f]/, "a no-break space", " ", "replace it with an ordinary space"],
  [/[\0\u200b\u2060\ufeff]/, "an invisible character", "", "delete it"],
  [/[\s\u0085]/, "a typographic space", " ", "replace it with an ordinary space"],
];

function typographic(token: Token): Problem | undefined {
  const found = lookalikes.find(([pattern]) => pattern.test(token.text));
  if (found === undefined) return undefined;
  const [, what, plain, hint] = found;
  const codePoint = token.text.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  const message = `${what} (U+${codePoint}) is not SQL; it may have been pasted from a document`;
  const fix = plain.trim() === "" ? { span: spanOf(token), text: plain } : undefined;
  return { ...problem("typographic-character", token, message, hint), fix };
}

function unterminated(token: Token, dialect: Dialect): Problem {
  if (token.kind === "comment") {
    const nests = dialect.nestedComments && token.text.includes("/*", 2);
    const hint = nests
      ? "comments nest in this dialect, so each `/*` needs its own `*/`"
      : "close it with `*/`";
    return problem(
      "unterminated",
      { start: token.start, end: token.start + 2 },
      "this comment is never closed",
      hint,
    );
  }
  const opening = { start: token.start, end: contentSpan(token).start };
  const what = token.kind === "string" ? "string" : "quoted name";
  let hint = "add the closing quote; a quote inside is written twice, as in `'it''s'`";
  if (token.text.startsWith("$"))
    hint = `close it with \`${token.text.slice(0, opening.end - opening.start)}\``;
  else if (token.kind === "quoted") hint = "add the closing quote";
  else if (dialect.backslashEscapes && token.text.includes("\\'")) {
    hint = "a backslash escapes the quote after it; write `\\\\` for a backslash";
  }
  return problem("unterminated", opening, `this ${what} is never closed`, hint);
}

/** Things left open, and characters that only look like SQL's. */
export function findBrokenTokens(tokens: readonly Token[], dialect: Dialect): Problem[] {
  const problems: Problem[] = [];
  let insideCurlyQuotes = false;
  for (const token of tokens) {
    if (token.unterminated) problems.push(unterminated(token, dialect));
    const found = token.kind === "unknown" ? typographic(token) : undefined;
    if (found === undefined) continue;
    // A pair of quotes is one mistake.
    const closesPair = insideCurlyQuotes && /[\u2019\u201d\u00bb]/.test(token.text);
    insideCurlyQuotes = /[\u2018\u201c\u00ab]/.test(token.text);
    if (!closesPair) problems.push(found);
  }
  return problems;
}
