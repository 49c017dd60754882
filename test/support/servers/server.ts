import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { findProgram } from "../../../scripts/requirements.js";

export const password = "secret-pw";

export interface Place {
  readonly directory: string;
  readonly port: number;
}

type Command = readonly [program: string, ...args: string[]];

/** All that differs between servers. Commands run in `directory`. */
export interface ServerKind {
  /** The account to run as, for a server that refuses to run as root. */
  readonly account?: string;
  files(place: Place): Record<string, string>;
  initialize?(place: Place): Command;
  /** Must stay in the foreground and listen on loopback only. */
  command(place: Place): Command;
  /** What the server prints once it takes connections. */
  readonly ready: string;
  /** Ends the server at once, along with its child processes. */
  readonly killSignal: NodeJS.Signals;
  address(place: Place): string;
}

export interface Server extends Place {
  /** A URL; for Virtuoso, `host:port`. */
  readonly url: string;
  /** Ends the server abruptly and keeps its data. */
  kill(): Promise<void>;
  /** Starts it again on the same port and data, killing it first if it is running. */
  restart(): Promise<void>;
  /** Ends the server and deletes its data. */
  stop(): Promise<void>;
}

/** A loopback port that nothing listens on. */
export async function freePort(): Promise<number> {
  const probe = net.createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as net.AddressInfo;
  await once(probe.close(), "close");
  return port;
}

function locate(program: string): string {
  const file = path.isAbsolute(program) ? program : findProgram(program);
  if (!file) throw new Error(`${program} is not installed`);
  return file;
}

function identity(account: string | undefined): { uid: number; gid: number } | undefined {
  if (!account || process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync("id", [flag, account], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

/**
 * Reads the server's current process id, one per line, and cleans up when its input closes.
 * That happens however this process ends, even by Ctrl-C or SIGKILL.
 */
function startJanitor(directory: string, signal: NodeJS.Signals) {
  const script = `
    while read -r line; do pid=$line; done
    if [ -n "$pid" ]; then kill -s "$2" "$pid"; sleep 1; fi
    rm -rf "$1" || { sleep 5; rm -rf "$1"; }`;
  return spawn("sh", ["-c", script, "janitor", directory, signal.replace("SIG", "")], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
}

function waitUntilReady(child: ChildProcess, ready: string): Promise<void> {
  return new Promise((resolve, reject) => {
    let log: string | undefined = "";
    const fail = (why: string) => reject(new Error(`${child.spawnfile} ${why}:\n${log}`));
    const timer = setTimeout(fail, 240_000, "did not start in time").unref();
    const read = (chunk: Buffer) => {
      if (log === undefined || !(log += chunk).includes(ready)) return;
      log = undefined;
      clearTimeout(timer);
      resolve();
    };
    child.stdout?.on("data", read);
    child.stderr?.on("data", read);
    child.on("error", reject).on("close", () => fail("exited"));
  });
}

export async function startServer(kind: ServerKind): Promise<Server> {
  const owner = identity(kind.account);
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), "sqlwright-server-"));
  const janitor = startJanitor(directory, kind.killSignal);
  const cleaned = once(janitor, "exit");
  const place = { directory, port: await freePort() };
  const options = { cwd: directory, ...owner };
  let running: ChildProcess | undefined;

  async function kill(): Promise<void> {
    if (!running) return;
    const exited = once(running, "exit");
    running.kill(kind.killSignal);
    await exited;
  }

  async function restart(): Promise<void> {
    await kill();
    const [program, ...args] = kind.command(place);
    running = spawn(locate(program), args, { ...options, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    janitor.stdin.write(`${running.pid ?? ""}\n`);
    running.on("exit", () => {
      running = undefined;
      janitor.stdin.write("\n");
    });
    await waitUntilReady(running, kind.ready);
  }

  async function stop(): Promise<void> {
    await kill();
    janitor.stdin.end();
    await cleaned;
  }

  try {
    if (owner) fs.chownSync(directory, owner.uid, owner.gid);
    for (const [name, text] of Object.entries(kind.files(place))) {
      fs.writeFileSync(path.join(directory, name), text);
      if (owner) fs.chownSync(path.join(directory, name), owner.uid, owner.gid);
    }
    if (kind.initialize) {
      const [program, ...args] = kind.initialize(place);
      await promisify(execFile)(locate(program), args, options);
    }
    await restart();
  } catch (error) {
    await stop();
    throw error;
  }
  return { ...place, url: kind.address(place), kill, restart, stop };
}
