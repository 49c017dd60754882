import type { Lease } from "../../core/driver.js";
import { command, hasMethods, type Library } from "../library.js";
import { SqlSession, type Origin } from "./session.js";
import type { Pool, PostgresJs, Sql } from "./sql.js";
import { toQuery } from "./statement.js";

const sessions = new WeakMap<object, SqlSession>();
const sharedLeases = new WeakMap<Pool, Promise<Lease<PostgresJs>>>();

function open(sql: Sql, origin: Origin): SqlSession {
  const session = new SqlSession(sql, origin);
  sessions.set(sql, session);
  return session;
}

/** The pool as if it were one connection, with nothing to give back. */
function unreserved(pool: Pool): Lease<PostgresJs> {
  const connection: Sql = { unsafe: pool.unsafe.bind(pool), typed: pool.typed.bind(pool) };
  open(connection, "pool");
  return { connection, release: () => undefined };
}

function shared(pool: Pool): Promise<Lease<PostgresJs>> {
  let lease = sharedLeases.get(pool);
  if (lease === undefined) sharedLeases.set(pool, (lease = Promise.resolve(unreserved(pool))));
  return lease;
}

async function reserve(pool: Pool): Promise<Lease<PostgresJs>> {
  // With `max: 1` an application may send BEGIN itself, and releasing the connection would close it.
  if (pool.options.max === 1) {
    const lease = unreserved(pool);
    if (await sessions.get(lease.connection)?.inTransaction()) return lease;
  }
  // Without `fetch_types`, version 3 never hands over a connection that `reserve` itself opened.
  if (!pool.options.fetch_types && pool.stats === undefined) await toQuery(pool, command("SELECT"));
  const connection = await pool.reserve();
  const session = open(connection, "fresh");
  const giveBack = (): void => {
    // Version 3 has already taken a closed connection back, and would count it as open.
    if (session.lost === undefined) connection.release();
  };
  return {
    connection,
    release(broken): void {
      // A reserved connection cannot be closed.
      if (broken) void session.run([command("ROLLBACK")]).then(giveBack, giveBack);
      else giveBack();
    },
  };
}

const isSql = (db: object): db is Sql => typeof db === "function" && hasMethods(db, "unsafe", "typed");

export const postgresJs: Library<PostgresJs> = {
  borrow(db, lone) {
    if (!isSql(db) || !hasMethods(db, "reserve")) return undefined;
    return lone ? shared(db as Pool) : reserve(db as Pool);
  },
  session: (db) => sessions.get(db) ?? (isSql(db) ? open(db, "application") : undefined),
};
