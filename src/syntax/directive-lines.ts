import type { Span } from "../diagnostics/source.js";
import { didYouMean, nearest } from "../diagnostics/suggest.js";
import type { CommentLine } from "./comment-lines.js";
import { problem, type Problem } from "./problem.js";
import { wordSet } from "./token.js";

/** Each directive, with an example of its form. */
export const directiveForms = {
  param: "`@param id INTEGER`, with `NULL` or `NOT NULL` if needed",
  out: "`@out total DECIMAL(9,2)`",
  inout: "`@inout n INTEGER`",
  column: "`@column total INTEGER NOT NULL`, with the type, the nullability or both",
  result:
    "`@result pets (id INTEGER NOT NULL, name VARCHAR(40))`, `@result pets AS SELECT …` or `@result pets`",
  choice: "`@choice sort newest: created_at DESC`",
  key: "`@key id`",
  value: "`@value name`",
  tuples: "`@tuples`, alone on its line",
  lob: "`@lob body`",
  deprecated: "`@deprecated why`",
  allow: "`@allow rule-code reason`; the reason is required",
} as const;

export type DirectiveName = keyof typeof directiveForms;

export interface DirectiveLine {
  readonly name: DirectiveName;
  readonly span: Span;
  /** What follows the name. On continuation lines the comment signs are blanked, so offsets hold. */
  readonly rest: string;
  readonly restStart: number;
}

const names = Object.keys(directiveForms);
const jsDocTags =
  wordSet(`see link example since author version throws exception returns return remarks note todo
  fixme summary description desc internal public private protected readonly beta alpha experimental category group
  license copyright file fileoverview module default ignore hidden override tutorial owner date created updated`);
const tag = /^@([a-z][\w-]*)(?::?\s+|$)/i;
/** For `sqlc vet`: neither a directive nor documentation. */
const otherToolsTag = /^@sqlc-/;
const continuesQuery =
  /^(?:SELECT|FROM|WHERE|JOIN|LEFT|RIGHT|FULL|INNER|CROSS|ON|AND|OR|GROUP|HAVING|ORDER|UNION)\b/;

function isDirectiveName(word: string): word is DirectiveName {
  return Object.hasOwn(directiveForms, word);
}

/** `@out = 1` is commented-out code, and `@param {number} id` is JSDoc. */
export function startsDirective(line: CommentLine): boolean {
  const [lead = "", word = ""] = tag.exec(line.text) ?? [];
  return isDirectiveName(word.toLowerCase()) && !/^(?:[={,]|:=)/.test(line.text.slice(lead.length));
}

function unknownDirective(line: CommentLine): Problem | undefined {
  const word = tag.exec(line.text)?.[1];
  if (word === undefined || jsDocTags.has(word.toLowerCase()) || isDirectiveName(word.toLowerCase()))
    return undefined;
  const meant = nearest(word, names) ?? names.find((name) => word.toLowerCase().startsWith(name));
  const hint =
    meant === undefined
      ? (didYouMean(word, jsDocTags, "@") ??
        `the directives are ${names.map((name) => `@${name}`).join(", ")}; to keep this as a comment, do not start the line with \`@\``)
      : `did you mean \`@${meant}\`?`;
  const span = { start: line.start, end: line.start + word.length + 1 };
  return problem("unknown-directive", span, `\`@${word}\` is not a directive`, hint);
}

function openBrackets(text: string): number {
  return text.split("(").length - text.split(")").length;
}

/** `@result` runs on while a bracket is open, and over lines that are indented or go on with its query. */
function readDirective(
  lines: readonly CommentLine[],
  index: number,
  first: CommentLine,
): [DirectiveLine, number] {
  const [lead = "", word = ""] = tag.exec(first.text) ?? [];
  const name = word.toLowerCase() as DirectiveName;
  let rest = first.text.slice(lead.length);
  let [last, count, depth] = [first, 1, openBrackets(rest)];
  const borrows = /^\S+\s+as\b/i.test(rest);
  for (
    let line = lines[index + count];
    name === "result" && line !== undefined;
    line = lines[index + ++count]
  ) {
    const goesOn = borrows
      ? line.indent.length > first.indent.length || continuesQuery.test(line.text) || last.text.endsWith(",")
      : count === 1 && !/\s/.test(rest) && line.text.startsWith("(");
    if (line.text.startsWith("@") || (depth <= 0 && !goesOn)) break;
    rest += "\n".padEnd(line.start - last.end) + line.text;
    depth += openBrackets(line.text);
    last = line;
  }
  return [
    { name, span: { start: first.start, end: last.end }, rest, restStart: first.start + lead.length },
    count,
  ];
}

/** Sorts comment lines into directives and documentation. */
export function sortCommentLines(lines: readonly CommentLine[]): {
  doc: string[];
  directives: DirectiveLine[];
  problems: Problem[];
} {
  const doc: string[] = [];
  const directives: DirectiveLine[] = [];
  const problems: Problem[] = [];
  let index = 0;
  for (let line = lines[0]; line !== undefined; line = lines[index]) {
    if (startsDirective(line)) {
      const [directive, count] = readDirective(lines, index, line);
      directives.push(directive);
      index += count;
      continue;
    }
    if (otherToolsTag.test(line.text)) {
      index++;
      continue;
    }
    const unknown = unknownDirective(line);
    if (unknown !== undefined) problems.push(unknown);
    else if (line.text !== "") doc.push((doc.length === 0 ? "" : line.indent.slice(1)) + line.text);
    else if (doc.length > 0) doc.push("");
    index++;
  }
  while (doc.at(-1) === "") doc.pop();
  return { doc, directives, problems };
}
