import type { Span } from "../diagnostics/source.js";
import type { Token } from "./token.js";

/** One line of a comment, without the comment's own signs and outer white space. */
export interface CommentLine extends Span {
  readonly text: string;
  /** The white space that stood before `text`. */
  readonly indent: string;
}

function lineOf(raw: string, start: number, lead: RegExp): CommentLine {
  const [signs = "", indent = ""] = lead.exec(raw) ?? [];
  const text = raw.slice(signs.length).trimEnd();
  return { text, indent, start: start + signs.length, end: start + signs.length + text.length };
}

export function isBlockComment(token: Token): boolean {
  return token.text.startsWith("/*");
}

export function commentLines(token: Token): CommentLine[] {
  if (!isBlockComment(token)) return [lineOf(token.text, token.start, /^(?:-+|#+|\/+)(\s*)/)];
  let start = token.start + 2;
  return token.text
    .slice(2, token.unterminated ? undefined : -2)
    .split("\n")
    .map((raw) => {
      const line = lineOf(raw, start, /^(?:\s*\*+|\s*--)?(\s*)/);
      start += raw.length + 1;
      return line;
    });
}
