import type { Savepoints } from "../library.js";
import type { Sql } from "./sql.js";

interface Scope {
  readonly sql: Sql;
  readonly ended: Promise<void>;
  keep(): void;
  undo(reason: Error): void;
}

/**
 * postgres.js fails a `begin` in which any query failed, even one that was caught and rolled back,
 * unless that query ran inside its own `savepoint`. So there the runtime's savepoints are those.
 */
export class Scopes implements Savepoints {
  readonly #outermost: Sql;
  readonly #open: Scope[] = [];

  constructor(outermost: Sql) {
    this.#outermost = outermost;
  }

  get innermost(): Sql {
    return this.#open.at(-1)?.sql ?? this.#outermost;
  }

  set(): Promise<void> {
    return new Promise((entered, failed) => {
      const ended = (this.innermost as Required<Sql>).savepoint(
        (sql) =>
          new Promise((keep, undo) => {
            this.#open.push({ sql, ended, keep, undo });
            entered();
          }),
      );
      ended.catch(failed);
    });
  }

  /** After a failure the scope stays, for the `rollBack` that follows. */
  async release(): Promise<void> {
    const scope = this.#open.at(-1);
    scope?.keep();
    await scope?.ended;
    this.#open.pop();
  }

  async rollBack(): Promise<void> {
    const scope = this.#open.pop();
    const reason = new Error("rolled back");
    scope?.undo(reason);
    await scope?.ended.catch((error: unknown) => {
      if (error !== reason) throw error;
    });
  }
}
