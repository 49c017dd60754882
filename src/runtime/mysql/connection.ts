import { statusFlags } from "./protocol/constants.js";
import { errorNumber, explain } from "./explain.js";
import { Session } from "./session.js";

const noSuchSavepoint = 1305;

/** A session that keeps track of the runtime's transactions. */
export class Connection extends Session {
  /** It was borrowed from a pool, to which it must go back without a transaction. */
  borrowed = false;
  /** Transactions and savepoints of the runtime's that are open. */
  #depth = 0;
  /** Why the server rolled all of them back. Each statement after that would be committed on its own. */
  #aborted: Error | undefined;

  /** As of the last answer from the server. */
  get seemsInTransaction(): boolean {
    return ((this.core.serverStatus ?? 0) & statusFlags.inTransaction) !== 0;
  }

  async inTransaction(): Promise<boolean> {
    return this.#depth > 0 || ((await this.status()) & statusFlags.inTransaction) !== 0;
  }

  /** Runs a caller's statements. */
  async guarded<T>(work: () => Promise<T>): Promise<T> {
    if (this.#aborted !== undefined) throw this.#aborted;
    try {
      const result = await work();
      // A pool whose sessions have autocommit off would otherwise lose the write on release.
      const isManual =
        this.seemsInTransaction && ((this.core.serverStatus ?? 0) & statusFlags.autocommit) === 0;
      if (isManual && this.borrowed && this.#depth === 0) await this.control("COMMIT");
      return result;
    } catch (error) {
      await this.#noteFailure(error);
      throw error;
    }
  }

  async #noteFailure(error: unknown): Promise<void> {
    if (errorNumber(error) === undefined || explain(error).kind === "connection") return;
    if (this.#depth === 0 && !this.borrowed) return;
    const status = await this.status().catch(() => statusFlags.inTransaction);
    if (this.#depth > 0 && (status & statusFlags.inTransaction) === 0) this.#abort(error as Error);
  }

  #abort(cause: Error): void {
    const { errno, sqlState } = cause as { errno?: number; sqlState?: string };
    const message = `the server has ended the transaction: ${explain(cause).message ?? ""}`;
    this.#aborted = Object.assign(new Error(message, { cause }), { errno, sqlState });
  }

  /** Opens a transaction or a savepoint. */
  async enter(...statements: readonly string[]): Promise<void> {
    if (this.#aborted !== undefined) throw this.#aborted;
    for (const sql of statements) await this.control(sql);
    this.#depth++;
  }

  /** Where this fails, `undo` follows. */
  async keep(sql: string): Promise<void> {
    if (this.#aborted !== undefined) throw this.#aborted;
    await this.control(sql);
    this.#depth--;
  }

  async undo(...statements: readonly string[]): Promise<void> {
    try {
      if (this.#aborted === undefined) for (const sql of statements) await this.control(sql);
    } catch (error) {
      // A call of the application's own has met a deadlock.
      if (errorNumber(error) !== noSuchSavepoint) throw error;
      this.#abort(error as Error);
    } finally {
      if (--this.#depth === 0) this.#aborted = undefined;
    }
  }
}
