import type { Dialect } from "./dialect.js";
import { hasOwnSyntax, isSearchedFor, standsAsPattern, standsAsValue } from "./literal-context.js";
import { rewriteLiteral } from "./literal-rewrite.js";
import { problem, type Problem } from "./problem.js";
import { inOperandPosition, spelling, type Site } from "./sites.js";
import { rawContent } from "./token.js";

const marker = String.raw`(:[\p{L}_][\p{L}\p{N}_]*[?!]?|\?|\$[1-9]\d?)`;
const amongWildcards = new RegExp(`^(%?)${marker}(%?)$`, "u");
const duration = new RegExp(`^([+-]?)${marker}( (?:year|month|week|day|hour|minute|second)s?)$`, "iu");

/** `id || ':lock'` builds a key, where `'%' || ':part' || '%'` builds a pattern. */
function isSuffix(site: Site): boolean {
  const joined =
    site.previous?.text === "||" || site.previous?.text === "+" || site.group.callee === "CONCAT";
  return joined && site.previous?.text !== "(" && site.beforeThat?.text !== "'%'";
}

/** The quoted names that the query gives as aliases or qualifies: these are names, whatever they look like. */
function provenNames(sites: readonly Site[]): Set<string> {
  const isProven = (site: Site): boolean =>
    site.token.kind === "quoted" &&
    (["AS", "."].includes(spelling(site.previous)) || !inOperandPosition(site));
  return new Set(sites.filter(isProven).map(({ token }) => token.text));
}

/** A question mark or a price is ordinary data, so these count only where the query is written in that style. */
function fitsStyle(text: string, markers: ReadonlySet<string>, styles: ReadonlySet<string>): boolean {
  if (styles.size > (styles.has(text.charAt(0)) ? 1 : 0)) return false;
  return text === "?" || text === "$1" || markers.has(`$${Number(text.slice(1)) - 1}`);
}

export function quotedPlaceholders(sites: readonly Site[], dialect: Dialect): Problem[] {
  const markers = new Set(
    sites.filter(({ token }) => token.kind === "marker").map(({ token }) => token.text),
  );
  const styles = new Set(Array.from(markers, (text) => text.charAt(0)));
  const names = provenNames(sites);
  const problems: Problem[] = [];
  for (const site of sites) {
    const { token } = site;
    const isQuotedMarker =
      token.kind === "quoted" && !names.has(token.text) && (standsAsValue(site) || token.text[1] === ":");
    if (token.kind !== "string" && !isQuotedMarker) continue;
    if (token.unterminated || token.text.startsWith("$")) continue;
    const content = rawContent(token);
    const timed = duration.exec(content);
    const [, before = "", text, after = ""] = timed ?? amongWildcards.exec(content) ?? [];
    if (text === undefined) continue;
    if (timed === null) {
      if (hasOwnSyntax(site) || isSearchedFor(site) || isSuffix(site)) continue;
      const plainly =
        before + after === "" ? standsAsValue(site) : standsAsPattern(site) && (text !== "?" || after !== "");
      if (!text.startsWith(":") && !(plainly && fitsStyle(text, markers, styles))) continue;
    }
    markers.add(text);
    const hole = {
      index: before.length,
      text,
      marker: text,
      certain: text.startsWith(":") && (token.kind === "string" || standsAsValue(site)),
    };
    const { hint, fix } = rewriteLiteral(site, [hole], dialect);
    const message = `\`${text}\` is inside quotes, so it is plain text and no parameter`;
    const orName = isQuotedMarker ? `; if it is a name, qualify it, as in \`t.${token.text}\`` : "";
    problems.push({ ...problem("quoted-placeholder", token, message, hint + orName), fix });
  }
  return problems;
}
