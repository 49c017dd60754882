import type { Span } from "../diagnostics/source.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { readConditionComment } from "./condition-comment.js";
import { problem, spanOf, type Problem } from "./problem.js";
import type { Part, Statement } from "./query.js";
import type { Token } from "./token.js";

/** Later stages walk blocks by recursion, and the variants of a statement double with each. */
const deepestNesting = 32;

export interface PartContext {
  readonly text: string;
  /** Markers, lists and choices, by where they start. */
  readonly placed: ReadonlyMap<number, Part>;
  readonly parameterIndexes: ReadonlyMap<string, number>;
  readonly problems: Problem[];
}

interface OpenBlock {
  readonly opening: Token;
  readonly parameter: number;
  readonly outer: Part[];
}

function conditionOf(name: string, opening: Token, { parameterIndexes, problems }: PartContext): number {
  const index = parameterIndexes.get(name);
  if (index === undefined && name !== "" && problems.length < 100) {
    const hint =
      didYouMean(name, parameterIndexes.keys()) ??
      "name one of the parameters in the block; only a block without any can have a switch of its own";
    problems.push(problem("unknown-parameter", opening, `the query has no parameter \`${name}\``, hint));
  }
  return index ?? -1;
}

/** Cuts a statement's tokens into text, markers and conditional blocks. */
export function readStatement(tokens: readonly Token[], context: PartContext): Statement {
  const { text, placed, problems } = context;
  const span = { start: tokens[0]?.start ?? 0, end: tokens.at(-1)?.end ?? 0 };
  const open: OpenBlock[] = [];
  let parts: Part[] = [];
  let copied = span.start;
  const copyUpTo = (next: Span): void => {
    if (next.start > copied)
      parts.push({
        kind: "text",
        text: text.slice(copied, next.start),
        span: { start: copied, end: next.start },
      });
    copied = next.end;
  };
  // The comment kept its neighbours apart, and so must what replaces it.
  const keepApart = (comment: Token, neighbour: number): void => {
    const inside = neighbour >= span.start && neighbour < span.end;
    if (inside && !/[\s(),]/.test(text.charAt(neighbour)))
      parts.push({ kind: "text", text: " ", span: spanOf(comment) });
  };
  const unbalanced = (at: Span, message: string, hint: string): void => {
    problems.push(problem("unbalanced-block", at, message, hint));
  };

  for (const token of tokens) {
    const part = placed.get(token.start);
    if (part !== undefined) {
      copyUpTo(part.span);
      parts.push(part);
    }
    const comment = readConditionComment(token);
    if (comment === undefined) continue;
    if (comment.problem !== undefined) problems.push(comment.problem);
    copyUpTo(token);
    if (comment.kind === "if") {
      if (open.length === deepestNesting)
        unbalanced(token, `\`@if\` blocks nest more than ${deepestNesting} deep`, "put blocks side by side");
      keepApart(token, token.start - 1);
      open.push({ opening: token, parameter: conditionOf(comment.name, token, context), outer: parts });
      parts = [];
    } else if (comment.kind === "end") {
      const block = open.pop();
      if (block === undefined) {
        unbalanced(
          token,
          "this `@end` has no `@if` in its statement",
          "open the block with `/* @if name */`, and put `;` after its end",
        );
        continue;
      }
      block.outer.push({
        kind: "conditional",
        parameter: block.parameter,
        parts,
        span: spanOf(block.opening, token),
      });
      parts = block.outer;
      keepApart(token, token.end);
    }
  }
  copyUpTo({ start: span.end, end: span.end });
  for (const { opening } of open)
    unbalanced(
      opening,
      "this `@if` is never closed",
      "close it with `/* @end */`, before the statement's `;`",
    );
  return { span, parts };
}
