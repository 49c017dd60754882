import { dialects } from "../syntax/dialect.js";
import { keywordOf, significant, tokenize } from "../syntax/lexer.js";
import type { Part, TextPart } from "../syntax/query.js";
import type { EmitOptions } from "./options.js";

/** A point in a statement: an offset into one of its parts. */
export interface Place {
  readonly part: number;
  readonly offset: number;
}

/** A keyword in upper case, a bracket or a comma, outside all brackets. Any other part is `""`. */
export interface Landmark {
  readonly text: string;
  readonly start: Place;
  readonly end: Place;
}

/** The top level of a statement, for the modes that cut it or add to it. */
export function outlineOf(parts: readonly Part[], options: EmitOptions): Landmark[] {
  const landmarks: Landmark[] = [];
  let depth = 0;
  let afterDot = false;
  parts.forEach((part, index) => {
    const add = (text: string, start: number, end: number): void => {
      if (depth === 0)
        landmarks.push({ text, start: { part: index, offset: start }, end: { part: index, offset: end } });
    };
    if (part.kind !== "text") add("", 0, 0);
    for (const token of part.kind === "text"
      ? significant(tokenize(part.text, dialects[options.dialect]))
      : []) {
      if (token.text === ")") depth--;
      add(
        token.kind === "punctuation" ? token.text : afterDot ? "" : keywordOf(token),
        token.start,
        token.end,
      );
      if (token.text === "(") depth++;
      afterDot = token.text === ".";
    }
  });
  return landmarks;
}

export function addedText(text: string): TextPart {
  return { kind: "text", text, span: { start: 0, end: 0 } };
}

/** The parts between two places in text; a missing place is the statement's edge. */
export function between(parts: readonly Part[], from: Place | undefined, to: Place | undefined): Part[] {
  return parts.flatMap((part, index): Part[] => {
    if (index < (from?.part ?? 0) || index > (to?.part ?? index)) return [];
    if (part.kind !== "text") return [part];
    return [
      {
        ...part,
        text: part.text.slice(
          index === from?.part ? from.offset : 0,
          index === to?.part ? to.offset : undefined,
        ),
      },
    ];
  });
}
