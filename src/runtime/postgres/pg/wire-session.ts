import { distrust } from "../../core/connection.js";
import { sqlStateOf } from "../explain.js";
import { cancelPausesMs, settlesWithin, type Result, type Session, type Statement } from "../library.js";
import { sendCancel } from "./cancel.js";
import type { WireClient } from "./client.js";
import { Exchange } from "./exchange.js";

import { doubtAll, preparedLimit, registryOf, type Registry } from "./prepared.js";

/** A group's statements must all fit among the prepared ones. */
const groupSize = preparedLimit;

/** The statement is gone, its result has changed, or its parameters' types no longer fit the tables. */
const outdated = /^(?:26000|0A000|42883|42804)$/;

/** In pipeline mode pg takes only its own queries, for fear of portals held open. An exchange holds none. */
function asOwnQuery(client: WireClient, exchange: Exchange): object {
  return new Proxy(exchange, {
    getPrototypeOf: () => client.constructor.Query.prototype,
    get(target, key): unknown {
      const member: unknown = Reflect.get(target, key);
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}

/** A connection of pg's JavaScript client. */
export class WireSession implements Session {
  readonly #client: WireClient;
  readonly #registry: Registry;
  /** From the last ReadyForQuery: `I` when idle, `T` in a transaction, `E` in an aborted one. */
  #status: string | undefined;
  #exchange: Exchange | undefined;
  #cancelling: Promise<unknown> | undefined;
  #onSettled: (() => void) | undefined;

  constructor(client: WireClient) {
    const wire = client.connection;
    this.#client = client;
    this.#registry = registryOf(wire);
    this.#status = client.getTransactionStatus?.() ?? undefined;
    wire.on("readyForQuery", ({ status }: { status: string }) => {
      this.#status = status;
      this.#exchange?.finishIfFailed();
    });
    wire.on("end", () => this.#exchange?.finishIfFailed());
    wire.on("bindComplete", () => {
      if (this.#exchange?.stage === "sent") this.#exchange.bound++;
    });
    wire.on("notice", ({ message, code }: { message: string; code: string }) => {
      if (this.#exchange?.stage === "sent") this.#exchange.warn({ message, sqlState: code });
    });
    // Seeing the application drop the statements spares a failure, which would abort a transaction.
    wire.on("commandComplete", ({ text }: { text: string }) => {
      if (text === "DISCARD ALL" || text === "DEALLOCATE ALL") doubtAll(this.#registry);
    });
  }

  run(statements: readonly Statement[]): Promise<Result[]> {
    return statements.length <= groupSize ? this.#send(statements, true) : this.#sendInGroups(statements);
  }

  async #sendInGroups(statements: readonly Statement[]): Promise<Result[]> {
    const results: Result[] = [];
    for (let start = 0; start < statements.length; start += groupSize) {
      results.push(...(await this.#send(statements.slice(start, start + groupSize), false)));
    }
    return results;
  }

  #send(statements: readonly Statement[], mayRetry: boolean): Promise<Result[]> {
    // A cancel request on its way must not hit the ROLLBACK that follows its target.
    if (this.#cancelling !== undefined) return this.#cancelling.then(() => this.#send(statements, mayRetry));
    return new Promise((resolve, reject) => {
      const exchange: Exchange = new Exchange(statements, this.#registry, (error) => {
        this.#exchange = undefined;
        this.#onSettled?.();
        if (error === undefined) resolve(exchange.results);
        else if (this.#recover(exchange, error) && mayRetry) resolve(this.#send(statements, false));
        else reject(error);
      });
      this.#exchange = exchange;
      this.#client.query(this.#client.pipeline === true ? asOwnQuery(this.#client, exchange) : exchange);
    });
  }

  /** Takes note of a failure, and says whether preparing again is both safe and likely to help. */
  #recover(exchange: Exchange, error: Error): boolean {
    const sqlState = sqlStateOf(error);
    // After pg's own `query_timeout` the server may still be at work.
    if (sqlState === undefined) distrust(this.#client);
    if (sqlState === undefined || !outdated.test(sqlState)) return false;
    if (exchange.bound > exchange.results.length) return false;
    // What outdated one statement has probably outdated others.
    doubtAll(this.#registry);
    return exchange.reused && exchange.bound === 0 && this.#status === "I";
  }

  inTransaction(): boolean | Promise<boolean> {
    if (this.#status !== undefined && this.#client.readyForQuery === true) return this.#status !== "I";
    // A lone Sync waits behind the application's own queries, and is answered with the status.
    return this.#send([], false).then(() => this.#status !== "I");
  }

  async cancel(): Promise<void> {
    const exchange = this.#exchange;
    if (exchange === undefined) return;
    // What is running is a query of the application's own.
    if (exchange.stage === "queued") {
      exchange.finish(new Error("cancelled before it was sent"));
      return;
    }
    try {
      for (const pauseMs of cancelPausesMs) {
        await this.#requestCancel();
        if (await this.#settles(exchange, pauseMs)) return;
      }
      throw new Error("the statement did not stop");
    } catch (error) {
      if (this.#exchange === exchange) this.#giveUp();
      throw error;
    }
  }

  /** The caller must not wait for ever, and nothing else could run behind the statement. */
  #giveUp(): void {
    // An `error` event that nobody hears ends the process.
    this.#client.on("error", () => undefined);
    this.#client.connection.stream.destroy();
  }

  #requestCancel(): Promise<void> {
    const request = sendCancel(this.#client).finally(() => {
      this.#cancelling = undefined;
    });
    this.#cancelling = request.catch(() => undefined);
    return request;
  }

  async #settles(exchange: Exchange, withinMs: number): Promise<boolean> {
    if (this.#exchange !== exchange) return true;
    await settlesWithin(new Promise<void>((resolve) => (this.#onSettled = resolve)), withinMs);
    this.#onSettled = undefined;
    return this.#exchange !== exchange;
  }
}
