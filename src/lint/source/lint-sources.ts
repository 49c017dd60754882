import { ts } from "ts-morph";
import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source.js";

export interface SourceLintOptions {
  readonly root: string;
  /** Further functions that take SQL text. */
  readonly sinks: readonly string[];
}

/** Finds values that are pasted into SQL text, in TypeScript and JavaScript. */
export function lintSources(files: readonly SourceFile[], options: SourceLintOptions): Diagnostic[] {
  const sinks = new Set(["query", "execute", ...options.sinks]);
  const found: Diagnostic[] = [];
  for (const file of files) {
    const visit = (node: ts.Node): void => {
      if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
        const [text] = node.arguments;
        if (sinks.has(node.expression.name.text) && text && ts.isTemplateExpression(text)) {
          const span = { start: text.getStart(), end: text.end };
          found.push(diagnose({ code: "sql-injection", message: "a value is pasted into SQL" }, file, span));
        }
      }
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(file.path, file.text, ts.ScriptTarget.Latest, true));
  }
  return found;
}
