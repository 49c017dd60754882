import { posix } from "node:path";
import { stringLiteral } from "./literals.js";
import { freshName } from "./names.js";
import type { EmitOptions } from "./options.js";

interface Imported {
  readonly local: string;
  typeOnly: boolean;
}

/** The import path from one output file to another, both relative to the output folder and without endings. */
export function importPath(from: string, to: string, extension: EmitOptions["importExtension"]): string {
  const relative = posix.relative(posix.join("/", posix.dirname(from)), posix.join("/", to));
  return `${relative.startsWith("../") ? "" : "./"}${relative}${extension === "none" ? "" : `.${extension}`}`;
}

/** The names of one generated module. An import that would clash with the user's own names is renamed. */
export class Scope {
  readonly #path: string;
  readonly #extension: EmitOptions["importExtension"];
  readonly #taken: Set<string>;
  readonly #imports = new Map<string, Map<string, Imported>>();
  readonly #runtimePaths = new Map<string, string>();

  constructor(path: string, extension: EmitOptions["importExtension"], taken: Iterable<string> = []) {
    this.#path = path;
    this.#extension = extension;
    this.#taken = new Set(["db", "params", "options", "items", ...taken]);
  }

  /** A name of the module's own. */
  declare(wanted: string): string {
    const name = freshName(wanted, (candidate) => this.#taken.has(candidate));
    this.#taken.add(name);
    return name;
  }

  /** An export of a runtime file, such as `core/json`; `*` takes the whole file under its base name. */
  runtime(file: string, name: string, typeOnly = false): string {
    const specifier =
      this.#runtimePaths.get(file) ?? importPath(this.#path, `runtime/${file}`, this.#extension);
    this.#runtimePaths.set(file, specifier);
    return this.#use(specifier, name, typeOnly, name === "*" ? posix.basename(file) : name);
  }

  /** An export of a package, or of a file named relative to the output folder. */
  user(module: string, name: string, typeOnly: boolean): string {
    const up = "../".repeat(this.#path.split("/").length - 1);
    const specifier = module.startsWith(".") && up !== "" ? posix.normalize(up + module) : module;
    return this.#use(specifier, name, typeOnly, name);
  }

  #use(specifier: string, name: string, typeOnly: boolean, wanted: string): string {
    const names = this.#imports.get(specifier) ?? new Map<string, Imported>();
    this.#imports.set(specifier, names);
    const imported = names.get(name) ?? { local: this.declare(wanted), typeOnly };
    imported.typeOnly &&= typeOnly;
    names.set(name, imported);
    return imported.local;
  }

  importLines(): string[] {
    const byKey = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number =>
      a < b ? -1 : 1;
    return [...this.#imports].sort(byKey).map(([specifier, names]) => {
      const from = `from ${stringLiteral(specifier)};`;
      const whole = names.get("*");
      if (whole !== undefined) return `import * as ${whole.local} ${from}`;
      const allTypes = [...names.values()].every(({ typeOnly }) => typeOnly);
      const list = [...names]
        .sort(byKey)
        .map(
          ([name, { local, typeOnly }]) =>
            `${typeOnly && !allTypes ? "type " : ""}${name === local ? name : `${name} as ${local}`}`,
        );
      return `import ${allTypes ? "type " : ""}{ ${list.join(", ")} } ${from}`;
    });
  }
}
