import { SetupError } from "../../diagnostics/setup-error.js";
import { dialects } from "../../syntax/dialect.js";
import type { Engine, EngineOptions, OpenEngine } from "../engine.js";
import type { OpenBackend } from "./backend.js";
import { connect } from "./connect.js";
import { plainMessage, refused, type Connection } from "./connection.js";
import { examine } from "./examine.js";

/** Databases that have an engine of their own, which is then asked through the ODBC connection. */
const nativeBackends: readonly (readonly [dbms: RegExp, load: () => Promise<OpenBackend>])[] = [
  [/^PostgreSQL/i, async () => (await import("./native/postgres.js")).openPostgresBackend],
  [/^(?:MariaDB|MySQL)/i, async () => (await import("./native/mysql.js")).openMysqlBackend],
  [/^SQLite/i, async () => (await import("./native/sqlite.js")).openSqliteBackend],
];

async function loadBackend({ info }: Connection, { dialect }: EngineOptions): Promise<OpenBackend> {
  const native =
    dialect === "standard" ? undefined : nativeBackends.find(([dbms]) => dbms.test(info.dbmsName));
  return native === undefined ? (await import("./generic/open.js")).openGeneric : native[1]();
}

async function runSetup(connection: Connection, statements: readonly string[]): Promise<void> {
  for (const [index, statement] of statements.entries()) {
    const reply = await connection.run(statement);
    if (!refused(reply)) continue;
    // The statement is not quoted, since it may hold a secret.
    throw new SetupError({
      code: "invalid-config",
      message: `statement ${index + 1} of \`setup\` failed: ${plainMessage(reply.message)}`,
    });
  }
}

/** The engine over an open connection, which it closes in the end. */
export async function startEngine(connection: Connection, options: EngineOptions): Promise<Engine> {
  try {
    await runSetup(connection, options.setup);
    const backend = await (await loadBackend(connection, options))(connection, options);
    let closed: Promise<unknown> | undefined;
    return {
      ...backend,
      dialect:
        options.dialect === undefined || options.dialect === backend.dialect.name
          ? backend.dialect
          : dialects[options.dialect],
      examine: () => examine(connection, backend),
      close: async () => void (await (closed ??= Promise.all([backend.close?.(), connection.close()]))),
    };
  } catch (error) {
    await connection.close();
    throw error;
  }
}

export const openOdbc: OpenEngine = async (options) => {
  if (options.url === undefined) {
    throw new SetupError({
      code: "no-database",
      message: "the odbc engine needs a live database, and cannot load `schema`",
      hint: "set `url` to a connection string, such as `DSN=name;UID=user;PWD=…`, or set the variable that it names",
    });
  }
  return { engine: await startEngine(await connect(options.url, options), options), diagnostics: [] };
};
