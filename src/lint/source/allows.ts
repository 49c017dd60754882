import { ts } from "ts-morph";
import { type Code, codes } from "../../diagnostics/codes.js";
import type { Finding } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { addTo, isCall, perNode, unwrap, walk } from "./code/nodes.js";
import type { Flow } from "./trace.js";

/** A `// sqlwright-allow rule-code reason` comment. */
export interface Allow {
  readonly code: string;
  readonly hasReason: boolean;
  readonly span: Span;
  /** The line that it speaks for, counted from 0: its own, or the next with code if it stands alone. */
  readonly line: number;
}

const keyword = "sqlwright-allow";
const allowable: readonly string[] = ["sql-injection", "spliced-number"] satisfies Code[];

function lineAt(file: ts.SourceFile, position: number): number {
  return file.getLineAndCharacterOfPosition(position).line;
}

/** Only the tree can tell a comment from the same letters in a string. */
function commentsIn(file: ts.SourceFile): Map<number, { range: ts.CommentRange; next: number }> {
  const comments = new Map<number, { range: ts.CommentRange; next: number }>();
  walk(file, (node) => {
    if (!file.text.slice(node.pos, node.end).includes(keyword) || ts.isJsxText(node)) return false;
    for (const child of node.getChildren(file)) {
      if (
        ts.isJsxText(child) ||
        ts.isJSDoc(child) ||
        (child.kind === ts.SyntaxKind.SyntaxList && child.pos === child.end)
      )
        continue;
      const tokens = child.kind === ts.SyntaxKind.SyntaxList ? child.getChildren(file) : [child];
      for (const token of tokens.filter((each) => !ts.isJsxText(each))) {
        const ranges = [
          ts.getTrailingCommentRanges(file.text, token.pos),
          ts.getLeadingCommentRanges(file.text, token.pos),
        ];
        for (const range of ranges.flatMap((each) => each ?? []))
          comments.set(range.pos, { range, next: token.getStart(file) });
      }
    }
    return true;
  });
  return comments;
}

export const allowsIn = perNode((file: ts.SourceFile): Allow[] =>
  [...commentsIn(file).values()].flatMap(({ range: { pos, end }, next }) => {
    const text = file.text.slice(pos + 2, end).replace(/\*\/$/, "");
    const match = /^[\s*]*sqlwright-allow(?![\w-])[\s:]*([\w-]*)([^]*)$/.exec(text);
    if (match === null) return [];
    const standsAlone = /^[\s{]*$/.test(file.text.slice(file.text.lastIndexOf("\n", pos) + 1, pos));
    const [, code = "", reason = ""] = match;
    const line = lineAt(file, standsAlone ? next : pos);
    return { code, hasReason: /[\p{L}\p{N}]/u.test(reason), span: { start: pos, end }, line };
  }),
);

const allowsByLine = perNode((file: ts.SourceFile) => {
  const lines = new Map<number, Allow[]>();
  for (const allow of allowsIn(file)) if (allow.hasReason) addTo(lines, allow.line, allow);
  return lines;
});

/** A comment cannot stand inside a template, so the starts of the text and of the statement count too. */
function placesOf(node: ts.Node): ts.Node[] {
  const text = ts.isTemplateSpan(node.parent) ? node.parent.parent : node;
  const statement = ts.findAncestor(
    node,
    (each) => ts.isStatement(each) || ts.isClassElement(each) || ts.isPropertyAssignment(each),
  );
  const callee = isCall(node) ? unwrap(node.expression) : node;
  const name = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
  return [node, text, name, statement ?? node, ...(isCall(node) ? (node.arguments?.slice(0, 1) ?? []) : [])];
}

/** The comments that silence a flow. */
export function allowsFor({ splice, calls }: Flow, code: Code): Allow[] {
  return [splice.at, splice.outer, ...calls].flatMap((node) => {
    const file = node.getSourceFile();
    const lines = allowsByLine(file);
    if (lines.size === 0) return [];
    const near = placesOf(node).flatMap((place) => lines.get(lineAt(file, place.getStart())) ?? []);
    return near.filter((allow) => allow.code === code);
  });
}

export function faultOf({ code, hasReason }: Allow): Finding | undefined {
  if (code !== "" && !Object.hasOwn(codes, code)) {
    const hint =
      didYouMean(code, allowable) ?? "write `sql-injection` or `spliced-number`, and then the reason";
    return { code: "unused-directive", message: `\`${code}\` is not the code of a rule`, hint };
  }
  if (hasReason) return undefined;
  return {
    code: "malformed-directive",
    message: `\`${keyword}\` needs ${code === "" ? "a rule's code and " : ""}a reason`,
    hint: `write \`// ${keyword} ${code || "sql-injection"} why this is safe\``,
  };
}

export function unusedAllow({ code }: Allow): Finding {
  return {
    code: "unused-directive",
    message: `there is no \`${code}\` finding here to allow`,
    hint: "remove the comment, or move it to the line where the value is pasted or the text is run",
  };
}
