import { Project, ts } from "ts-morph";
import { parse } from "./parse.js";
import { compilerOptions, type Resolve } from "./resolver.js";

/** Where ts-morph keeps the standard library, in memory. */
export const libraryFolder = "/node_modules/typescript/lib";

let libraryHost: ts.ModuleResolutionHost | undefined;

function parseLibrary(fileName: string): ts.SourceFile | undefined {
  libraryHost ??= new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost();
  return libraryHost.fileExists(fileName) ? parse(fileName, libraryHost.readFile(fileName) ?? "") : undefined;
}

/** A checker over trees that are already parsed. It checks only what it is asked about. */
export function createChecker(
  rootNames: readonly string[],
  load: (fileName: string) => ts.SourceFile | undefined,
  resolve: Resolve,
): ts.TypeChecker {
  const host: ts.CompilerHost = {
    ...ts.sys,
    getSourceFile: (name) => (name.startsWith(`${libraryFolder}/`) ? parseLibrary(name) : load(name)),
    getDefaultLibFileName: () => `${libraryFolder}/lib.d.ts`,
    getDefaultLibLocation: () => libraryFolder,
    getCanonicalFileName: (name) => name,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
    writeFile: () => undefined,
    resolveModuleNameLiterals: (literals, _name, _redirect, _options, importer) =>
      literals.map(({ text }) => ({ resolvedModule: resolve(text, importer) })),
    // Node's types take longer to load than most projects take to lint, and say nothing that is needed here.
    resolveTypeReferenceDirectiveReferences: (references) =>
      references.map(() => ({ resolvedTypeReferenceDirective: undefined })),
  };
  return ts.createProgram({ rootNames, options: compilerOptions, host }).getTypeChecker();
}
