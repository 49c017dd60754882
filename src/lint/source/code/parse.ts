import { readFileSync, statSync } from "node:fs";
import { ts } from "ts-morph";

/** Trees outlive a run, because an editor lints one file after another. Each is checked before it is used. */
const trees = new Map<string, { stamp?: string | undefined; tree: ts.SourceFile }>();

export function parse(fileName: string, text: string, stamp?: string): ts.SourceFile {
  const known = trees.get(fileName)?.tree;
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
  };
  const tree = known?.text === text ? known : ts.createSourceFile(fileName, text, options, true);
  trees.set(fileName, { stamp, tree });
  return tree;
}

/** Undefined for a file that cannot be read: what it exports is then unknown, and so unsafe. */
export function parseFromDisk(fileName: string): ts.SourceFile | undefined {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(fileName);
    const stamp = `${mtimeMs} ${ctimeMs} ${size}`;
    const known = trees.get(fileName);
    if (known?.stamp === stamp) return known.tree;
    return parse(fileName, readFileSync(fileName, "utf8").replace(/^\uFEFF|\r(?=\n)/g, ""), stamp);
  } catch {
    return undefined;
  }
}

/** Octal literals and escapes, which scripts outside strict mode may hold. */
const sloppyModeCodes = new Set([1121, 1487, 1488, 1489]);

export function firstSyntaxError(tree: ts.SourceFile): ts.DiagnosticWithLocation | undefined {
  // The public way to these needs a whole program.
  const { parseDiagnostics } = tree as ts.SourceFile & { parseDiagnostics: ts.DiagnosticWithLocation[] };
  return parseDiagnostics.find(({ code }) => !sloppyModeCodes.has(code));
}
