import { codes } from "../diagnostics/codes.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { problem, type Problem } from "./problem.js";
import type { AllowDirective } from "./query.js";

/** After any other fault of reading there is no query to go on with. */
export const silenceable: ReadonlySet<string> = new Set([
  "interpolation",
  "quoted-placeholder",
  "placeholder-as-identifier",
  "typographic-character",
  "unknown-directive",
  "unused-directive",
]);

export function unknownCode({ code, span }: AllowDirective): Problem {
  const hint =
    didYouMean(code, Object.keys(codes)) ??
    "write the code that stands in brackets in the report, as in `@allow interpolation why`";
  return problem("unused-directive", span, `\`${code}\` is not the code of a rule`, hint);
}

/** Drops the problems that `@allow` silences, and marks the directives that did so. */
export function applyAllows(
  allows: readonly AllowDirective[],
  problems: readonly Problem[],
): { allows: AllowDirective[]; problems: Problem[] } {
  const allowed = new Set(allows.map(({ code }) => code).filter((code) => silenceable.has(code)));
  const found = new Set<string>(problems.map(({ code }) => code));
  return {
    allows: allows.map((allow) => ({ ...allow, used: allowed.has(allow.code) && found.has(allow.code) })),
    problems: problems
      .filter(({ code }) => !allowed.has(code))
      .concat(allows.filter(({ code }) => !Object.hasOwn(codes, code)).map(unknownCode)),
  };
}
