import type { Finding } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";

/** An edit whose meaning is certain. */
export interface Fix {
  readonly span: Span;
  readonly text: string;
}

/** A finding at a place in the text that was read. */
export interface Problem extends Finding {
  readonly span: Span;
  readonly fix?: Fix | undefined;
}

export function problem(code: Finding["code"], at: Span, message: string, hint: string): Problem {
  return { code, message, hint, span: spanOf(at) };
}

export function spanOf(first: Span, last: Span = first): Span {
  return { start: first.start, end: last.end };
}
