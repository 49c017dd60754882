import type { Dialect } from "./dialect.js";
import { spanOf, type Fix } from "./problem.js";
import { spelling, type Site } from "./sites.js";
import { rawContent } from "./token.js";

/** A part of a literal's content that was meant as a parameter. */
export interface Hole {
  readonly index: number;
  readonly text: string;
  /** The marker to write in its place. */
  readonly marker: string;
  /** The marker's name is the author's own, not a suggestion. */
  readonly certain: boolean;
}

function concatenate(pieces: readonly string[], dialect: Dialect): string {
  if (pieces.length === 1) return pieces.join("");
  const { concatenation } = dialect;
  return concatenation === "CONCAT" ? `CONCAT(${pieces.join(", ")})` : pieces.join(` ${concatenation} `);
}

const typedLiterals = /^(?:INTERVAL|DATE|TIME|TIMESTAMP|TIMESTAMPTZ|UUID|JSONB?)$/;
const longestShown = 120;

/** How to write a literal so that its holes are bound: in words, and as an edit where that is certain. */
export function rewriteLiteral(
  site: Site,
  holes: readonly Hole[],
  dialect: Dialect,
): { hint: string; fix: Fix | undefined } {
  const { token } = site;
  const content = rawContent(token);
  const quote = token.text.startsWith('"') ? '"' : "'";
  const prefix = /^[ne](?=')/i.exec(token.text)?.[0] ?? "";
  // In a printf template, `%%` is one percent sign.
  const printf = holes.some((hole) => hole.text.startsWith("%"));
  const pieces: string[] = [];
  let copied = 0;
  const copyUpTo = (end: number): void => {
    const text = content.slice(copied, end);
    if (text !== "") pieces.push(prefix + quote + (printf ? text.replaceAll("%%", "%") : text) + quote);
  };
  for (const hole of holes) {
    copyUpTo(hole.index);
    pieces.push(hole.marker);
    copied = hole.index + hole.text.length;
  }
  copyUpTo(content.length);

  const marker = holes[0]?.marker ?? "";
  const before = spelling(site.previous);
  const joined = concatenate(pieces, dialect);
  if (before === "INTERVAL") {
    const unit = /(year|month|week|day|hour|minute|second)/i.exec(content.slice(copied))?.[1] ?? "day";
    const form =
      dialect.concatenation === "CONCAT"
        ? `INTERVAL ${marker} ${unit.toUpperCase()}`
        : `${marker} * INTERVAL '1' ${unit.toUpperCase()}`;
    return { hint: `write \`${form}\`, and the number is bound as a parameter`, fix: undefined };
  }
  if (typedLiterals.test(before)) {
    return { hint: `write \`CAST(${joined} AS ${before})\` in place of the typed literal`, fix: undefined };
  }
  // A neighbouring operator may bind more tightly than the concatenation.
  const crowded = /^(?:::|[-+*/%]|->>?|COLLATE)$/;
  const needsBrackets =
    pieces.length > 1 &&
    dialect.concatenation !== "CONCAT" &&
    (crowded.test(spelling(site.next)) || crowded.test(before));
  const text = needsBrackets ? `(${joined})` : joined;
  const hint =
    pieces.length === 1
      ? `write \`${text}\`, without the quotes, and it is bound as a parameter`
      : `write \`${text.length > longestShown ? concatenate(["'…'", marker, "'…'"], dialect) : text}\`, and the value is bound as a parameter`;
  const plain = token.kind === "string" && token.text.startsWith(prefix + quote);
  // In `IN ('${x}')` the value may be one string or a joined list, and `IN (:x)` takes an array.
  const aloneInList = site.group.callee === "IN" && before === "(" && site.next?.text === ")";
  const certain = plain && !aloneInList && holes.every((hole) => hole.certain);
  return { hint, fix: certain ? { span: spanOf(token), text } : undefined };
}
