import { host } from "../../core/host.js";
import { SQLCancel } from "../binding/functions.js";
import type { Link } from "../binding/link.js";
import { OdbcError } from "../binding/odbc-error.js";

const pollMs = 2;
/** A cancel that comes before the server has begun stops nothing, so it is repeated. */
const repeatMs = 200;
/** After this, the server or the driver is taken not to answer, and the connection is given up. */
const graceMs = 3000;
/** Where there is no cancel, a call that is about to end may still do so. */
const briefMs = 20;

function cancelled(): OdbcError {
  return OdbcError.of("HY008", "the statement was cancelled");
}

/** Stops what a connection is doing. */
export class Interrupter {
  /** The work under way, which may outlast its caller. */
  current: Promise<unknown> | undefined;
  abandoned = false;
  readonly #link: Link;
  #stopping = false;
  #cancellable = false;
  #abandon: ((error: OdbcError) => void) | undefined;
  #wake: ((error: OdbcError) => void) | undefined;

  constructor(link: Link) {
    this.#link = link;
  }

  /** Every use of the connection goes through here. A commit or a rollback is not `cancellable`. */
  watch<T>(cancellable: boolean, work: () => Promise<T>): Promise<T> {
    if (cancellable && this.#stopping) return Promise.reject(cancelled());
    this.#cancellable = cancellable;
    return new Promise((resolve, reject) => {
      this.#abandon = reject;
      this.current = work()
        .finally(() => (this.current = undefined))
        .then(resolve, reject);
    });
  }

  throwIfStopped(): void {
    if (this.#stopping && this.#cancellable) throw cancelled();
  }

  /** For a wait that is not on the driver. */
  unlessStopped<T>(pending: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#wake = reject;
      pending.then(resolve, reject);
      this.throwIfStopped();
    });
  }

  /** Settles once the connection is idle, or given up. */
  async stop(): Promise<void> {
    const link = this.#link;
    const started = host.performance.now();
    let sent = -Infinity;
    this.#stopping = true;
    this.#wake?.(cancelled());
    do {
      const now = host.performance.now();
      if (
        now - started > graceMs ||
        (link.quirks.noCancel && this.#cancellable && link.running !== undefined && now - started > briefMs)
      ) {
        this.abandoned = true;
        this.#abandon?.(
          OdbcError.of("08S01", "the statement could not be cancelled, so its connection was given up"),
        );
        return;
      }
      if (
        this.#cancellable &&
        !link.quirks.noCancel &&
        link.running !== undefined &&
        link.cancelling === undefined &&
        now - sent > repeatMs
      ) {
        sent = now;
        const done = (): void => (link.cancelling = undefined);
        link.cancelling = link.running.send([[SQLCancel]], true).then(done, done);
      }
      await new Promise<void>((resolve) => host.setTimeout(resolve, pollMs));
    } while (this.current !== undefined);
    this.#stopping = false;
  }
}
