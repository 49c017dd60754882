import { randomBytes } from "node:crypto";
import { SetupError } from "../../diagnostics/setup-error.js";
import { dropOnSignal } from "../drop-on-signal.js";
import { connectToServer, type Session } from "./session.js";

const scratchName = /^sqlwright_scratch_[0-9a-f]{16}$/;

/** An empty database of this run's own. */
export interface Scratch {
  readonly name: string;
  /** The server's other databases. */
  readonly neighbours: readonly string[];
  connect(): Promise<Session>;
  /** Ends its sessions too. Never throws. */
  drop(): Promise<void>;
}

/** A live run holds the lock that is named as its database, and the server frees it when the run dies. */
async function sweep(admin: Session, databases: readonly string[]): Promise<void> {
  for (const name of databases.filter((database) => scratchName.test(database))) {
    const [[free] = []] = await admin.read(`SELECT IS_FREE_LOCK('${name}')`);
    if (free === "1") await admin.run(`DROP DATABASE IF EXISTS ${name}`);
  }
}

/** On a connection of its own, since the others may be busy or lost. Where this fails, the next run sweeps. */
async function drop(
  url: string,
  timeoutMs: number,
  name: string,
  connections: readonly string[],
): Promise<void> {
  const session = await connectToServer(url, timeoutMs, "").catch(() => undefined);
  try {
    // A statement that is still running would hold the drop up.
    const using = await session?.read(`SELECT ID FROM information_schema.PROCESSLIST WHERE DB = '${name}'`);
    for (const [id] of using ?? []) if (connections.includes(id ?? "")) await session?.run(`KILL ${id}`);
    await session?.run(`DROP DATABASE IF EXISTS ${name}`);
  } catch {
    // Closing never throws.
  } finally {
    await session?.close();
  }
}

async function create(admin: Session, name: string, neighbours: string[]): Promise<void> {
  await admin.read(`SELECT GET_LOCK('${name}', 0)`);
  await admin.run("SET SESSION wait_timeout = 2000000, lock_wait_timeout = 5");
  neighbours.push(...(await admin.read("SHOW DATABASES")).map(([database]) => database ?? ""));
  await sweep(admin, neighbours);
  const error = await admin.run(`CREATE DATABASE ${name}`);
  if (error === undefined) return;
  throw new SetupError({
    code: "connection-failed",
    message: `could not create a temporary database at \`scratchUrl\`: ${error.message}`,
    hint: "connect to a writable server, as a user with all privileges on `sqlwright\\_scratch\\_%`.*",
  });
}

export async function createScratch(url: string, timeoutMs: number): Promise<Scratch> {
  const name = `sqlwright_scratch_${randomBytes(8).toString("hex")}`;
  const admin = await connectToServer(url, timeoutMs, "");
  const sessions: Session[] = [];
  const connections: string[] = [];
  const neighbours: string[] = [];
  const created = create(admin, name, neighbours);
  async function dropAll(): Promise<void> {
    await created.catch(() => undefined);
    await Promise.all(sessions.map((session) => session.close()));
    await drop(url, timeoutMs, name, connections);
    await admin.close();
  }
  const scratch: Scratch = {
    name,
    neighbours,
    async connect() {
      const session = await connectToServer(url, timeoutMs, name);
      sessions.push(session);
      connections.push((await session.read("SELECT CONNECTION_ID()"))[0]?.[0] ?? "");
      return session;
    },
    drop: dropOnSignal(dropAll),
  };
  try {
    await created;
    return scratch;
  } catch (error) {
    await scratch.drop();
    throw error;
  }
}
