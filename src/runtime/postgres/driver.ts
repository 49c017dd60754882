import { kindOf } from "../core/codec.js";
import type { Request } from "../core/definition.js";
import type { Driver } from "../core/driver.js";
import { explain } from "./explain.js";
import { command, type Library, type Result, type Session, type Statement } from "./library.js";
import type { PgClient, PgPool } from "./pg/client.js";
import { pg } from "./pg/library.js";
import { pglite, type PGliteDatabase } from "./pglite.js";
import { postgresJs } from "./postgres-js/library.js";
import type { PostgresJs } from "./postgres-js/sql.js";

/** A `pg` Pool, PoolClient or Client, a `sql` of postgres.js, a PGlite, or the `tx` of a PGlite transaction. */
export type Database = PgPool | PgClient | PostgresJs | PGliteDatabase;

const libraries: readonly Library<Database>[] = [pg, postgresJs, pglite];
const sessions = new WeakMap<object, Session>();

function notADatabase(db: unknown): TypeError {
  const got = db instanceof Promise ? "a promise; await it first" : kindOf(db);
  return new TypeError(
    `the first argument must be a pg Pool or Client, a postgres.js \`sql\` or a PGlite, but is ${got}`,
  );
}

export function sessionOf(connection: Database): Session {
  const known = sessions.get(connection);
  if (known !== undefined) return known;
  for (const library of libraries) {
    const session = library.session(connection);
    if (session === undefined) continue;
    sessions.set(connection, session);
    return session;
  }
  throw notADatabase(connection);
}

function statementFor({ sql, values, definition, takeRows }: Request): Statement {
  return { sql, values, prepare: definition.prepare !== false, columns: definition.columns, takeRows };
}

function only(results: readonly Result[]): Result {
  return results[0] as Result;
}

async function control(connection: Database, ...statements: string[]): Promise<void> {
  await sessionOf(connection).run(statements.map(command));
}

export const driver: Driver<Database> = {
  borrow(db: unknown, lone = false) {
    if ((typeof db !== "object" && typeof db !== "function") || db === null) throw notADatabase(db);
    if (sessions.has(db)) return undefined;
    for (const library of libraries) {
      const lease = library.borrow?.(db, lone);
      if (lease !== undefined) return lease;
    }
    sessionOf(db as Database);
    return undefined;
  },
  execute: (connection, request) =>
    sessionOf(connection)
      .run([statementFor(request)])
      .then(only),
  executeBatch: (connection, requests) => sessionOf(connection).run(requests.map(statementFor)),
  cancel: (connection) => sessionOf(connection).cancel(),
  explain,

  inTransaction: (connection) => sessionOf(connection).inTransaction(),
  begin(connection, { isolation, readOnly }) {
    const level = isolation === undefined ? "" : ` ISOLATION LEVEL ${isolation.toUpperCase()}`;
    const access = readOnly === undefined ? "" : readOnly ? " READ ONLY" : " READ WRITE";
    return control(connection, `BEGIN${level}${access}`);
  },
  async commit(connection) {
    const result = only(await sessionOf(connection).run([command("COMMIT")]));
    if (result.command !== "ROLLBACK") return;
    const message =
      "rolled back instead of committed, since a statement in it failed; to carry on after a failure, run that statement in a nested transaction";
    throw Object.assign(new Error(message), { code: "25P02", severity: "ERROR" });
  },
  rollback: (connection) => control(connection, "ROLLBACK"),
  savepoint: (connection, name) =>
    // sqlwright-allow sql-injection the runtime makes up the name
    sessionOf(connection).savepoints?.set() ?? control(connection, `SAVEPOINT ${name}`),
  releaseSavepoint: (connection, name) =>
    // sqlwright-allow sql-injection the runtime makes up the name
    sessionOf(connection).savepoints?.release() ?? control(connection, `RELEASE SAVEPOINT ${name}`),
  rollbackToSavepoint: (connection, name) =>
    sessionOf(connection).savepoints?.rollBack() ??
    // sqlwright-allow sql-injection the runtime makes up the name
    control(connection, `ROLLBACK TO SAVEPOINT ${name}`, `RELEASE SAVEPOINT ${name}`),
};
