import { createRequire } from "node:module";
import type { Client, Connection } from "pg";
import type { SetupError } from "../../diagnostics/setup-error.js";
import { checkUrl, connectionFailed, connectionLost, invalidUrl, serverSilent } from "./connection-errors.js";
import { startSession, type Session } from "./session.js";
import type { BackendMessage, Frontend, Wire } from "./wire.js";

type RawConnection = Connection & Frontend & { sendCopyFail(reason: string): void };

/** `pg`'s client expects one query at a time, and takes these for faults when it has sent none. */
const answerEvents = [
  "errorMessage",
  "readyForQuery",
  "rowDescription",
  "dataRow",
  "emptyQuery",
  "commandComplete",
  "parseComplete",
  "copyInResponse",
  "copyData",
];

const keptEvents = ["errorMessage", "parameterDescription", "rowDescription", "dataRow"];

/** How long a server gets to acknowledge a goodbye. */
const closingMs = 1000;

interface Pending {
  readonly expected: number;
  readonly answers: BackendMessage[][];
  readonly silence: NodeJS.Timeout;
  readonly resolve: (answers: BackendMessage[][]) => void;
  readonly reject: (error: SetupError) => void;
}

/** Takes a logged-in connection over from its client, so that requests can be pipelined. */
function takeOver(client: Client, address: string, timeoutMs: number): Wire {
  const connection = client.connection as RawConnection;
  let pending: Pending | undefined;
  let answer: BackendMessage[] = [];
  let failure: SetupError | undefined;

  const fail = (error: SetupError): void => {
    failure ??= error;
    clearTimeout(pending?.silence);
    pending?.reject(failure);
    pending = undefined;
    connection.stream.destroy();
  };

  for (const event of answerEvents) connection.removeAllListeners(event);
  for (const event of keptEvents) connection.on(event, (message: BackendMessage) => answer.push(message));
  connection.on("copyInResponse", () => connection.sendCopyFail("sqlwright sends no data"));
  connection.on("readyForQuery", () => {
    if (pending === undefined) return;
    pending.answers.push(answer);
    answer = [];
    pending.silence.refresh();
    if (pending.answers.length < pending.expected) return;
    clearTimeout(pending.silence);
    pending.resolve(pending.answers);
    pending = undefined;
  });
  client.on("error", (error) => {
    // A server that ends a session on purpose first says why.
    const reason = answer.findLast((message) => message.name === "error") ?? error;
    fail(connectionLost(address, reason.message));
  });

  return {
    exchange: (requests) =>
      new Promise((resolve, reject) => {
        if (failure !== undefined) throw failure;
        const silence = setTimeout(() => fail(serverSilent(address, timeoutMs)), timeoutMs);
        pending = { expected: requests.length, answers: [], silence, resolve, reject };
        connection.stream.cork();
        for (const request of requests) request(connection);
        connection.stream.uncork();
        // Writing a large batch takes time that is not the server's silence.
        silence.refresh();
      }),
    async close() {
      if (failure !== undefined) return;
      const impatience = setTimeout(() => connection.stream.destroy(), closingMs);
      await client.end().catch(() => undefined);
      clearTimeout(impatience);
      fail(connectionLost(address, "it was closed"));
    },
  };
}

/** Where there is no `navigator`, as on Node 20, `pg` looks for Cloudflare by loading all of `fetch`. */
function loadPg(): typeof import("pg") {
  const isMissing = !("navigator" in globalThis);
  if (isMissing) Reflect.set(globalThis, "navigator", { userAgent: "Node.js" });
  try {
    return createRequire(import.meta.url)("pg") as typeof import("pg");
  } finally {
    if (isMissing) Reflect.deleteProperty(globalThis, "navigator");
  }
}

/** `processId` is the one that the server gave at login. */
export async function openServerWire(
  url: string,
  timeoutMs: number,
): Promise<{ wire: Wire; processId: number }> {
  checkUrl(url);
  const pg = loadPg();
  let client: Client;
  try {
    client = new pg.Client({
      connectionString: url,
      connectionTimeoutMillis: timeoutMs,
      fallback_application_name: "sqlwright",
    });
  } catch (error) {
    const { code, path } = error as NodeJS.ErrnoException;
    throw invalidUrl(path === undefined ? undefined : `the file ${path} could not be read (${code ?? ""})`);
  }
  const address = `${client.host}:${client.port}`;
  // An 'error' event that nobody hears would end the process.
  client.on("error", () => undefined);
  try {
    await client.connect();
  } catch (error) {
    client.connection.stream.destroy();
    throw connectionFailed(address, error, timeoutMs);
  }
  const { processID } = client as Client & { processID: number };
  return { wire: takeOver(client, address, timeoutMs), processId: processID };
}

export async function connectToServer(url: string, timeoutMs: number): Promise<Session> {
  return startSession((await openServerWire(url, timeoutMs)).wire);
}
