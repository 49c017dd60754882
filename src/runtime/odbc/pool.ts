import { failureOn } from "../core/connection.js";
import type { Lease } from "../core/driver.js";
import { host } from "../core/host.js";
import { idleTimer } from "./binding/node.js";
import { OdbcError } from "./binding/odbc-error.js";
import { Connection, openSession, settled, type ConnectOptions, type Target } from "./connection.js";
import { driver, type OwnPool } from "./driver.js";
import type { NativeSession } from "./native/session.js";

export interface PoolOptions extends ConnectOptions {
  /** The most connections open at once. Default: 10. */
  readonly max?: number | undefined;
  /** The `odbc` package's name for `max`. */
  readonly maxSize?: number | undefined;
  /** A connection unused for this long is closed. Default: 60,000. */
  readonly idleTimeoutMs?: number | undefined;
  /** A connection unused for this long is tested, at the cost of a round trip, before it is used. Default: 1. */
  readonly checkAfterMs?: number | undefined;
}

interface Idle {
  readonly session: NativeSession;
  readonly since: number;
}

/** Connections are opened as they are needed. An idle pool does not keep the process alive. */
export class Pool implements OwnPool {
  readonly #options: PoolOptions & { readonly connectionString: string };
  readonly #max: number;
  /** The most recently used comes last. */
  readonly #idle: Idle[] = [];
  readonly #waiting: (() => void)[] = [];
  /** Callers that hold a connection or the right to open one. */
  #holders = 0;
  #lastLoss = -Infinity;
  #sweeping = false;
  #closed: Promise<void> | undefined;
  #drained: (() => void) | undefined;

  /** For the runtime. */
  constructor(options: PoolOptions & { readonly connectionString: string }) {
    this.#options = options;
    this.#max = options.max ?? options.maxSize ?? 10;
    if (!Number.isInteger(this.#max) || this.#max < 1)
      throw new RangeError("a pool's `max` must be a whole number from 1");
  }

  async #take(): Promise<NativeSession> {
    const { checkAfterMs = 1 } = this.#options;
    for (let idle = this.#idle.pop(); idle !== undefined; idle = this.#idle.pop()) {
      const trusted = idle.since > this.#lastLoss && host.performance.now() - idle.since < checkAfterMs;
      if (trusted || (await idle.session.isAlive())) return idle.session;
      await idle.session.close();
    }
    return openSession(this.#options);
  }

  async #put(session: NativeSession): Promise<void> {
    if (!session.broken && (session.inTransaction || session.unsettled || session.cursors.size > 0))
      await session.release().catch(() => undefined);
    if (session.broken) {
      this.#lastLoss = host.performance.now();
      await session.close();
    } else {
      this.#idle.push({ session, since: host.performance.now() });
      if (!this.#sweeping) this.#sweep();
    }
    this.#pass();
  }

  /** Hands a holder's place to the next caller. */
  #pass(): void {
    const next = this.#waiting.shift();
    if (next !== undefined) next();
    else if (--this.#holders === 0) this.#drained?.();
  }

  #sweep(): void {
    const { idleTimeoutMs = 60_000 } = this.#options;
    const left = ({ since }: Idle): number => since + idleTimeoutMs - host.performance.now();
    while (this.#idle[0] !== undefined && left(this.#idle[0]) <= 0) void this.#idle.shift()?.session.close();
    const [oldest] = this.#idle;
    this.#sweeping = oldest !== undefined;
    if (oldest !== undefined)
      idleTimer(
        () => {
          this.#sweep();
        },
        Math.min(left(oldest) + 1, 2 ** 31 - 1),
      );
  }

  /** For the runtime. */
  async sqlwrightLease(): Promise<Lease<Connection>> {
    if (this.#closed !== undefined) throw OdbcError.of("08003", "the pool is closed");
    if (this.#holders < this.#max) this.#holders++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      const session = await this.#take();
      const connection = new Connection(session, () => this.#put(session));
      const release = (broken: boolean): void => {
        session.broken ||= broken;
        void connection.close();
      };
      return { connection, release };
    } catch (error) {
      this.#pass();
      throw error;
    }
  }

  /** Takes a connection for the caller alone, until its `close`. */
  async connect(): Promise<Connection> {
    try {
      return (await this.sqlwrightLease()).connection;
    } catch (error) {
      throw failureOn(driver, undefined, "connect", error);
    }
  }

  /** Refuses new calls, waits for those already made, and disconnects. */
  close(): Promise<void> {
    return (this.#closed ??= (async (): Promise<void> => {
      if (this.#holders > 0) await new Promise<void>((resolve) => (this.#drained = resolve));
      await Promise.all(this.#idle.splice(0).map(({ session }) => session.close()));
    })());
  }

  end(): Promise<void> {
    return this.close();
  }
}

/** Makes a pool. Nothing is opened until the first call. */
export function createPool(target: Target<PoolOptions>, options?: PoolOptions): Pool {
  return new Pool(settled(target, options));
}
