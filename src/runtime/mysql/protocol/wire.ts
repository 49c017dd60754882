// Requests go through mysql2's own queue and socket, but are written and read here. Its `execute` would
// send every number as a double, and let the application's options change what comes back.

import { host } from "../../core/host.js";
import type { Command, Core, IncomingPacket, OutgoingPacket } from "../mysql2.js";
import { ResultsReply, type Reply } from "./replies.js";
import { hasAttributes, queryRequest } from "./requests.js";
import { readTextRow } from "./rows.js";

export interface Exchange<R extends Reply | undefined> {
  /** A function is called when its turn comes, which is after the handshake. */
  readonly request: OutgoingPacket | (() => OutgoingPacket);
  /** Undefined where the server does not answer. */
  readonly reply: R;
  /** Called when its turn comes. An error that it gives is the outcome, and nothing is sent. */
  readonly onStart?: () => Error | undefined;
}

class Queued<R extends Reply | undefined> implements Command {
  readonly #exchange: Exchange<R>;
  readonly #pending: Set<Command>;
  readonly #resolve: (reply: R) => void;
  readonly #reject: (error: Error) => void;

  constructor(
    exchange: Exchange<R>,
    pending: Set<Command>,
    resolve: (reply: R) => void,
    reject: (error: Error) => void,
  ) {
    this.#exchange = exchange;
    this.#pending = pending.add(this);
    this.#resolve = resolve;
    this.#reject = reject;
  }

  execute(packet: IncomingPacket | undefined, core: Core): boolean {
    const { request, reply, onStart } = this.#exchange;
    const isError = packet !== undefined && packet.buffer[packet.offset] === 255;
    const error = packet === undefined ? onStart?.() : isError ? packet.asError("utf8") : undefined;
    if (error !== undefined) {
      this.onResult(error);
      return true;
    }
    if (packet === undefined) {
      core._resetSequenceId();
      core.writePacket(typeof request === "function" ? request() : request);
    }
    if (reply !== undefined && (packet === undefined || !reply.accept(packet, core))) return false;
    this.#pending.delete(this);
    this.#resolve(reply);
    return true;
  }

  onResult(error: Error): void {
    this.#pending.delete(this);
    this.#reject(error);
  }

  /** For mysql2's `debug` option. */
  stateName(): string {
    return "sqlwright";
  }
}

export class Wire {
  readonly core: Core;
  readonly #pending = new Set<Command>();

  constructor(core: Core) {
    this.core = core;
    // mysql2 tells its queue nothing once the application has destroyed the connection.
    core.stream.once("close", () => {
      const lost = Object.assign(new Error("the connection was closed"), { fatal: true });
      for (const command of this.#pending) command.onResult(lost);
    });
  }

  /** Exchanges that are sent in one go run with nothing of the application's between them. */
  send<R extends Reply | undefined>(exchange: Exchange<R>): Promise<R> {
    return new Promise((resolve, reject) => {
      this.core.addCommand(new Queued(exchange, this.#pending, resolve, reject));
    });
  }

  /** Settles once nothing is queued, and no reply has led to another request. */
  async drained(): Promise<void> {
    do await new Promise<void>((resolve) => host.setTimeout(resolve, 1));
    while (this.#pending.size > 0);
  }

  /** Runs a statement of the runtime's own, which has no values. */
  query(sql: string): Promise<ResultsReply> {
    return this.send({
      request: () => queryRequest(sql, hasAttributes(this.core)),
      reply: new ResultsReply(readTextRow),
    });
  }
}
