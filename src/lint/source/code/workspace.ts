import type { ts } from "ts-morph";
import { createChecker } from "./checker.js";
import { outlineOf } from "./outline.js";
import { parseFromDisk } from "./parse.js";
import { createResolver } from "./resolver.js";

/** The files being linted, and the project's files that they import. */
export interface Workspace {
  readonly files: readonly ts.SourceFile[];
  /** Undefined for a package, and for a file that is not there. */
  imported(specifier: string, importer: ts.SourceFile): ts.SourceFile | undefined;
  declaresFunction(name: string): boolean;
  /** Made on first use. */
  checker(): ts.TypeChecker;
}

export function openWorkspace(given: readonly ts.SourceFile[]): Workspace {
  const loaded = new Map<string, ts.SourceFile | undefined>(given.map((tree) => [tree.fileName, tree]));
  const resolve = createResolver(new Set(loaded.keys()));

  function load(fileName: string): ts.SourceFile | undefined {
    if (!loaded.has(fileName)) loaded.set(fileName, parseFromDisk(fileName));
    return loaded.get(fileName);
  }

  function imported(specifier: string, importer: ts.SourceFile): ts.SourceFile | undefined {
    const name = resolve(specifier, importer)?.resolvedFileName;
    if (name === undefined || name.endsWith(".json")) return undefined;
    if (!specifier.startsWith(".") && name.includes("/node_modules/")) return undefined;
    // Values flow through the code that a declaration file describes.
    return load(name.replace(/\.d\.([cm]?)ts$/, ".$1js")) ?? load(name);
  }

  const files = new Set(given);
  const functionNames = new Set<string>();
  for (const file of files) {
    const outline = outlineOf(file);
    for (const name of outline.functionNames) functionNames.add(name);
    for (const specifier of outline.imports) {
      const target = imported(specifier, file);
      if (target) files.add(target);
    }
  }

  let checker: ts.TypeChecker | undefined;
  const names = [...files].map(({ fileName }) => fileName);
  return {
    files: [...files],
    imported,
    declaresFunction: (name) => functionNames.has(name),
    checker: () => (checker ??= createChecker(names, load, resolve)),
  };
}
