import type { Lease } from "../../core/driver.js";
import { command, type Session } from "../library.js";
import type { PgClient, PgPool, PooledClient } from "./client.js";

/** Rolls back whatever was left open. Undefined where nothing was, so that the usual case does not wait. */
function reset(session: Session): Promise<void> | undefined {
  const open = session.inTransaction();
  if (open === false) return undefined;
  return (async (): Promise<void> => {
    if (await open) await session.run([command("ROLLBACK")]);
  })();
}

function lease(client: PooledClient, session: Session): Lease<PgClient> {
  let failed = false;
  // The pool listens only to idle clients, and an `error` event that nobody hears ends the process.
  const onError = (): void => {
    failed = true;
  };
  const giveBack = (broken: boolean): void => {
    client.removeListener("error", onError);
    try {
      client.release(broken || failed);
    } catch {
      // The application has released the client that `transaction` lent it.
    }
  };
  client.on("error", onError);
  return {
    connection: client,
    release(broken): void {
      const resetting = broken || failed ? undefined : reset(session);
      if (resetting === undefined) giveBack(broken);
      else
        void resetting
          .then(
            () => false,
            () => true,
          )
          .then(giveBack);
    },
  };
}

export async function borrowFrom(
  pool: PgPool,
  sessionOf: (client: object) => Session,
): Promise<Lease<PgClient>> {
  // Every client that the pool holds may be dead; a new one gets a single try.
  for (let spare = pool.totalCount; ; spare--) {
    const client = (await pool.connect()) as PooledClient;
    const session = sessionOf(client);
    const taken = lease(client, session);
    try {
      const resetting = reset(session);
      if (resetting !== undefined) await resetting;
      return taken;
    } catch (error) {
      taken.release(true);
      if (spare <= 0) throw error;
    }
  }
}
