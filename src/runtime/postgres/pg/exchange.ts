import type { Warning } from "../../core/definition.js";
import { sqlStateOf } from "../explain.js";
import type { Result, Statement } from "../library.js";
import type { Wire } from "./client.js";
import { evict, touch, type Prepared, type Registry } from "./prepared.js";

const portal = { type: "P" } as const;
const allRows = {};
/** Few enough that their text is still young garbage when they have been decoded. */
const partRows = 512;
const noNames: readonly string[] = [];

/**
 * One round trip: statements followed by a single Sync. It is a "submittable", whose `submit` and
 * `handle…` methods pg calls. Rows are kept as they come, so no type parser or option touches them.
 */
export class Exchange {
  /** pg wraps this to apply its `query_timeout`. */
  callback: (error: Error | undefined) => void;
  readonly results: Result[] = [];
  stage: "queued" | "sent" | "done" = "queued";
  /** How many statements the server has bound. One that fails before that has not run. */
  bound = 0;
  /** The first statement relied on an earlier Parse. */
  reused = false;

  readonly #statements: readonly Statement[];
  readonly #registry: Registry;
  #prepared: readonly (Prepared | undefined)[] = [];
  #names = noNames;
  #rows: unknown[][] = [];
  #taken = 0;
  #warnings: Warning[] | undefined;
  #error: Error | undefined;

  constructor(
    statements: readonly Statement[],
    registry: Registry,
    settle: (error: Error | undefined) => void,
  ) {
    this.#statements = statements;
    this.#registry = registry;
    this.callback = settle;
  }

  submit(wire: Wire): Error | undefined {
    if (this.stage === "done") return new Error("withdrawn before it was sent");
    this.stage = "sent";
    wire.stream.cork?.();
    try {
      this.#write(wire);
    } catch (error) {
      // Part of the exchange may be on its way, and a Sync would commit that part.
      this.finish(error as Error);
      wire.stream.destroy();
    } finally {
      wire.stream.uncork?.();
    }
    return undefined;
  }

  #write(wire: Wire): void {
    const close = (name: string): void => {
      wire.close({ type: "S", name });
    };
    this.#prepared = this.#statements.map(({ sql, prepare }) =>
      prepare ? touch(this.#registry, sql) : undefined,
    );
    this.reused = this.#prepared[0]?.ready === true;
    // First, since the server skips whatever follows an error.
    evict(this.#registry, close);
    let unnamed: string | undefined;
    this.#statements.forEach(({ sql, values }, index) => {
      const prepared = this.#prepared[index];
      if (prepared === undefined) {
        if (sql !== unnamed) wire.parse({ name: "", text: sql });
        unnamed = sql;
      } else if (!prepared.ready) {
        // Closing a name that does not exist is no error; parsing one that does is.
        close(prepared.name);
        wire.parse({ name: prepared.name, text: sql });
        prepared.ready = true;
      }
      wire.bind({ statement: prepared?.name ?? "", values });
      wire.describe(portal);
      wire.execute(allRows);
    });
    wire.sync();
  }

  /** Settles the exchange, once. The server's own error says more than the lost connection after it. */
  finish(error?: Error): void {
    if (this.stage === "done") return;
    this.stage = "done";
    this.callback(this.#error ?? error);
  }

  /** pg has already let go of an exchange that failed, so its session reports the ReadyForQuery or the end. */
  finishIfFailed(): void {
    if (this.#error !== undefined) this.finish();
  }

  warn(warning: Warning): void {
    (this.#warnings ??= []).push(warning);
  }

  handleRowDescription({ fields }: { fields: readonly { name: string }[] }): void {
    this.#names = fields.map((field) => field.name);
  }

  handleDataRow({ fields }: { fields: unknown[] }): void {
    if (this.#rows.push(fields) !== partRows) return;
    const part = { names: this.#names, rows: this.#rows, rowCount: partRows };
    if (this.#statements[this.results.length]?.takeRows?.(part) !== true) return;
    this.#rows = [];
    this.#taken += partRows;
  }

  handleCommandComplete({ text }: { text: string }): void {
    const count = Number(text.slice(text.lastIndexOf(" ") + 1));
    const rowCount = Number.isNaN(count) ? this.#taken + this.#rows.length : count;
    this.results.push({
      names: this.#names,
      rows: this.#rows,
      rowCount,
      command: text,
      warnings: this.#warnings,
    });
    this.#names = noNames;
    this.#rows = [];
    this.#taken = 0;
    this.#warnings = undefined;
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: "" });
  }

  handleReadyForQuery(): void {
    this.finish();
  }

  handleError(error: Error): void {
    for (const prepared of this.#prepared.slice(this.bound))
      if (prepared !== undefined) prepared.ready = false;
    // The state of the transaction is known only with the ReadyForQuery that follows a server's error.
    if (this.stage === "sent" && sqlStateOf(error) !== undefined) this.#error = error;
    else this.finish(error);
  }

  handleCopyInResponse(wire: Wire): void {
    wire.sendCopyFail("a generated function has no data to send");
    // The server ignored the first Sync while it waited for data.
    wire.sync();
  }

  handleCopyData(): void {
    // COPY TO STDOUT gives only its row count.
  }
}
