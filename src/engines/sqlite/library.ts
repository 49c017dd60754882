import initialise from "@sqlite.org/sqlite-wasm";

type Published = Awaited<ReturnType<typeof initialise>>;

/** SQLite compiled to WebAssembly, with what the package's declarations leave out. */
export type Sqlite = Published & {
  readonly capi: { sqlite3_column_decltype(statement: number, column: number): string | null };
};

let loaded: Promise<Sqlite> | undefined;

export function loadSqlite(): Promise<Sqlite> {
  return (loaded ??= initialise() as Promise<Sqlite>);
}
