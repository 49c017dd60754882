import type { Sqlite } from "./library.js";
import { folded } from "./names.js";
import { standInModule } from "./stand-in-table.js";

export class SqliteError extends Error {
  /** The primary result code. */
  readonly code: number;
  /** Into the statement's text, where SQLite gives one. */
  readonly offset: number | undefined;

  constructor(message: string, code: number, offset: number | undefined) {
    super(message);
    this.code = code;
    this.offset = offset;
  }
}

export interface PreparedShape {
  readonly columns: readonly { readonly name: string; readonly declared: string | null }[];
  readonly markers: number;
}

export type StandInKind = "function" | "collation" | "module";

const missingFunction = /(?:no such|unknown) function: (.+?)(?:\(\))?$/;
const wantsAggregate = /^(.+)\(\) may not be used as a window function|with non-aggregate (.+)\(\)$/;
const wantsScalar = /^misuse of (?:aggregate|window)(?: function|:) (.+)\(\)$/;
const missingCollation = /no such collation sequence: (.+)$/;
const missingModule = /no such module: (.+)$/;
const nothing = (): null => null;

/**
 * What an application registers on its own connection is unknown here, so a stand-in is registered for each
 * function, collation or module that a statement misses. Methods throw a `SqliteError`.
 */
export class Connection {
  /** By folded name. */
  readonly standIns: Readonly<Record<StandInKind, Set<string>>> = {
    function: new Set(),
    collation: new Set(),
    module: new Set(),
  };
  readonly sqlite: Sqlite;
  readonly #db: number;

  /** By default in memory, where whatever is attached stays in memory too. */
  constructor(sqlite: Sqlite, file = ":memory:", vfs = "memdb") {
    const { capi } = sqlite;
    this.sqlite = sqlite;
    const flags = capi.SQLITE_OPEN_READWRITE | capi.SQLITE_OPEN_CREATE;
    const [status, db] = this.#withPointer((answer) => capi.sqlite3_open_v2(file, answer, flags, vfs));
    this.#db = db;
    if (status === capi.SQLITE_OK) return;
    const error = this.#error(file);
    this.close();
    throw error;
  }

  #withPointer(call: (answer: number) => number): [status: number, pointer: number] {
    const { wasm } = this.sqlite;
    const answer = wasm.allocPtr(1);
    try {
      return [call(answer), wasm.peekPtr(answer)];
    } finally {
      wasm.dealloc(answer);
    }
  }

  #error(sql: string): SqliteError {
    const { capi } = this.sqlite;
    const bytes = capi.sqlite3_error_offset(this.#db);
    const offset = bytes < 0 ? undefined : Buffer.from(sql).toString("utf8", 0, bytes).length;
    return new SqliteError(capi.sqlite3_errmsg(this.#db), capi.sqlite3_errcode(this.#db) & 0xff, offset);
  }

  /** Returns whether the statement is worth another try. */
  #standIn(message: string): boolean {
    const { capi } = this.sqlite;
    const { standIns } = this;
    const db = this.#db;
    const utf8 = capi.SQLITE_UTF8;
    // An index or a generated column takes only deterministic functions.
    const flags = (utf8 | capi.SQLITE_DETERMINISTIC) as typeof utf8;
    const named = (pattern: RegExp): string => folded(pattern.exec(message)?.slice(1).find(Boolean) ?? "");
    const [missing, scalar, aggregate, collation, module] = [
      ...[named(missingFunction), named(wantsScalar), named(wantsAggregate)],
      ...[named(missingCollation), named(missingModule)],
    ] as [string, string, string, string, string];
    if (missing !== "" || standIns.function.has(scalar)) {
      standIns.function.add(missing || scalar);
      capi.sqlite3_create_function(db, missing || scalar, -1, flags, 0, nothing, 0, 0);
    } else if (standIns.function.has(aggregate)) {
      capi.sqlite3_create_window_function(db, aggregate, -1, flags, 0, nothing, nothing, nothing, nothing, 0);
    } else if (collation !== "") {
      standIns.collation.add(collation);
      capi.sqlite3_create_collation(db, collation, utf8, 0, () => 0);
    } else if (module !== "") {
      standIns.module.add(module);
      capi.sqlite3_create_module(db, module, standInModule(this.sqlite), 0);
    } else return false;
    return true;
  }

  #attempt<T>(sql: string, use: (statement: number) => T): T {
    const { capi } = this.sqlite;
    const [status, statement] = this.#withPointer((answer) =>
      capi.sqlite3_prepare_v2(this.#db, sql, -1, answer, 0),
    );
    if (status !== capi.SQLITE_OK) throw this.#error(sql);
    try {
      return use(statement);
    } finally {
      capi.sqlite3_finalize(statement);
    }
  }

  #withStatement<T>(sql: string, use: (statement: number) => T): T {
    const seen = new Set<string>();
    for (;;) {
      try {
        return this.#attempt(sql, use);
      } catch (error) {
        if (!(error instanceof SqliteError) || seen.has(error.message) || !this.#standIn(error.message))
          throw error;
        seen.add(error.message);
      }
    }
  }

  /** Prepares the statement, and does not run it. */
  shapeOf(sql: string): PreparedShape {
    const { capi } = this.sqlite;
    return this.#withStatement(sql, (statement) => ({
      columns: Array.from({ length: capi.sqlite3_column_count(statement) }, (_, at) => ({
        name: capi.sqlite3_column_name(statement, at),
        declared: capi.sqlite3_column_decltype(statement, at),
      })),
      markers: capi.sqlite3_bind_parameter_count(statement),
    }));
  }

  /** Runs one statement. Values come as text, and NULL as empty text. */
  rows(sql: string): string[][] {
    const { capi } = this.sqlite;
    return this.#withStatement(sql, (statement) => {
      const rows: string[][] = [];
      // Text without a statement prepares to nothing.
      if (statement === 0) return rows;
      let status: number;
      while ((status = capi.sqlite3_step(statement)) === capi.SQLITE_ROW) {
        const length = capi.sqlite3_column_count(statement);
        rows.push(
          Array.from({ length }, (_, at) => (capi.sqlite3_column_text(statement, at) as string | null) ?? ""),
        );
      }
      if (status !== capi.SQLITE_DONE) throw this.#error(sql);
      return rows;
    });
  }

  /** The first column of each row. */
  values(sql: string): string[] {
    return this.rows(sql).map(([value = ""]) => value);
  }

  close(): void {
    this.sqlite.capi.sqlite3_close_v2(this.#db);
  }
}
