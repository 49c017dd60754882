import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { dialects } from "../../syntax/dialect.js";
import { splitScript } from "../../syntax/split-script.js";
import type { Problem } from "../statement.js";
import { SqliteCatalog } from "./catalog.js";
import { SqliteError, type Connection } from "./connection.js";
import { quotedText, tokensOf } from "./names.js";
import { registeredNameProblems } from "./registered-names.js";
import { explainError } from "./statement-problem.js";

const shellCommands =
  /^\.(?:bail|changes|dbconfig|echo|exit|headers?|import|load|mode|nullvalue|open|print|quit|read|separator|timeout|timer|width)(?:[ \t].*)?$/gm;

/** `.schema` and `.dump` write out SQLite's own tables, which cannot be made by hand. */
const withoutEffect =
  /^(?:VACUUM|ANALYZE|(?:CREATE TABLE(?: IF NOT EXISTS)?|INSERT INTO|DELETE FROM) ["']?sqlite_(?:sequence|stat\d))\b/i;

/** `.dump` writes a virtual table straight into the schema table, where it is not seen until that is read again. */
const endsSchemaWrites = /^PRAGMA\s+writable_schema\s*=\s*(?:OFF|0)/i;

function isHarmless({ message, code }: SqliteError, connection: Connection): boolean {
  // A stand-in gives NULL, and rows shape no type.
  if (code === connection.sqlite.capi.SQLITE_CONSTRAINT)
    return connection.standIns.function.size + connection.standIns.collation.size > 0;
  // `.schema` lists the tables that a virtual table has just made for itself.
  const table = /^table ["']?(.+?)["']? already exists$/.exec(message)?.[1];
  if (table === undefined) return false;
  return connection.values(`SELECT type FROM pragma_table_list(${quotedText(table)})`).includes("shadow");
}

async function load(connection: Connection, sql: string): Promise<Omit<Problem, "code"> | undefined> {
  if (withoutEffect.test(sql)) return undefined;
  try {
    connection.rows(endsSchemaWrites.test(sql) ? "PRAGMA writable_schema = RESET" : sql);
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    if (isHarmless(error, connection)) return undefined;
    const catalog = new SqliteCatalog((query) => connection.rows(query));
    return {
      message: error.message,
      ...(await explainError(error.message, error.offset, tokensOf(sql), catalog)),
    };
  }
  // A misspelt module would pass for the application's own, and no query would show it.
  if (!/^CREATE\s+VIRTUAL\b/i.test(sql)) return undefined;
  return registeredNameProblems(tokensOf(sql), connection).find(({ code }) => code === "sql-error");
}

function endTransaction(connection: Connection): void {
  try {
    connection.rows("COMMIT");
  } catch (error) {
    // Usually there is none to end.
    if (!(error instanceof SqliteError)) throw error;
  }
}

/** Stops at the first failure, since most of what follows would fail because of it. */
export async function loadSchema(
  connection: Connection,
  files: readonly SourceFile[],
): Promise<Diagnostic | undefined> {
  for (const file of files) {
    const script = file.text.replace(shellCommands, (line) => " ".repeat(line.length));
    for (const { text, span } of splitScript(script, dialects.sqlite)) {
      const failure = await load(connection, text);
      if (failure === undefined) continue;
      const { start, end } = failure.span ?? { start: 0, end: text.length };
      return diagnose({ ...failure, code: "schema-error" }, file, {
        start: span.start + start,
        end: span.start + end,
      });
    }
    endTransaction(connection);
  }
  return undefined;
}
