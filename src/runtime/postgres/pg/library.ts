import { hasMethods, type Library, type Session } from "../library.js";
import type { PgClient, PgPool, WireClient } from "./client.js";
import { nativeSession, type NativeClient } from "./native-session.js";
import { borrowFrom } from "./pool.js";
import { WireSession } from "./wire-session.js";

const sessions = new WeakMap<object, Session>();

/** A session listens to its connection, so there is one for each client. */
function sessionOf(client: object): Session {
  let session = sessions.get(client);
  if (session === undefined) {
    session =
      "native" in client ? nativeSession(client as NativeClient) : new WireSession(client as WireClient);
    sessions.set(client, session);
  }
  return session;
}

function isPool(db: object): db is PgPool {
  return "totalCount" in db && hasMethods(db, "connect");
}

function isClient(db: object): boolean {
  return hasMethods(db, "query", "getTypeParser") && ("connection" in db || "native" in db);
}

export const pg: Library<PgClient> = {
  borrow: (db) => (isPool(db) ? borrowFrom(db, sessionOf) : undefined),
  session: (db) => (isClient(db) ? sessionOf(db) : undefined),
};
