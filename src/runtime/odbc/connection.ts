import { failureOn, takeTurn } from "../core/connection.js";
import { host } from "../core/host.js";
import { openLink, type Link } from "./binding/link.js";
import { OdbcError } from "./binding/odbc-error.js";
import { driver, type OwnConnection } from "./driver.js";
import { NativeSession } from "./native/session.js";
import type { Session } from "./session.js";
import { settings } from "./settings.js";

export interface ConnectOptions {
  /** Statements run on connecting, after those of the config. */
  readonly setup?: readonly string[] | undefined;
  /** A library to load in place of the driver manager, or of the config's. */
  readonly library?: string | undefined;
  /** How long the driver may take to log in. Default: 15,000. */
  readonly loginTimeoutMs?: number | undefined;
  /** How many statements stay prepared on a connection. Default: 100. */
  readonly statementCacheSize?: number | undefined;
}

/** A connection string, or options that hold one. */
export type Target<Options> = string | (Options & { readonly connectionString: string });

function checkOptions(options: object): void {
  for (const [key, value] of Object.entries(options) as [string, unknown][]) {
    if (value === undefined) continue;
    if (/Ms$|CacheSize$/.test(key) && !(typeof value === "number" && value >= 0))
      throw new RangeError(`\`${key}\` must be a number from 0`);
    if (key === "setup" && !(Array.isArray(value) && value.every((sql) => typeof sql === "string")))
      throw new TypeError("`setup` must be an array of statements");
  }
}

export function settled<Options extends ConnectOptions>(
  target: Target<Options>,
  options: Options | undefined,
): Options & { readonly connectionString: string } {
  const merged = { ...(typeof target === "string" ? { connectionString: target } : target), ...options };
  const { connectionString } = merged as { connectionString?: unknown };
  if (typeof connectionString !== "string" || connectionString === "" || connectionString.includes("\0"))
    throw new TypeError(
      'expected an ODBC connection string, such as "DSN=clinic", or options with a `connectionString`',
    );
  checkOptions(merged);
  return merged as Options & { readonly connectionString: string };
}

/** Not every driver heeds its login timeout. Those that do count whole seconds, and get the time to say so first. */
function withinLoginTime(opening: Promise<Link>, timeoutMs: number): Promise<Link> {
  if (timeoutMs === 0 || timeoutMs > 2 ** 30) return opening;
  return new Promise((resolve, reject) => {
    const timer = host.setTimeout(
      () => {
        reject(OdbcError.of("08001", `the login did not finish within ${String(timeoutMs)} ms`));
        opening.then((late) => late.close()).catch(() => undefined);
      },
      Math.ceil(timeoutMs / 1000) * 1000 + 500,
    );
    void opening.then(resolve, reject).finally(() => {
      host.clearTimeout(timer);
    });
  });
}

export async function openSession(
  options: ConnectOptions & { readonly connectionString: string },
): Promise<NativeSession> {
  const {
    connectionString,
    library = settings.library,
    loginTimeoutMs = 15_000,
    statementCacheSize = 100,
    setup = [],
  } = options;
  const session = new NativeSession(
    await withinLoginTime(openLink(connectionString, { library, loginTimeoutMs }), loginTimeoutMs),
    statementCacheSize,
    () => openSession(options),
  );
  const { zone } = session.profile;
  try {
    for (const sql of [...(zone ? [zone.set] : []), ...settings.setup, ...setup]) await session.command(sql);
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}

/** One connection. Calls on it run one at a time, in order. */
export class Connection implements OwnConnection {
  #session: NativeSession | undefined;
  readonly #finish: (session: NativeSession) => Promise<void> | void;

  /** For the runtime. */
  constructor(session: NativeSession, finish: (session: NativeSession) => Promise<void> | void) {
    this.#session = session;
    this.#finish = finish;
  }

  /** For the runtime. */
  sqlwrightSession(): Session {
    if (this.#session === undefined)
      throw OdbcError.of("08003", "the connection is closed, or back in its pool");
    return this.#session;
  }

  /** Waits for the calls already made, rolls back an open transaction, and disconnects or returns to the pool. */
  async close(): Promise<void> {
    const pending = takeTurn(this);
    const turn = "connection" in pending ? pending : await pending;
    const session = this.#session;
    this.#session = undefined;
    try {
      if (session !== undefined) await this.#finish(session);
    } finally {
      turn.release(false);
    }
  }

  end(): Promise<void> {
    return this.close();
  }
}

/** Opens one connection. */
export async function connect(target: Target<ConnectOptions>, options?: ConnectOptions): Promise<Connection> {
  const session = await openSession(settled(target, options)).catch((error: unknown) => {
    throw failureOn(driver, undefined, "connect", error);
  });
  return new Connection(session, () => session.close());
}
