import { randomBytes } from "node:crypto";
import { SetupError } from "../../diagnostics/setup-error.js";
import { connectToServer, type Session } from "./session.js";

const scratchName = /^sqlwright_scratch_[0-9a-f]{16}$/;
const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** An empty database of this run's own. */
export interface Scratch {
  readonly name: string;
  /** The server's other databases. */
  readonly neighbours: readonly string[];
  connect(): Promise<Session>;
  /** Ends its sessions too. Never throws. */
  drop(): Promise<void>;
}

const live = new Set<Scratch>();

/** A command with a listener of its own, such as `watch`, closes its engines by itself. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  for (const other of signals) process.off(other, onSignal);
  void Promise.all(Array.from(live, (scratch) => scratch.drop())).then(() =>
    process.kill(process.pid, signal),
  );
}

function setLive(scratch: Scratch, isLive: boolean): void {
  if (isLive) live.add(scratch);
  else live.delete(scratch);
  for (const signal of signals) {
    process.off(signal, onSignal);
    if (live.size > 0) process.prependListener(signal, onSignal);
  }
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
  let dropped: Promise<void> | undefined;
  async function dropOnce(): Promise<void> {
    await created.catch(() => undefined);
    await Promise.all(sessions.map((session) => session.close()));
    await drop(url, timeoutMs, name, connections);
    await admin.close();
    setLive(scratch, false);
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
    drop: () => (dropped ??= dropOnce()),
  };
  setLive(scratch, true);
  try {
    await created;
    return scratch;
  } catch (error) {
    await scratch.drop();
    throw error;
  }
}
