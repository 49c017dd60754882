import path from "node:path";
import ts from "typescript";

const strictOptions = {
  target: "ES2022",
  lib: ["ES2022"],
  module: "NodeNext",
  moduleResolution: "NodeNext",
  types: [],
  strict: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noFallthroughCasesInSwitch: true,
  skipLibCheck: true,
  noEmit: true,
};

// Parsing the standard library and the drivers' types is most of a compilation, and they never change.
const libraryFiles = new Map<string, ts.SourceFile | undefined>();

function createHost(directory: string, options: ts.CompilerOptions): ts.CompilerHost {
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  host.getCurrentDirectory = () => directory;
  host.getSourceFile = (file, language, ...rest) => {
    if (!file.includes("/node_modules/") || path.resolve(file).startsWith(directory + path.sep)) {
      return parse(file, language, ...rest);
    }
    const key = [file, options.target, options.module, options.moduleResolution].join();
    if (!libraryFiles.has(key)) libraryFiles.set(key, parse(file, language, ...rest));
    return libraryFiles.get(key);
  };
  return host;
}

/** Type-checks `files` and returns one `file(line,column): error TS1234: message` for each error. */
export function compile(directory: string, files: readonly string[], overrides: object = {}): string[] {
  // Options are spelled as in tsconfig.json; TypeScript's own enum values are taken as they are.
  const given = Object.entries({ ...strictOptions, ...overrides });
  const spelled = Object.fromEntries(given.filter(([, value]) => typeof value !== "number"));
  const enums = Object.fromEntries(given.filter(([, value]) => typeof value === "number"));
  const converted = ts.convertCompilerOptionsFromJson(spelled, directory);
  const options = { ...converted.options, ...enums };

  const host = createHost(directory, options);
  const roots = files.map((file) => path.resolve(directory, file));
  const diagnostics = [
    ...converted.errors,
    ...ts.getPreEmitDiagnostics(ts.createProgram(roots, options, host)),
  ];
  return diagnostics.map((diagnostic) => ts.formatDiagnostic(diagnostic, host).trim());
}
