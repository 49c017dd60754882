import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { stringLiteral } from "./literals.js";
import { markerLine } from "./marker.js";
import type { OutputFile } from "./modules.js";
import { bindingOf, freshName } from "./names.js";
import type { EmitOptions } from "./options.js";
import { packageRoot } from "./package-root.js";
import { importPath } from "./scope.js";
import { targetOf } from "./targets.js";

const relativeImport = /^((?:import|export|\}) [^"\n]*?(?:from )?")(\.[^"\n]*?)(?:\.[jt]s)?";$/gm;

/** The runtime's own source, which is installed with the package; undefined for a file that it lacks. */
function runtimeSource(path: string): string | undefined {
  try {
    return readFileSync(join(packageRoot, "src", `${path}.ts`), "utf8").replaceAll("\r\n", "\n");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** The runtime files that `files` import, directly or not, and no others. */
function runtimeFiles(files: readonly OutputFile[], options: EmitOptions): OutputFile[] {
  const { importExtension } = options;
  const sourceOf = (path: string): string | undefined =>
    targetOf(options).written?.[path]?.(options) ?? runtimeSource(path);
  const found = new Map<string, OutputFile>();
  const visit = (importer: string, text: string): void => {
    for (const match of text.matchAll(relativeImport)) {
      const path = posix.join(posix.dirname(importer), match[2] ?? "");
      const source = path.startsWith("runtime/") && !found.has(path) ? sourceOf(path) : undefined;
      if (source === undefined) continue;
      const ending = importExtension === "none" ? "" : `.${importExtension}`;
      found.set(path, {
        path: `${path}.ts`,
        text: `${markerLine()}\n\n${source.replace(relativeImport, `$1$2${ending}";`)}`,
      });
      visit(path, source);
    }
  };
  for (const { path, text } of files)
    visit(path, text.slice(0, text.search(/^(?:export )?(?:const|interface) |$(?![^])/m)));
  return [...found.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

function indexFile(modules: readonly OutputFile[], options: EmitOptions): OutputFile {
  const from = (path: string): string =>
    `from ${stringLiteral(importPath("index.ts", path, options.importExtension))};`;
  const own = [
    `export type { CallOptions } ${from("runtime/core/definition")}`,
    `export { ParameterError, QueryError, ResultError, type ErrorKind } ${from("runtime/core/errors")}`,
    `export type { Json } ${from("runtime/core/json")}`,
    `export type { QueryTrace } ${from("runtime/core/trace")}`,
    `export type { Database } ${from(`runtime/${options.engine}/define`)}`,
    `export { transaction, type TransactionOptions } ${from(`runtime/${options.engine}/transaction`)}`,
    ...Object.entries(targetOf(options).exports ?? {}).map(
      ([file, names]) => `export { ${names} } ${from(`runtime/${file}`)}`,
    ),
  ];
  const taken = new Set(["transaction", "connect", "createPool"]);
  const namespaces = modules
    .map(({ path }) => path.replace(/\.ts$/, ""))
    .sort()
    .map((stem) => {
      const wanted = bindingOf(stem);
      const name = freshName(taken.has(wanted) ? `${wanted}Queries` : wanted, (candidate) =>
        taken.has(candidate),
      );
      taken.add(name);
      return `export * as ${name} ${from(stem)}`;
    });
  const blocks = [markerLine(), namespaces.join("\n"), own.join("\n")].filter((block) => block !== "");
  return { path: "index.ts", text: `${blocks.join("\n\n")}\n` };
}

/** `index.ts`, and the parts of the runtime that it and the modules use. */
export function emitSupport(modules: readonly OutputFile[], options: EmitOptions): OutputFile[] {
  const index = indexFile(modules, options);
  return [index, ...runtimeFiles([index, ...modules], options)];
}
