import { randomBytes } from "node:crypto";
import { SetupError } from "../../diagnostics/setup-error.js";
import { dropOnSignal } from "../drop-on-signal.js";
import { connectToServer } from "./server-wire.js";
import type { Session } from "./session.js";

const prefix = "sqlwright_scratch_";

/** A live run is connected to its database or, while it creates it, carries its name as `application_name`. */
const abandonedDatabases = `
  SELECT datname AS name FROM pg_catalog.pg_database d
  WHERE datname ~ '^${prefix}[0-9a-f]{16}$' AND pg_catalog.pg_has_role(datdba, 'USAGE')
    AND NOT EXISTS (
      SELECT FROM pg_catalog.pg_stat_activity a WHERE a.datid = d.oid OR a.application_name = d.datname)`;

function withDatabase(url: string, name: string): string {
  return url.replace(/^([^/]*\/\/[^/?]*)[^?]*/, (_, server: string) => `${server}/${name}`);
}

/** Where this fails, the next run finds the database abandoned. */
async function drop(url: string, name: string, timeoutMs: number): Promise<void> {
  let admin: Session | undefined;
  try {
    admin = await connectToServer(url, timeoutMs);
    // FORCE ends a statement that outlived its connection; servers before 13 do not know it.
    const error = await admin.run(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
    if (error !== undefined) await admin.run(`DROP DATABASE IF EXISTS ${name}`);
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
  } finally {
    await admin?.close();
  }
}

async function create(admin: Session, name: string): Promise<void> {
  await admin.run(`SET application_name = ${name}`);
  for (const abandoned of await admin.read<{ name: string }>(abandonedDatabases)) {
    await admin.run(`DROP DATABASE IF EXISTS ${abandoned.name}`);
  }
  // template1 cannot be copied while anyone is connected to it.
  const error = await admin.run(`CREATE DATABASE ${name} TEMPLATE template0`);
  if (error === undefined) return;
  throw new SetupError({
    code: "connection-failed",
    message: `could not create a temporary database at \`scratchUrl\`: ${error.message}`,
    hint: "connect to a writable server as a role with CREATEDB",
  });
}

/** An empty database on the server at `url`, which closing the session drops. */
export async function connectToScratch(url: string, timeoutMs: number): Promise<Session> {
  const name = prefix + randomBytes(8).toString("hex");
  const admin = await connectToServer(url, timeoutMs);
  let session: Session | undefined;
  const created = create(admin, name);
  const close = dropOnSignal(async () => {
    await created.catch(() => undefined);
    await session?.close();
    await drop(url, name, timeoutMs);
  });
  try {
    await created;
    session = await connectToServer(withDatabase(url, name), timeoutMs);
    const [current] = await session.read<{ name: string }>("SELECT pg_catalog.current_database() AS name");
    if (current?.name === name) return { ...session, close };
    throw new SetupError({
      code: "connection-failed",
      message:
        "`scratchUrl` leads to one fixed database, so the schema cannot be loaded into a temporary one",
      hint: "give the address of the server itself, not of a pooler",
    });
  } catch (error) {
    await close();
    throw error;
  } finally {
    await admin.close();
  }
}
