import { codes } from "../../diagnostics/codes.js";
import { unknownCode } from "../../syntax/allows.js";
import { commentLines } from "../../syntax/comment-lines.js";
import type { Token } from "../../syntax/lexer.js";
import { problem, spanOf, type Problem } from "../../syntax/problem.js";
import type { AllowDirective } from "../../syntax/query.js";

/** The `@allow` comments of text that has no header to hold them: a script, or a routine's body. */
export function readAllows(tokens: readonly Token[]): { allows: AllowDirective[]; problems: Problem[] } {
  const allows: AllowDirective[] = [];
  const problems: Problem[] = [];
  for (const line of tokens.filter((token) => token.kind === "comment").flatMap(commentLines)) {
    const match = /^(?:@|sqlwright-)allow\b\s*([\w-]*)[\s:,-]*(.*)$/s.exec(line.text);
    if (match === null) continue;
    const [, code = "", reason = ""] = match;
    const allow = { code, reason, span: spanOf(line) };
    if (reason === "")
      problems.push(
        problem(
          "malformed-directive",
          line,
          "`@allow` needs a rule and a reason",
          "write `@allow rule-code reason`",
        ),
      );
    else if (Object.hasOwn(codes, code)) allows.push(allow);
    else problems.push(unknownCode(allow));
  }
  return { allows, problems };
}

/** Drops what `allows` silence, and reports those that silence nothing, among the rules that were `checked`. */
export function suppress<Found extends Problem>(
  found: readonly Found[],
  allows: readonly AllowDirective[],
  checked: (code: string) => boolean,
): (Found | Problem)[] {
  const allowed = new Set(allows.map(({ code }) => code));
  const present = new Set<string>(found.map(({ code }) => code));
  const unused = allows
    .filter(({ code, used }) => used !== true && !present.has(code) && checked(code))
    .map(({ code, span }) =>
      problem("unused-directive", span, `nothing here breaks the rule \`${code}\``, "remove this `@allow`"),
    );
  return [...found.filter(({ code }) => !allowed.has(code)), ...unused];
}
