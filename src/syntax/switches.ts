import { nearest } from "../diagnostics/suggest.js";
import { readConditionComment } from "./condition-comment.js";
import type { MarkerUse } from "./marker-uses.js";
import { spanOf } from "./problem.js";
import type { Parameter } from "./query.js";
import type { Token } from "./token.js";

/**
 * The names after `@if` that have no marker, and so only switch fixed SQL on and off. One is more likely a
 * slip where its block has a marker of its own, or where it is nearly a parameter's name.
 */
export function findSwitches(tokens: readonly Token[], uses: readonly MarkerUse[]): Parameter[] {
  const names = new Set(uses.flatMap(({ name }) => name ?? []));
  const switches = new Map<string, Parameter>();
  let opened: { readonly name: string; readonly token: Token } | undefined;
  for (const token of tokens) {
    if (token.kind === "marker") opened = undefined;
    const comment = readConditionComment(token);
    if (comment === undefined) continue;
    if (opened !== undefined && !switches.has(opened.name) && nearest(opened.name, names) === undefined) {
      switches.set(opened.name, {
        name: opened.name,
        span: spanOf(opened.token),
        mark: undefined,
        list: false,
        tuple: undefined,
        declared: undefined,
      });
    }
    opened =
      comment.kind === "if" && comment.name !== "" && !names.has(comment.name)
        ? { name: comment.name, token }
        : undefined;
  }
  return [...switches.values()];
}
