import { builtin } from "../../core/host.js";
import { OdbcError } from "./odbc-error.js";
import { process } from "./node.js";

export type NativeFunction = (...values: number[]) => number;

export interface SharedLibrary {
  func(convention: string, name: string, result: string, parameters: readonly string[]): NativeFunction;
}

export interface Koffi {
  load(path: string): SharedLibrary;
  address(memory: Uint8Array): bigint;
}

interface Modules {
  createRequire(from: string): ((name: string) => unknown) & { resolve(name: string): string };
}

interface Traces {
  prepareStackTrace?: unknown;
  stackTraceLimit: number;
}

/** `import.meta` would not compile as CommonJS, and `__filename` not as a module. */
function thisFile(): string {
  const traces = Error as unknown as Traces;
  const { prepareStackTrace, stackTraceLimit } = traces;
  try {
    traces.stackTraceLimit = 1;
    traces.prepareStackTrace = (_: unknown, sites: { getFileName(): unknown }[]): unknown =>
      sites[0]?.getFileName();
    return String(new Error().stack);
  } finally {
    Object.assign(traces, { prepareStackTrace, stackTraceLimit });
  }
}

let loaded: { readonly koffi: Koffi; readonly path: string } | undefined;

/** Loaded on first use, since connections of the `odbc` package work without it. Threads load it by `path`. */
export function loadKoffi(): { readonly koffi: Koffi; readonly path: string } {
  if (loaded !== undefined) return loaded;
  let cause: unknown;
  for (const from of [thisFile(), `${process.cwd()}/`]) {
    try {
      const require = (builtin("node:module") as Modules).createRequire(from);
      return (loaded = { koffi: require("koffi") as Koffi, path: require.resolve("koffi") });
    } catch (error) {
      cause ??= error;
    }
  }
  throw OdbcError.of(
    "IM003",
    "ODBC is reached through the package koffi, which could not be loaded: run `npm install koffi`. Where koffi does not run, as on IBM i, pass a connection of the `odbc` package instead",
    cause,
  );
}
