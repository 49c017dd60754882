import type { Warning } from "../core/definition.js";
import { isTraced } from "../core/trace.js";
import { errorNumber, withoutValue } from "./explain.js";
import { interrupted, Interrupter } from "./interrupter.js";
import type { Core, OutgoingPacket } from "./mysql2.js";
import { PreparedReply, ResultsReply, type Reply } from "./protocol/replies.js";
import {
  closeRequest,
  executeRequest,
  hasAttributes,
  pingRequest,
  prepareRequest,
  queryRequest,
  type Value,
} from "./protocol/requests.js";
import { readBinaryRow, readTextRow } from "./protocol/rows.js";
import { Wire } from "./protocol/wire.js";
import { readSettings, useUnicode, type Settings } from "./settings.js";

/** By default a server takes 151 connections, and 16,382 prepared statements from all of them. */
const mostPrepared = 100;
const tooManyPrepared = 1461;
const unknownStatement = 1243;
const needsPreparing = 1615;

/** Such a statement changes nothing, but SLEEP and others end early at a KILL without an error. */
const onlyReads = /^[\s(]*(?:SELECT|DO)\b/i;

type TakeRows = ResultsReply["takeRows"];

/** The server would close the connection, so the statement is not sent. */
export class PacketTooLarge extends Error {}

function ignore(): void {
  // The exchange before it, or the next one, reports a failed connection.
}

/** Whether the server refused a cached statement before running any of it. */
function isStale(error: unknown, sql: string): boolean {
  const number = errorNumber(error);
  // After a reset of the connection. A routine's own EXECUTE has the same number and another message.
  if (number === unknownStatement) return /stmt_(?:execute|precheck)/.test((error as Error).message);
  return number === needsPreparing && !/\b(?:CALL|BEGIN)\b/i.test(sql);
}

/** The runtime's use of one connection. */
export class Session {
  readonly core: Core;
  readonly #wire: Wire;
  readonly #interrupter = new Interrupter();
  /** Statement ids by their SQL, the least recently used first. */
  readonly #prepared = new Map<string, number>();
  #settings: Settings | undefined;

  constructor(core: Core) {
    this.core = core;
    this.#wire = new Wire(core);
  }

  /** Sends what a caller asked for: in Unicode whatever the connection's character set, and open to cancelling. */
  async send<R extends Reply>(request: OutgoingPacket, reply: R): Promise<R> {
    const wire = this.#wire;
    if (this.#settings?.charsetNumber !== this.core.config.charsetNumber) {
      this.#settings = await readSettings(wire);
    }
    const { maxPacket, restoreCharset } = this.#settings;
    if (request.length() > maxPacket) {
      throw new PacketTooLarge(
        `the statement and its values take ${String(request.length())} bytes, and the server's max_allowed_packet is ${String(maxPacket)}`,
      );
    }
    if (restoreCharset !== undefined) wire.query(useUnicode).catch(ignore);
    const sent = wire.send({ request, reply, onStart: this.#interrupter.onStart });
    const restored = restoreCharset === undefined ? undefined : wire.query(restoreCharset).catch(ignore);
    try {
      return await sent;
    } finally {
      this.#interrupter.finished();
      if (restored !== undefined) await restored;
    }
  }

  /** Reads rows as text, without preparing. */
  query(sql: string): Promise<ResultsReply> {
    return this.send(queryRequest(sql, hasAttributes(this.core)), new ResultsReply(readTextRow));
  }

  /** Runs a statement that a cancel must not stop, such as ROLLBACK. */
  async control(sql: string): Promise<ResultsReply> {
    await this.#interrupter.inFlight?.catch(ignore);
    return this.#wire.query(sql);
  }

  /** Asks afresh: an error does not say whether it ended the transaction. */
  async status(): Promise<number> {
    return (await this.#wire.send({ request: pingRequest(), reply: new ResultsReply(readTextRow) })).status;
  }

  /** The statement is the caller's to close. */
  async prepare(sql: string): Promise<number> {
    try {
      return (await this.send(prepareRequest(sql), new PreparedReply())).id;
    } catch (error) {
      if (errorNumber(error) !== tooManyPrepared || this.#prepared.size === 0) throw error;
      this.#keepAtMost(0);
      return this.prepare(sql);
    }
  }

  close(id: number): void {
    this.#wire.send({ request: closeRequest(id), reply: undefined }).catch(ignore);
  }

  #keepAtMost(count: number): void {
    for (const [sql, id] of this.#prepared) {
      if (this.#prepared.size <= count) return;
      this.#prepared.delete(sql);
      this.close(id);
    }
  }

  execute(id: number, values: readonly Value[], cursor: boolean, takeRows?: TakeRows): Promise<ResultsReply> {
    const reply = new ResultsReply(readBinaryRow);
    reply.asksForCursor = cursor;
    reply.takeRows = takeRows;
    return this.send(executeRequest(id, values, hasAttributes(this.core), cursor), reply);
  }

  /** Runs a statement with bound values. With `keep`, it stays prepared for the next time, once for each `variant`. */
  async run(
    sql: string,
    values: readonly Value[],
    keep: boolean,
    takeRows?: TakeRows,
    variant = "",
  ): Promise<ResultsReply> {
    const key = variant === "" ? sql : variant + sql;
    const cached = this.#prepared.get(key);
    const id = cached ?? (await this.prepare(sql));
    const kept = keep || cached !== undefined;
    this.#prepared.delete(key);
    if (cached === undefined && keep) {
      this.#keepAtMost(Math.min(mostPrepared, this.core.config.maxPreparedStatements ?? Infinity) - 1);
    }
    if (kept) this.#prepared.set(key, id);
    try {
      const reply = await this.execute(id, values, false, takeRows);
      if (onlyReads.test(sql)) this.checkNotKilled();
      return reply;
    } catch (error) {
      if (cached === undefined || !isStale(error, sql)) throw error;
      this.#prepared.delete(key);
      this.close(id);
      return await this.run(sql, values, keep, takeRows, variant);
    } finally {
      if (!kept) this.close(id);
    }
  }

  /** Throws where a KILL may have cut the last result short. */
  checkNotKilled(): void {
    if (this.#interrupter.inFlight !== undefined) throw interrupted();
  }

  /** They cost a round trip, so they are read only for a trace. */
  warningsOf(reply: ResultsReply): Promise<Warning[]> | undefined {
    if (reply.warnings === 0 || !isTraced()) return undefined;
    // The statement has run, so a failure here must not be taken for its own.
    return this.control("SHOW WARNINGS").then(
      ({ sets }) =>
        (sets[0]?.rows ?? []).map(([, code, message]) => ({
          message: withoutValue(String(message)),
          nativeCode: Number(code),
        })),
      () => [],
    );
  }

  async cancel(): Promise<void> {
    const interrupter = this.#interrupter;
    interrupter.cancelling = true;
    try {
      if (interrupter.running && this.#settings !== undefined)
        await interrupter.cancel(this.core, this.#settings);
      // A statement may be waiting behind others in mysql2's queue, or be about to follow one there.
      await this.#wire.drained();
    } finally {
      interrupter.cancelling = false;
    }
  }
}
