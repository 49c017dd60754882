import { host } from "../core/host.js";
import type { Core } from "./mysql2.js";
import type { Settings } from "./settings.js";
import { withSideConnection } from "./side-connection.js";

const repeatMs = 100;

export function interrupted(): Error {
  return new Error("the statement was cancelled");
}

/** Stops a connection's statement by KILL QUERY, and never one of the application's own. */
export class Interrupter {
  /** No statement may start. */
  cancelling = false;
  /** The server is working on a statement of the runtime's. */
  running = false;
  /** A KILL on its way, which would hit whatever is sent next. */
  inFlight: Promise<unknown> | undefined;
  #wake: (() => void) | undefined;

  readonly onStart = (): Error | undefined => {
    this.running = !this.cancelling;
    return this.cancelling ? interrupted() : undefined;
  };

  finished(): void {
    this.running = false;
    this.#wake?.();
  }

  #pause(): Promise<void> {
    return new Promise((resolve) => {
      const timer = host.setTimeout(resolve, repeatMs);
      this.#wake = (): void => {
        host.clearTimeout(timer);
        resolve();
      };
    });
  }

  async cancel(core: Core, settings: Settings): Promise<void> {
    try {
      await withSideConnection(core, settings, async (side) => {
        // A KILL that overtakes its statement is lost, so it is repeated.
        while (this.running) {
          await (this.inFlight = side.query(`KILL QUERY ${String(settings.connectionId)}`));
          if (this.running) await this.#pause();
        }
      });
    } catch (error) {
      if (!this.running) return;
      // The only way left to keep the deadline.
      core.stream.destroy();
      throw error;
    } finally {
      this.inFlight = undefined;
    }
  }
}
