import { dialects, type Dialect } from "../../syntax/dialect.js";

export type TextRow = readonly (string | null)[];

/**
 * Runs one statement of sqlwright's own and gives its rows as text. This is all that the catalog needs
 * of a driver. A refusal throws an ordinary error, and a lost connection a `SetupError`.
 */
export type ReadRows = (sql: string) => Promise<readonly TextRow[]>;

/** A connection, with the settings that decide how it reads names and SQL. */
export interface Server {
  readonly read: ReadRows;
  readonly version: string;
  readonly isMariadb: boolean;
  /** Where unqualified names are looked for; empty where none is selected. */
  readonly database: string;
  readonly sqlMode: string;
  /** The names of tables and databases are compared without regard to case. */
  readonly foldsTableNames: boolean;
}

export async function readServer(read: ReadRows): Promise<Server> {
  const [[version, database, sqlMode, folding] = []] = await read(
    "SELECT VERSION(), DATABASE(), @@SESSION.sql_mode, @@lower_case_table_names",
  );
  return {
    read,
    version: version ?? "",
    isMariadb: /mariadb/i.test(version ?? ""),
    database: database ?? "",
    sqlMode: sqlMode ?? "",
    foldsTableNames: folding !== "0",
  };
}

/** The server lists what a combined mode, such as ANSI or ORACLE, stands for. */
export function dialectOf(sqlMode: string): Dialect {
  const modes = new Set(sqlMode.split(","));
  return {
    ...dialects.mysql,
    backslashEscapes: !modes.has("NO_BACKSLASH_ESCAPES"),
    doubleQuotedStrings: !modes.has("ANSI_QUOTES"),
    bracketNames: modes.has("MSSQL"),
    concatenation: modes.has("PIPES_AS_CONCAT") ? "||" : "CONCAT",
    blocks: modes.has("ORACLE") ? "plsql" : "psm",
  };
}

/** A literal that means the same under every `sql_mode` and character set. */
export function literal(text: string): string {
  return /^[\w ,]+$/.test(text) ? `'${text}'` : `_utf8mb4 x'${Buffer.from(text).toString("hex")}'`;
}

export function quotedName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** A condition on `information_schema`. The server opens only the tables that constants name. */
export function isAnyOf(column: string, names: Iterable<string>): string {
  return `${column} IN (${Array.from(new Set(names), literal).join(", ")})`;
}

/** Equal exactly when the server takes two names of a database or a table for the same. */
export function tableKey(server: Server, ...path: readonly (string | null | undefined)[]): string {
  const key = path.join("\0");
  return server.foldsTableNames ? key.toLowerCase() : key;
}

/** Reads `information_schema` once for each database, since only a constant spares it the others. */
export async function readByDatabase(
  server: Server,
  names: readonly { readonly schema: string; readonly name: string }[],
  sql: (schema: string, names: readonly string[]) => string,
): Promise<TextRow[]> {
  const bySchema = new Map<string, string[]>();
  for (const { schema, name } of names) {
    const group = bySchema.get(schema) ?? [];
    if (schema !== "") bySchema.set(schema, group);
    group.push(name);
  }
  const reads = Array.from(bySchema, ([schema, group]) => server.read(sql(literal(schema), group)));
  return (await Promise.all(reads)).flat();
}
