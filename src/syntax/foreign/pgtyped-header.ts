import { commentLines, isBlockComment, type CommentLine } from "../comment-lines.js";
import type { Header } from "../header.js";
import { problem, spanOf, type Problem } from "../problem.js";
import type { Member } from "../query.js";
import type { Token } from "../token.js";

/** What `@param x -> (…)` makes of a parameter: an array, an object, or an array of objects. */
export interface Expansion {
  readonly many: boolean;
  readonly members: readonly Member[] | undefined;
}

export interface PgtypedHeader extends Header {
  readonly expansions: ReadonlyMap<string, Expansion>;
  readonly doc: readonly string[];
  readonly problems: readonly Problem[];
}

const nameTag = /(?<![^\s*])@name\s+([\p{L}_][\p{L}\p{N}_]*)(?![\p{L}\p{N}_]|[ \t]*:)/du;
const paramTag = /@param\b\s*([\p{L}_][\p{L}\p{N}_]*)?\s*(?:->\s*(\((?:[^()@]|\([^()@]*\))*\)))?/gu;

/** A block comment that holds `@name X` opens a query. */
export function pgtypedHeaderIn(token: Token): CommentLine | undefined {
  const isHeader = isBlockComment(token) && token.text.includes("@name") && nameTag.test(token.text);
  return isHeader ? { ...spanOf(token), text: token.text, indent: "" } : undefined;
}

function readExpansion(written: string): Expansion | undefined {
  const form = written.replace(/[\s*]/g, "").slice(1, -1);
  if (form === "...") return { many: true, members: undefined };
  const spread = /^\((.*)\)\.\.\.$/.exec(form)?.[1];
  const names = (spread ?? form).replace(/,$/, "").split(",");
  if (!names.every((name) => /^[\p{L}_][\p{L}\p{N}_]*!?$/u.test(name))) return undefined;
  return {
    many: spread !== undefined,
    members: names.map((name) => ({ name: name.replace("!", ""), required: name.endsWith("!") })),
  };
}

export function readPgtypedHeader({ text, start }: CommentLine): PgtypedHeader {
  const [from = 0, to = 0] = nameTag.exec(text)?.indices?.[1] ?? [];
  const expansions = new Map<string, Expansion>();
  const problems: Problem[] = [];
  for (const { 0: whole, 1: name, 2: form, index } of text.matchAll(paramTag)) {
    const expansion = form === undefined ? undefined : readExpansion(form);
    if (name !== undefined && expansion !== undefined) expansions.set(name, expansion);
    else {
      const hint =
        "write `@param ids -> (...)`, `@param user -> (name, age)` or `@param users -> ((name, age)...)`";
      problems.push(
        problem(
          "malformed-directive",
          { start: start + index, end: start + index + whole.trimEnd().length },
          "this `@param` cannot be read",
          hint,
        ),
      );
    }
  }
  const prose: Token = {
    kind: "comment",
    text: text.replace(nameTag, "").replace(paramTag, ""),
    start,
    end: start,
  };
  return {
    name: text.slice(from, to),
    nameSpan: { start: start + from, end: start + to },
    mode: undefined,
    rowRequired: false,
    expansions,
    doc: commentLines(prose)
      .map((line) => line.text)
      .filter((line) => line !== ""),
    problems,
  };
}
