import { explain } from "../explain.js";
import { cancelPausesMs, settlesWithin, type Result, type Session, type Statement } from "../library.js";
import { probeTransaction } from "../probe.js";
import { Scopes } from "./scopes.js";
import type { Pending, Sql } from "./sql.js";
import { isVersion3, toQuery, toResult } from "./statement.js";

/** How many statements are pipelined at once: postgres.js's own default. */
const groupSize = 100;

/** `pool` takes each statement on any connection. `fresh` was just reserved, so it is in no transaction. */
export type Origin = "pool" | "fresh" | "application";

export class SqlSession implements Session {
  readonly savepoints: Scopes | undefined;
  /** Version 3 throws outside any promise when it is asked to write to a connection that has closed. */
  lost: Error | undefined;
  readonly #sql: Sql;
  #origin: Origin;
  #running: Pending | undefined;

  constructor(sql: Sql, origin: Origin) {
    this.#sql = sql;
    this.#origin = origin;
    this.savepoints = sql.savepoint === undefined ? undefined : new Scopes(sql);
  }

  async run(statements: readonly Statement[]): Promise<Result[]> {
    if (this.#origin === "fresh") this.#origin = "application";
    if (statements.length === 1) return [await this.#execute(statements[0] as Statement)];
    const results: Result[] = [];
    for (let start = 0; start < statements.length; start += groupSize) {
      const group = statements.slice(start, start + groupSize).map((statement) => this.#execute(statement));
      // The server refuses those after a failure, since it aborts their transaction.
      for (const outcome of await Promise.allSettled(group)) {
        if (outcome.status === "rejected") throw outcome.reason;
        results.push(outcome.value);
      }
    }
    return results;
  }

  async #execute(statement: Statement): Promise<Result> {
    if (this.lost !== undefined) throw this.lost;
    const query = toQuery(this.savepoints?.innermost ?? this.#sql, statement);
    this.#running = query;
    try {
      return toResult(statement, query, await query);
    } catch (error) {
      if (this.#origin !== "pool" && isVersion3(query) && explain(error).kind === "connection")
        this.lost = error as Error;
      throw error;
    } finally {
      if (this.#running === query) this.#running = undefined;
    }
  }

  inTransaction(): boolean | Promise<boolean> {
    if (this.savepoints !== undefined) return true;
    return this.#origin === "fresh" ? false : probeTransaction(this);
  }

  async cancel(): Promise<void> {
    const query = this.#running;
    if (query === undefined) return;
    for (const pauseMs of cancelPausesMs) {
      await (query.canceller?.(query) ?? query.cancel());
      if (await settlesWithin(query, pauseMs)) return;
    }
    throw new Error("the statement did not stop");
  }
}
