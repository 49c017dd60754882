import type { Span } from "../diagnostics/source.js";
import type { Dialect } from "./dialect.js";
import { choiceHint, identifierRole } from "./identifier-position.js";
import { hasOwnSyntax, standsAsPattern, standsAsValue } from "./literal-context.js";
import { rewriteLiteral, type Hole } from "./literal-rewrite.js";
import { problem, spanOf, type Problem } from "./problem.js";
import { inOperandPosition, spelling, type Site } from "./sites.js";
import { contentSpan, rawContent, type Token } from "./token.js";

/** Letter classes are slow to compile, and most files need none of these patterns. */
function lazily(source: string, flags: string): () => RegExp {
  let pattern: RegExp | undefined;
  return () => (pattern ??= new RegExp(source, flags));
}

// Every repetition is bounded, so that a search is linear in the text.
const name = String.raw`[\p{L}_][\p{L}\p{N}_]{0,99}`;
const expression = String.raw` {0,9}[\p{L}_$][^{}\n]{0,200}`;
const templates = String.raw`[$#]\{${expression}\}|\{\{\{? {0,9}[.$]?${name}(?:[.|( ][^{}\n,]{0,200})?\}\}\}?|%\(${name}\)[sdif]|<%=[^%\n]{1,200}%>`;
const phpBraces = String.raw`\{\$${name}[^{}\n]{0,200}\}`;

