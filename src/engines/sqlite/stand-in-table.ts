import { isKeyword, isName, unquoteIdentifier } from "../../syntax/lexer.js";
import type { Sqlite } from "./library.js";
import { quotedName, tokensOf } from "./names.js";

/** Columns that a module adds by itself. */
function ownColumns(module: string, table: string, declared: number): string[] {
  if (module === "geopoly") return ["_shape"];
  if (module === "vec0") return ["distance REAL HIDDEN", "k INTEGER HIDDEN"];
  if (!/^fts[34]$/.test(module)) return declared === 0 ? ["value"] : [];
  return [...(declared === 0 ? ["content"] : []), `${quotedName(table)} HIDDEN`, "docid INTEGER HIDDEN"];
}

/** By convention an argument is a column, unless it sets an option. */
function columnOf(argument: string): string[] {
  const tokens = tokensOf(argument.replace(/^\+/, ""));
  const [name, type, after] = tokens;
  if (name === undefined || type?.text === "=" || isKeyword(name, "TOKENIZE")) return [];
  const typed = type !== undefined && isName(type) && after?.text !== "[" && !after?.text.startsWith("[");
  const hidden = tokens.slice(2).some((token) => isKeyword(token, "HIDDEN"));
  return [`${quotedName(unquoteIdentifier(name))} ${typed ? type.text : ""} ${hidden ? "HIDDEN" : ""}`];
}

interface Module {
  readonly pointer: number;
}

let made: Module | undefined;

/** A virtual table module whose tables have the columns that their arguments name, and no rows. */
export function standInModule({ capi, wasm, vtab }: Sqlite): number {
  const done = (): number => capi.SQLITE_OK;
  const connect = (db: number, _data: number, count: number, texts: number, answer: number): number => {
    const [module = "", , table = "", ...given] = wasm.cArgvToJs(count, texts) as string[];
    const declared = given.flatMap(columnOf);
    const own = ownColumns(module.toLowerCase(), table, declared.length);
    const columns = own[0] === "_shape" ? [...own, ...declared] : [...declared, ...own];
    const status = capi.sqlite3_declare_vtab(db, `CREATE TABLE x (${columns.join(", ")})`);
    if (status === capi.SQLITE_OK) vtab.xVtab.create(answer);
    return status;
  };
  const disconnect = (table: number): number => {
    vtab.xVtab.dispose(table);
    return capi.SQLITE_OK;
  };
  const methods = {
    // Were they one function, the module's name would be a table too.
    xCreate: (...given: Parameters<typeof connect>) => connect(...given),
    xConnect: connect,
    xDisconnect: disconnect,
    xDestroy: disconnect,
    xOpen(_table: number, answer: number): number {
      vtab.xCursor.create(answer);
      return capi.SQLITE_OK;
    },
    xClose(cursor: number): number {
      vtab.xCursor.dispose(cursor);
      return capi.SQLITE_OK;
    },
    xEof: () => 1,
    ...Object.fromEntries(
      ["xBestIndex", "xFilter", "xNext", "xColumn", "xRowid", "xUpdate"].map((name) => [name, done]),
    ),
  };
  // The package declares this function as the type of its argument.
  made ??= (vtab.setupModule as unknown as (options: object) => Module)({ methods });
  return made.pointer;
}
