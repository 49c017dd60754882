import { isBuiltin } from "node:module";
import path from "node:path";
import { ts } from "ts-morph";
import { perNode } from "./nodes.js";

/** The most forgiving way to find modules: it takes what Node and bundlers take. */
export const compilerOptions: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  customConditions: ["node"],
  jsx: ts.JsxEmit.Preserve,
  lib: ["lib.es2023.d.ts"],
  types: [],
  allowJs: true,
  strict: true,
  noEmit: true,
};

export type Resolve = (specifier: string, importer: ts.SourceFile) => ts.ResolvedModuleFull | undefined;

interface Settings {
  readonly options: ts.CompilerOptions;
  readonly cache: ts.ModuleResolutionCache;
  readonly key: string;
}

/** Of a tsconfig, only what says where modules are. */
function readPathOptions(file: string): ts.CompilerOptions {
  const config: unknown = ts.readConfigFile(file, (name) => ts.sys.readFile(name)).config;
  const host = { ...ts.sys, readDirectory: () => [] };
  const { options } = ts.parseJsonConfigFileContent(config ?? {}, host, path.posix.dirname(file));
  const kept = ["paths", "pathsBasePath", "baseUrl", "rootDirs"];
  return Object.fromEntries(Object.entries(options).filter(([name]) => kept.includes(name)));
}

const foundBy = perNode((_importer: ts.SourceFile) => new Map<string, ts.ResolvedModuleFull>());

/** `given` are the files being linted, which need not be on disk. */
export function createResolver(given: ReadonlySet<string>): Resolve {
  const folders = new Set<string>();
  for (let name of given) while (!folders.has((name = path.posix.dirname(name)))) folders.add(name);
  const exists = new Map<string, boolean>();
  const host: ts.ModuleResolutionHost = {
    ...ts.sys,
    directoryExists: (name) => folders.has(name.replace(/(?<=.)\/$/, "")) || ts.sys.directoryExists(name),
    fileExists(name) {
      if (!exists.has(name)) exists.set(name, given.has(name) || ts.sys.fileExists(name));
      return exists.get(name) === true;
    },
  };
  const settingsByFolder = new Map<string, Settings>();

  function readSettings(folder: string): Settings {
    const configs = ["tsconfig.json", "jsconfig.json"].map((name) => path.posix.join(folder, name));
    const config = folder.includes("/node_modules/")
      ? undefined
      : configs.find((name) => host.fileExists(name));
    const parent = path.posix.dirname(folder);
    if (config === undefined && parent !== folder) return settingsFor(parent);
    const own = config === undefined ? {} : readPathOptions(config);
    const options = { ...compilerOptions, ...own };
    const cache = ts.createModuleResolutionCache(folder, (name) => name, options);
    return { options, cache, key: JSON.stringify(own) };
  }

  function settingsFor(folder: string): Settings {
    const settings = settingsByFolder.get(folder) ?? readSettings(folder);
    settingsByFolder.set(folder, settings);
    return settings;
  }

  return (specifier, importer) => {
    if (isBuiltin(specifier)) return undefined;
    const { options, cache, key } = settingsFor(path.posix.dirname(importer.fileName));
    const known = foundBy(importer).get(key + specifier);
    if (known && host.fileExists(known.resolvedFileName)) return known;
    const found = ts.resolveModuleName(specifier, importer.fileName, options, host, cache).resolvedModule;
    if (found) foundBy(importer).set(key + specifier, found);
    return found;
  };
}
