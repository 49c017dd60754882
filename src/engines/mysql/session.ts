import type { Socket } from "node:net";
import mysql, { type Connection, type ConnectionOptions, type FieldPacket } from "mysql2";
import { SetupError } from "../../diagnostics/setup-error.js";
import { explain } from "../../runtime/mysql/explain.js";
import { checkUrl, connectionFailed, connectionLost, invalidUrl, serverSilent } from "./connection-errors.js";
import type { ReadRows, TextRow } from "./server.js";

/** The server's refusal of a statement. */
export class ServerError extends Error {
  readonly errno: number;

  constructor(message: string, errno: number) {
    super(message);
    this.errno = errno;
  }
}

export interface Prepared {
  readonly fields: readonly FieldPacket[];
  readonly parameterCount: number;
  /** Until it is closed, it counts against the server's limit. */
  close(): void;
}

/** Requests run in the order of the calls. A lost connection or a silent server throws a `SetupError`. */
export interface Session {
  readonly read: ReadRows;
  run(sql: string): Promise<ServerError | undefined>;
  /** Never executes. */
  prepare(sql: string): Promise<Prepared | ServerError>;
  close(): Promise<void>;
}

/** The driver's options that say how to reach the server. Others, in a URL shared with an application, are left out. */
const reachingOptions = "socketPath localAddress ssl compress pipelining password2 password3 serverPublicKey"
  .concat(" enableCleartextPlugin allowPublicKeyRetrieval")
  .split(" ");

function optionValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function readUrl(text: string): ConnectionOptions {
  checkUrl(text);
  try {
    const { hostname, port, username, password, pathname, searchParams } = new URL(text);
    const given = [...searchParams].filter(([name]) => reachingOptions.includes(name));
    const options = Object.fromEntries(given.map(([name, value]) => [name, optionValue(value)]));
    return {
      host: decodeURIComponent(hostname.replace(/^\[|\]$/g, "")) || "localhost",
      port: Number(port || 3306),
      user: decodeURIComponent(username),
      password: decodeURIComponent(password),
      database: decodeURIComponent(pathname.slice(1)),
      pipelining: true,
      ...options,
      ...(options["ssl"] === true && { ssl: {} }),
    };
  } catch {
    throw invalidUrl();
  }
}

type Settle<T> = (error: Error | null, result?: T) => void;

/** Of a compound statement, the first result. */
function rowsOf(result: unknown, fields: readonly unknown[] | undefined): TextRow[] {
  if (fields === undefined) return [];
  const rows = (Array.isArray(fields[0]) ? (result as unknown[])[0] : result) as (Buffer | null)[][];
  return rows.map((row) => (Array.isArray(row) ? row.map((value) => value?.toString() ?? null) : []));
}

function createSession(connection: Connection, address: string, timeoutMs: number): Session {
  const { stream } = connection as unknown as { stream: Socket };
  const waiting = new Set<(error: Error) => void>();
  let failure: SetupError | undefined;
  const fail = (error: SetupError): void => {
    failure ??= error;
    for (const reject of waiting) reject(failure);
    waiting.clear();
    stream.destroy();
  };
  connection.on("error", (error: Error) => fail(connectionLost(address, error.message)));
  stream.setTimeout(timeoutMs);
  stream.on("timeout", () => {
    if (waiting.size > 0) fail(serverSilent(address, timeoutMs));
  });

  function ask<T>(send: (settle: Settle<T>) => void): Promise<T | ServerError> {
    return new Promise((resolve, reject) => {
      if (failure !== undefined) return reject(failure);
      waiting.add(reject);
      send((error, result) => {
        const { kind, nativeCode } = error === null ? { kind: "other", nativeCode: 0 } : explain(error);
        if (kind === "connection" || typeof nativeCode !== "number") {
          return fail(connectionLost(address, error?.message ?? ""));
        }
        waiting.delete(reject);
        resolve(error === null ? (result as T) : new ServerError(error.message, nativeCode));
      });
    });
  }

  const query = (sql: string): Promise<TextRow[] | ServerError> =>
    ask((settle) =>
      connection.query({ sql, rowsAsArray: true, typeCast: false }, (error, result, fields) =>
        settle(error, error === null ? rowsOf(result, fields) : []),
      ),
    );

  return {
    async read(sql) {
      const rows = await query(sql);
      if (rows instanceof ServerError) throw rows;
      return rows;
    },
    run: (sql) => query(sql).then((rows) => (rows instanceof ServerError ? rows : undefined)),
    prepare: (sql) =>
      ask((settle) =>
        connection.prepare(sql, (error, statement) => {
          if (error !== null) return settle(error);
          const { columns, parameters } = statement as unknown as Record<
            "columns" | "parameters",
            FieldPacket[]
          >;
          settle(null, {
            fields: columns,
            parameterCount: parameters.length,
            close: () => statement.close(),
          });
        }),
      ),
    async close() {
      if (failure === undefined && waiting.size === 0) {
        await ask((settle) => connection.end(() => settle(null))).catch(() => undefined);
      }
      fail(connectionLost(address, "it was closed"));
    },
  };
}

/** `database` replaces the URL's; empty selects none. */
export async function connectToServer(url: string, timeoutMs: number, database?: string): Promise<Session> {
  const options = { ...readUrl(url), ...(database !== undefined && { database }) };
  const address = options.socketPath ?? `${options.host}:${options.port}`;
  let connection: Connection;
  try {
    connection = mysql.createConnection({ ...options, connectTimeout: timeoutMs, flags: ["-LOCAL_FILES"] });
  } catch {
    throw invalidUrl("one of its options has a value that mysql2 does not take");
  }
  await new Promise<void>((resolve, reject) => {
    connection.on("error", (error: Error) => {
      connection.destroy();
      reject(connectionFailed(address, error, timeoutMs));
    });
    connection.once("connect", () => resolve());
  });
  const session = createSession(connection, address, timeoutMs);
  // A server may ignore the character set of the handshake, and limit every SELECT by default.
  await session.run("SET NAMES utf8mb4 COLLATE utf8mb4_unicode_ci, sql_select_limit = 18446744073709551615");
  return session;
}
