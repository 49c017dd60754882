import type { Dialect } from "./dialect.js";
import { choiceHint, identifierRole } from "./identifier-position.js";
import { interpolationInCode, interpolationInLiteral } from "./interpolation.js";
import { problem, type Problem } from "./problem.js";
import { quotedPlaceholders } from "./quoted-placeholder.js";
import { sitesOf } from "./sites.js";
import { readMarker, significant, type Token } from "./token.js";

/**
 * Interpolation, placeholders in quotes and placeholders that stand for names, in the order of the text.
 * `tokens` is an unbroken run from `tokenize`. A problem has a `fix` where the meaning is certain.
 */
export function findUnsafeText(
  tokens: readonly Token[],
  dialect: Dialect,
  choices: ReadonlySet<string> = new Set(),
): Problem[] {
  const sites = sitesOf(significant(tokens));
  const problems = interpolationInCode(tokens, sites, dialect).concat(quotedPlaceholders(sites, dialect));
  for (const site of sites) {
    const { token } = site;
    if ((token.kind === "string" || token.kind === "quoted") && !token.unterminated) {
      for (const found of interpolationInLiteral(site, dialect)) problems.push(found);
    }
    const role = token.kind === "marker" ? identifierRole(site) : undefined;
    if (role === undefined) continue;
    const { name } = readMarker(token);
    if (name !== undefined && choices.has(name)) continue;
    const message = `\`${token.text}\` stands for a ${role}, but a parameter is always a value`;
    problems.push(problem("placeholder-as-identifier", token, message, choiceHint(name ?? "which", role)));
  }
  return problems.sort((a, b) => a.span.start - b.span.start);
}
