import type { Span } from "../diagnostics/source.js";
import { didYouMean, nearest } from "../diagnostics/suggest.js";
import type { CommentLine } from "./comment-lines.js";
import { problem, spanOf, type Problem } from "./problem.js";
import { modes, type Mode } from "./query.js";

export interface Header {
  /** Empty where the header is malformed. */
  readonly name: string;
  readonly nameSpan: Span;
  readonly mode: Mode | undefined;
  readonly rowRequired: boolean;
  readonly problem?: Problem;
}

const wellFormed = /^(name\s*:\s*)([\p{L}_$][\p{L}\p{M}\p{N}_$-]*)(?:\s*(:[^\s:]+))?(?:\s+--.*)?$/iu;
const endsInMode = new RegExp(String.raw`:\s?(${modes.join("|")})!?$`, "i");
const requiringModes: readonly string[] = ["one", "value", "many", "column", "batchone"];
/** sqlc's modes that have another name here. */
const sqlcModes = new Map<string, Mode>([
  ["execresult", "exec"],
  ["copyfrom", "bulk"],
]);

/** Whether a comment is meant as a header. `maybe` is for prose such as `name: the pet's name`. */
export function looksLikeHeader(text: string): boolean | "maybe" {
  if (wellFormed.test(text) || /^[@:]name\s+\w+(?:\s+:\S+)*$/.test(text)) return true;
  const [, first = "", colon] = /^(\w{3,5})\b\s*(:)?/.exec(text) ?? [];
  const named = first.toLowerCase() === "name";
  if (named && colon !== undefined) return endsInMode.test(text) || /^\S+\s+\S+\s+:\w/.test(text) || "maybe";
  return (
    endsInMode.test(text) &&
    text.split(/\s+/).length <= 4 &&
    (named || nearest(first, ["name"]) !== undefined)
  );
}

function unknownMode(written: string, span: Span): Problem {
  const word = written.slice(1).replace(/!$/, "").toLowerCase();

  let hint = didYouMean(word, modes, ":") ?? `the modes are ${modes.map((mode) => `:${mode}`).join(", ")}`;
  if (modes.some((mode) => mode === word)) hint = `write \`:${word}\`; it does not take \`!\``;
  return problem("unknown-mode", span, `\`${written}\` is not a mode`, hint);
}

function malformed(line: CommentLine): Problem {
  const words = line.text.match(/[\p{L}\p{N}_]+!?/gu)?.slice(1, 8) ?? [];
  const mode = modes.some((known) => known === words.at(-1)?.replace("!", "")) ? words.pop() : "many";
  const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  const name = /^\p{L}[^!]*$/u.test(joined) ? joined : "QueryName";
  const hint = `write \`-- name: ${name} :${mode}\`: one word that starts with a letter, then at most one mode`;
  return problem("malformed-header", line, "this header cannot be read", hint);
}

export function readHeader(line: CommentLine): Header {
  const [, lead = "", name = "", written] = wellFormed.exec(line.text) ?? [];
  const start = line.start + lead.length;
  const header = { name, nameSpan: { start, end: start + name.length }, mode: undefined, rowRequired: false };
  if (name === "") return { ...header, nameSpan: spanOf(line), problem: malformed(line) };
  if (written === undefined) return header;
  const rowRequired = written.endsWith("!");
  const word = written.slice(1, rowRequired ? -1 : undefined).toLowerCase();
  const mode = sqlcModes.get(word) ?? modes.find((known) => known === word);
  if (mode !== undefined && (!rowRequired || requiringModes.includes(mode)))
    return { ...header, mode, rowRequired };
  const modeStart = line.start + line.text.indexOf(written, lead.length + name.length);
  return { ...header, problem: unknownMode(written, { start: modeStart, end: modeStart + written.length }) };
}