const inCode = lazily(
  String.raw`${templates}|${phpBraces}|[$#]\{[^{}\n]{0,200}\}|\{\{[^{}\n]{1,200}\}\}|\{%[^%\n]{1,200}%\}|\$\(${name}\)|\{(?:${name})?\}`,
  "gu",
);
/** Elsewhere these are a modulo, a bitwise AND, a row pattern's quantifier and a JSON key's colon. */
const asOperand = lazily(String.raw`(?:%[sdifIL]|&${name})(?![\p{L}\p{N}_])|\{\d{1,3}\}|:'${name}'`, "gu");
const inAnyLiteral = lazily(templates, "gu");
const inPlainLiteral = lazily(
  String.raw`${templates}|${phpBraces}|(?<=^|[ %])\$${name}(?=$|[ %,!?]|\.(?: |$))|^\$\(${name}\)$`,
  "gu",
);
/** `'" + name + "'`, as it is left when a query is copied out of a program. */
const hostConcatenation = lazily(
  String.raw`(?<=^%?)" ?(?:\+ ?|\. ?\$)(?:${name}\.){0,9}(${name}) ?[+.] ?"(?=%?$)`,
  "u",
);
/** A field of a Python or C# format string, as the whole of a value or a pattern. */
const formatField = lazily(String.raw`^(%?)(\{(?:${name}(?:\.${name}){0,9}|\d)\})(%?)$`, "u");
const pathOrXQuery =
  /^(?:strict |lax )?\$[.[ ]|\b(?:for|let|some|every|return|variable) \$|\$\w+[/[]|<\/|\/>/;
const simplePath = lazily(
  String.raw`^[$#%&:{(<='. ]+(${name}(?:(?:\.|->)${name}){0,9})(?:\)[sdif]|[ })%>']*)$`,
  "u",
);

function holeOf(text: string, index: number): Hole {
  const path = /^%.$/.test(text) ? undefined : simplePath().exec(text)?.[1]?.split(/\.|->/);
  return { index, text, marker: `:${path?.at(-1) ?? "value"}`, certain: path?.length === 1 };
}

function pasted(text: string, span: Span, hint: string): Problem {
  return problem("interpolation", span, `\`${text}\` would be pasted into the SQL text`, hint);
}

function formatFieldIn(site: Site, content: string, dialect: Dialect): Hole | undefined {
  const [, before = "", text, after = ""] = formatField().exec(content) ?? [];
  if (text === undefined || hasOwnSyntax(site)) return undefined;
  // `tags = '{red}'` holds an array, where `name = '{name}'` hardly does.
  const namesColumn = spelling(site.beforeThat) === /(\w*)\}/.exec(text)?.[1]?.toUpperCase();
  const mayBeArray = dialect.arrayLiterals && (!namesColumn || site.next?.text === "::");
  const isMeant = before + after === "" ? standsAsValue(site) && !mayBeArray : standsAsPattern(site);
  return isMeant ? { ...holeOf(text, before.length), certain: false } : undefined;
}

function holesIn(site: Site, dialect: Dialect): Hole[] {
  const { token } = site;
  const content = rawContent(token);
  const joined = content.includes('"') && hostConcatenation().exec(content);
  if (joined && (standsAsValue(site) || standsAsPattern(site)))
    return [{ index: joined.index, text: joined[0], marker: `:${joined[1]}`, certain: false }];
  if (!/[$#{%]/.test(content)) return [];
  const field = formatFieldIn(site, content, dialect);
  if (field) return [field];
  const ownSyntax = hasOwnSyntax(site);
  const printf = /^(%%)?%[sd](%%)?$/.exec(content);
  if (printf !== null) {
    const meant = printf[0].length > 2 ? !ownSyntax : standsAsValue(site);
    const index = printf[1]?.length ?? 0;
    return meant ? [holeOf(content.slice(index, index + 2), index)] : [];
  }
  const pattern = ownSyntax || pathOrXQuery.test(content) ? inAnyLiteral() : inPlainLiteral();
  const holes = Array.from(content.matchAll(pattern), (match) => holeOf(match[0], match.index));
  if (holes[0]?.text !== content) return token.text.startsWith("$") ? [] : holes;
  // `'{{a}}'::text[]` is an array of one element.
  return content.startsWith("{{") && site.next?.text === "::" && site.afterNext?.text === "text" ? [] : holes;
}

/** Interpolation within a string or a quoted name. */
export function interpolationInLiteral(site: Site, dialect: Dialect): Problem[] {
  const holes = holesIn(site, dialect);
  const [first] = holes;
  if (first === undefined) return [];
  const { token } = site;
  const role = identifierRole(site);
  const { hint, fix } =
    role === undefined
      ? rewriteLiteral(site, holes, dialect)
      : { hint: choiceHint(first.marker.slice(1), role), fix: undefined };
  const content = contentSpan(token);
  return holes.map(({ text, index }) => {
    const start = content.start + index;
    const span = text.length === content.end - content.start ? token : { start, end: start + text.length };
    // One edit rewrites the whole literal, so only the first hole carries it.
    return { ...pasted(text, span, hint), fix: index === first.index ? fix : undefined };
  });
}

function bare(text: string, span: Span, site: Site): Problem {
  const { marker, certain } = holeOf(text, 0);
  if (text.startsWith("{%"))
    return pasted(text, span, "put optional SQL between `/* @if name */` and `/* @end */`");
  const glued =
    (site.token.start < span.start && site.token.kind === "word") ||
    (site.next?.start === span.end && site.next.kind === "word");
  const role = glued ? "name" : identifierRole(site);
  if (role !== undefined) return pasted(text, span, choiceHint(marker.slice(1), role));
  if (site.token.start === span.start && !inOperandPosition(site)) {
    const hint = `write \`${marker}\` for a value; for a piece of SQL, use \`@choice\` or \`/* @if name */ … /* @end */\``;
    return pasted(text, span, hint);
  }
  const found = pasted(text, span, `write \`${marker}\` and it is bound as a parameter`);
  const startsCondition = /^(?:where|and|or|having|select|set)$/i.test(site.previous?.text ?? "");
  return certain && !startsCondition ? { ...found, fix: { span, text: marker } } : found;
}

/** Interpolation outside literals. It is sought in the text, since each dialect cuts `${x}` into other tokens. */
export function interpolationInCode(
  tokens: readonly Token[],
  sites: readonly Site[],
  dialect: Dialect,
): Problem[] {
  const text = tokens.map((token) => token.text).join("");
  if (!/[$%&{]|:'/.test(text)) return [];
  const offset = tokens[0]?.start ?? 0;
  const problems: Problem[] = [];
  const covered = new Set<Site>();
  for (const pattern of [inCode, asOperand]) {
    let index = 0;
    for (const match of text.matchAll(pattern())) {
      const span = { start: offset + match.index, end: offset + match.index + match[0].length };
      while ((sites[index]?.token.end ?? Infinity) <= span.start) index++;
      const site = sites[index];
      if (site === undefined || site.token.start > span.start || covered.has(site)) continue;
      if (site.token.kind === "string" || site.token.kind === "quoted") continue;
      // PostgreSQL reads `=%` as one operator.
      const afterComparison = /^[<>!]?=[%&]$|^<?[<>]%$/.test(site.token.text);
      const leads = site.token.start === span.start && inOperandPosition(site);
      if (pattern === asOperand && !leads && !afterComparison) continue;
      let last = site;
      for (let at = index; (sites[at]?.token.start ?? Infinity) < span.end; at++)
        covered.add((last = sites[at] ?? last));
      problems.push(bare(match[0], span, { ...site, next: last.next, afterNext: last.afterNext }));
    }
  }
  for (const site of sites) {
    const { token } = site;
    if (token.kind !== "variable" || !/^\$[^$]/.test(token.text) || covered.has(site)) continue;
    if (!dialect.dollarWords.includes(token.text.slice(1).toUpperCase()))
      problems.push(bare(token.text, spanOf(token), site));
  }
  for (const token of tokens) {
    for (const match of token.executable ? token.text.matchAll(inAnyLiteral()) : []) {
      const span = { start: token.start + match.index, end: token.start + match.index + match[0].length };
      problems.push(
        pasted(
          match[0],
          span,
          "the server runs this comment: move the SQL out of it and write a `:name` placeholder",
        ),
      );
    }
  }
  return problems;
}
