import { createHash } from "node:crypto";
import { createAnalyser } from "../../analysis/analyser.js";
import type { SqlType } from "../../analysis/sql-type.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import { dialects } from "../../syntax/dialect.js";
import { splitScript } from "../../syntax/split-script.js";
import type { Engine, EngineOptions, OpenEngine } from "../engine.js";
import { SqliteCatalog } from "./catalog.js";
import { Connection, SqliteError } from "./connection.js";
import { declaredType, isFamiliar } from "./declared-type.js";
import { describeStatements, type Inquiry } from "./describe.js";
import { unreadable } from "./file-image.js";
import { loadSqlite, type Sqlite } from "./library.js";
import { loadSchema } from "./load-schema.js";
import { quotedName } from "./names.js";
import { readOnlyFiles } from "./read-only-files.js";

const dialect = dialects.sqlite;

/** Both drivers enforce foreign keys, and SQLite then checks them as it prepares a write. */
function runSetup(connection: Connection, setup: readonly string[]): void {
  connection.rows("PRAGMA foreign_keys = ON");
  for (const [index, script] of setup.entries()) {
    for (const { text } of splitScript(script, dialect)) {
      try {
        connection.rows(text);
      } catch (error) {
        if (!(error instanceof SqliteError)) throw error;
        // An application's pragmas, such as `journal_mode`, may want to write.
        if (/^PRAGMA\b/i.test(text) && error.code === connection.sqlite.capi.SQLITE_READONLY) continue;
        const message = `statement ${String(index + 1)} of \`setup\` failed: ${error.message}`;
        throw new SetupError({ code: "invalid-config", message });
      }
    }
  }
}

function connectToFile(sqlite: Sqlite, file: string, { root, setup }: EngineOptions): Connection {
  const files = readOnlyFiles(sqlite, root);
  let connection: Connection | undefined;
  try {
    files.failure = undefined;
    connection = new Connection(sqlite, file, files.vfs);
    connection.rows("SELECT 1 FROM sqlite_master LIMIT 0");
    runSetup(connection, setup);
    return connection;
  } catch (error) {
    connection?.close();
    if (files.failure instanceof SetupError) throw files.failure;
    throw error instanceof SqliteError ? unreadable(file, error.message) : error;
  }
}

function startInquiry(connection: Connection): Inquiry {
  const catalog = new SqliteCatalog(
    (sql) => connection.rows(sql),
    (name) => connection.standIns.function.has(name),
  );
  return { connection, catalog, analyser: createAnalyser(dialect, catalog) };
}

function digestOf(connection: Connection): string {
  const hash = createHash("sha256");
  for (const schema of connection.values("SELECT name FROM pragma_database_list"))
    hash.update(JSON.stringify(connection.values(`SELECT sql FROM ${quotedName(schema)}.sqlite_master`)));
  return hash.digest("hex");
}

/** SQLite takes any name for a type, so a slip is a name that is neither familiar nor in the schema. */
function resolveType(connection: Connection, name: string): SqlType | undefined {
  const type = declaredType(name);
  if (isFamiliar(type)) return type;
  const declared = connection.values(
    `SELECT DISTINCT c.type FROM sqlite_master t, pragma_table_xinfo(t.name) c WHERE t.type = 'table' AND t.rootpage > 0`,
  );
  return declared.some((other) => declaredType(other).name === type.name) ? type : undefined;
}

/** A connection sees a file as it was when opened, so `reconnect` is how a change is noticed. */
function createEngine(first: Connection, reconnect?: () => Connection): Engine {
  let inquiry = startInquiry(first);
  let closed = false;
  // A failure must reject the promise rather than be thrown.
  const later = <T>(work: () => T): Promise<T> => Promise.resolve().then(work);
  return {
    dialect,
    describe: (requests) => describeStatements(inquiry, requests),
    resolveTypes: (names) => later(() => names.map((name) => resolveType(inquiry.connection, name))),
    schemaVersion: () =>
      later(() => {
        if (reconnect !== undefined) {
          const fresh = reconnect();
          inquiry.connection.close();
          inquiry = startInquiry(fresh);
        }
        return digestOf(inquiry.connection);
      }),
    examine: () =>
      later(() => ({
        server: `SQLite ${inquiry.connection.sqlite.version.libVersion}, embedded`,
        abilities: { parameters: false, columns: true, nullability: false, deferredPrepare: false },
      })),
    close: () =>
      later(() => {
        if (!closed) inquiry.connection.close();
        closed = true;
      }),
  };
}

export const openSqlite: OpenEngine = async (options) => {
  const sqlite = await loadSqlite();
  const { url, schema, setup } = options;
  if (url !== undefined) {
    const connect = (): Connection => connectToFile(sqlite, url, options);
    return { engine: createEngine(connect(), connect), diagnostics: [] };
  }
  const connection = new Connection(sqlite);
  try {
    const failure = await loadSchema(connection, schema);
    if (failure === undefined) {
      runSetup(connection, setup);
      return { engine: createEngine(connection), diagnostics: [] };
    }
    connection.close();
    return { engine: undefined, diagnostics: [failure] };
  } catch (error) {
    connection.close();
    throw error;
  }
};
