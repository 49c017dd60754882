import path from "node:path";
import { ts } from "ts-morph";
import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { type Allow, allowsIn, faultOf, unusedAllow } from "./allows.js";
import { outlineOf } from "./code/outline.js";
import { firstSyntaxError, parse } from "./code/parse.js";
import { openWorkspace } from "./code/workspace.js";
import { reportFlows } from "./report.js";
import { parseSink } from "./sinks.js";
import { createTrace } from "./trace.js";

export interface SourceLintOptions {
  readonly root: string;
  /** Further functions that take SQL text. */
  readonly sinks: readonly string[];
  /** The files that import these are out of sight, as in an editor. */
  readonly isPartial?: boolean;
}

function syntaxErrorIn(tree: ts.SourceFile, source: SourceFile): Diagnostic | undefined {
  const error = firstSyntaxError(tree);
  if (error === undefined) return undefined;
  const message = `the file could not be parsed: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`;
  const hint = "correct the syntax; until then the file is not checked";
  return diagnose({ code: "unparsable-source", message, hint }, source, {
    start: error.start,
    end: error.start + error.length,
  });
}

/** A comment on text that is exported may be for a call in a file that is out of sight. */
function mayServeImporters({ line }: Allow, tree: ts.SourceFile): boolean {
  const [start, end] = [line, line + 1].map((each) => tree.getLineStarts()[each]);
  return outlineOf(tree).hasExports && /`|\+|\breturn\b/.test(tree.text.slice(start, end));
}

/** Finds values that are pasted into SQL text, in TypeScript and JavaScript. */
export function lintSources(files: readonly SourceFile[], options: SourceLintOptions): Diagnostic[] {
  const problems: Diagnostic[] = [];
  const linted = new Map<ts.SourceFile, SourceFile>();

  /** The compiler recurses, so code that nests deeply enough overflows its stack. */
  function unlessTooDeep<Result>(source: SourceFile, step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      const hint = "split its longest expression, or leave the file out";
      problems.push(
        diagnose(
          { code: "unparsable-source", message: "the file nests too deeply to be checked", hint },
          source,
        ),
      );
      return undefined;
    }
  }

  for (const source of files) {
    unlessTooDeep(source, () => {
      const tree = parse(path.resolve(options.root, source.path).replaceAll(path.sep, "/"), source.text);
      const error = syntaxErrorIn(tree, source);
      if (error) problems.push(error);
      else linted.set(tree, source);
    });
  }

  const trace = createTrace(openWorkspace([...linted.keys()]), options.sinks.map(parseSink));
  const traced = new Map(
    [...linted].map(([tree, source]) => [tree, unlessTooDeep(source, () => trace(tree))]),
  );
  const flows = [...traced.values()].flatMap((each) => each?.flows ?? []);
  const { diagnostics, used } = reportFlows(flows, linted, options.root);

  for (const [tree, source] of linted) {
    for (const allow of allowsIn(tree)) {
      const mayServeUnseen =
        !traced.get(tree)?.isWhole || (options.isPartial && mayServeImporters(allow, tree));
      const isUnused = !used.has(allow) && !mayServeUnseen;
      const fault = faultOf(allow) ?? (isUnused ? unusedAllow(allow) : undefined);
      if (fault) problems.push(diagnose(fault, source, allow.span));
    }
  }
  const order = new Map(files.map((file, index) => [file.path, index]));
  const rank = ({ file = "" }: Diagnostic): number => order.get(file) ?? 0;
  return [...problems, ...diagnostics].sort(
    (a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}
