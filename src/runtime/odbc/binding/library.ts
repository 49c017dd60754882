import { messageOf } from "../../core/errors.js";
import { handleType } from "./codes.js";
import { utf16, utf32, utf8, type Encoding } from "./encoding.js";
import { SQLAllocHandle, SQLSetEnvAttr, type OdbcFunction } from "./functions.js";
import { loadKoffi, type NativeFunction, type SharedLibrary } from "./koffi.js";
import { Memory } from "./memory.js";
import { process } from "./node.js";
import { OdbcError } from "./odbc-error.js";
import { declarations } from "./threads.js";

const managers: Readonly<Record<string, readonly string[]>> = {
  win32: ["odbc32.dll"],
  darwin: [
    "libodbc.2.dylib",
    "/opt/homebrew/lib/libodbc.2.dylib",
    "/usr/local/lib/libodbc.2.dylib",
    "/opt/local/lib/libodbc.2.dylib",
    "libiodbc.2.dylib",
  ],
};
const unixManagers = ["libodbc.so.2", "libodbc.so.1", "libodbc.so", "libiodbc.so.2"];
const cTypes = { short: "int16_t", int: "int32_t", length: "intptr_t", pointer: "intptr_t" } as const;
const versionAttribute = 200;

export const pointerBytes = ["ia32", "arm"].includes(process.arch) ? 4 : 8;

export interface BoundFunction {
  /** Its number on the threads. */
  readonly id: number;
  readonly call: NativeFunction;
}

/** A driver manager, or a driver that stands in for one, with its one environment. It stays loaded. */
export class Library {
  readonly path: string;
  /** Its SQLWCHAR, or UTF-8 where it has no wide functions. */
  readonly encoding: Encoding;
  readonly environment: number;
  readonly #shared: SharedLibrary;
  readonly #narrow = new Map<OdbcFunction, BoundFunction>();
  readonly #wide = new Map<OdbcFunction, BoundFunction>();
  readonly #out = new Memory(8);

  constructor(path: string, shared: SharedLibrary) {
    this.path = path;
    this.#shared = shared;
    const wide = /iodbc|virtodbc/i.test(path) && process.platform !== "win32" ? utf32 : utf16;
    this.encoding = this.#exports("SQLDriverConnectW") ? wide : utf8;
    this.environment = this.allocate(handleType.environment, 0);
    if (this.environment === 0) throw OdbcError.of("IM004", `${path} could not make an ODBC environment`);
    this.bind(SQLSetEnvAttr, false).call(this.environment, versionAttribute, 3, 0);
  }

  #exports(name: string): boolean {
    try {
      this.#shared.func("__stdcall", name, "int16_t", []);
      return true;
    } catch {
      return false;
    }
  }

  bind(fn: OdbcFunction, wide: boolean): BoundFunction {
    const known = wide && fn.hasText ? this.#wide : this.#narrow;
    let bound = known.get(fn);
    if (bound !== undefined) return bound;
    const name = known === this.#wide && this.#exports(`${fn.name}W`) ? `${fn.name}W` : fn.name;
    if (!this.#exports(name))
      throw OdbcError.of("IM001", `${this.path} has no ${name}; is it an ODBC library?`);
    const types = fn.parameters.map((type) => cTypes[type]);
    bound = { id: declarations.length, call: this.#shared.func("__stdcall", name, "int16_t", types) };
    declarations.push({ id: bound.id, path: this.path, name, types });
    known.set(fn, bound);
    return bound;
  }

  /** A new handle, or 0. */
  allocate(type: number, parent: number): number {
    const code = this.bind(SQLAllocHandle, false).call(type, parent, this.#out.address);
    return code < 0 ? 0 : this.#out.long(0, pointerBytes);
  }
}

const libraries = new Map<string | undefined, Library>();

/** The library at `path`, or else the platform's driver manager. */
export function loadLibrary(path?: string): Library {
  const known = libraries.get(path);
  if (known !== undefined) return known;
  const { koffi } = loadKoffi();
  let cause: unknown;
  for (const candidate of path === undefined ? (managers[process.platform] ?? unixManagers) : [path]) {
    let shared: SharedLibrary;
    try {
      shared = koffi.load(candidate);
    } catch (error) {
      cause ??= error;
      continue;
    }
    const library = new Library(candidate, shared);
    libraries.set(path, library);
    return library;
  }
  const install =
    "install unixODBC (`apt install unixodbc`, `dnf install unixODBC` or `brew install unixodbc`)";
  const message =
    path === undefined
      ? `no ODBC driver manager was found: ${install}, or name a library with the \`library\` setting`
      : `the ODBC library ${path} could not be loaded (${messageOf(cause)}): correct the \`library\` setting, or remove it and ${install}`;
  throw OdbcError.of("IM003", message, cause);
}
