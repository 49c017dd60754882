import { commentLines, isBlockComment } from "./comment-lines.js";
import { problem, type Problem } from "./problem.js";
import type { Token } from "./token.js";

/** A comment that opens or closes a conditional block. */
export type ConditionComment =
  | { readonly kind: "if"; readonly name: string; readonly problem?: Problem }
  | { readonly kind: "end"; readonly problem?: Problem }
  | { readonly kind: "other"; readonly problem: Problem };

const form = "write `/* @if name */ … /* @end */`, where `:name` is a parameter";

export function readConditionComment(token: Token): ConditionComment | undefined {
  if (token.kind !== "comment" || token.unterminated || !token.text.includes("@")) return undefined;
  const lines = commentLines(token).filter((line) => line.text !== "");
  const [, written = "", rest = ""] =
    (lines.length === 1 && /^@(\w+)(.*)$/s.exec(lines[0]?.text ?? "")) || [];
  const word = written.toLowerCase();
  const unknown = (hint: string): Problem =>
    problem("unknown-directive", token, `\`@${written}\` is not a directive`, hint);
  if (word === "if") {
    const name = /^\s+:?([\p{L}_][\p{L}\p{M}\p{N}_]*)$/u.exec(rest)?.[1];
    if (name !== undefined) return { kind: "if", name };
    return {
      kind: "if",
      name: "",
      problem: problem("malformed-directive", token, "`@if` takes the name of one parameter", form),
    };
  }
  if (word === "end" && /^(?:\s+[\p{L}\p{N}_]+)?$/u.test(rest)) return { kind: "end" };
  if (/^(?:end_?if|ned|edn|en|ends|endd|fi)$/.test(word) && rest === "") {
    return { kind: "end", problem: unknown("did you mean `@end`?") };
  }
  if (/^(?:iff|fi|ifdef|when)$/.test(word) && isBlockComment(token)) {
    return { kind: "if", name: "", problem: unknown("did you mean `@if`?") };
  }
  if (/^(?:else|else?if|elif|unless)$/.test(word)) {
    return { kind: "other", problem: unknown("use a second `@if` block, or `@choice` for alternatives") };
  }
  return undefined;
}
