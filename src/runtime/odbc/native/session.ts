import type { Column, RawResult, Request } from "../../core/definition.js";
import type { IsolationLevel } from "../../core/driver.js";
import { hasStreams } from "../../core/streamed-value.js";
import { connectionAttribute, info, returned, statementAttribute } from "../binding/codes.js";
import {
  SQLEndTran,
  SQLExecute,
  SQLGetConnectAttr,
  SQLSetConnectAttr,
  SQLSetStmtAttr,
} from "../binding/functions.js";
import type { Link } from "../binding/link.js";
import { Memory } from "../binding/memory.js";
import { OdbcError } from "../binding/odbc-error.js";
import type { Statement } from "../binding/statement.js";
import { kindOfError } from "../explain.js";
import { profileOf } from "../profiles.js";
import { isolationCodes, Session, type Restore } from "../session.js";
import { arrayFrom, executeArray } from "./arrays.js";
import { bindSlots, gatherUnsendable, inputSlot, type BoundSlots, type Slot } from "./bind-inputs.js";
import { Interrupter } from "./interrupter.js";
import type { Binding } from "./parameters.js";
import { readResults } from "./results.js";
import { sendPieces, sourcesOf } from "./send-pieces.js";
import { StatementCache } from "./statement-cache.js";

/** PostgreSQL's answers to a statement that was prepared before a migration, or on another server connection. */
function isStale(error: unknown): boolean {
  return (
    error instanceof OdbcError &&
    (error.sqlState === "26000" || error.message.includes("cached plan must not change"))
  );
}

/** A connection made through koffi. */
export class NativeSession extends Session {
  link: Link;
  interrupter: Interrupter;
  statements: StatementCache;
  /** The statements of open streams and scrolling cursors. */
  readonly cursors = new Set<Statement>();
  readonly #reconnect: () => Promise<NativeSession>;
  #closed: Promise<void> | undefined;
  #limitSeconds = 0;
  #replaceable = false;

  constructor(link: Link, cacheSize: number, reconnect: () => Promise<NativeSession>) {
    super(profileOf(link.dbmsName));
    this.#reconnect = reconnect;
    this.link = link;
    this.interrupter = new Interrupter(link);
    this.statements = new StatementCache(link, cacheSize);
  }

  /** Every call of the driver is made inside this. */
  async use<T>(cancellable: boolean, work: () => Promise<T>): Promise<T> {
    if (this.#replaceable) await this.#replace();
    if (this.broken) throw OdbcError.of("08003", "the connection was lost or closed; open a new one");
    try {
      return await this.interrupter.watch(cancellable, () =>
        work().catch((error: unknown) => this.#diagnose(error)),
      );
    } catch (error) {
      if (this.interrupter.abandoned) {
        this.broken = true;
        this.#replaceable = !this.inTransaction;
        void this.#disconnect();
      }
      throw this.noted(error);
    }
  }

  /** A connection that was given up to stop a statement, outside a transaction, has a new one put in its place. */
  async #replace(): Promise<void> {
    const fresh = await this.#reconnect();
    ({ link: this.link, interrupter: this.interrupter, statements: this.statements } = fresh);
    this.#closed = undefined;
    this.broken = this.#replaceable = false;
  }

  /** Some drivers report a lost connection as a general error. */
  async #diagnose(error: unknown): Promise<never> {
    if (
      error instanceof OdbcError &&
      /^(?:HY|S1)0[01]0/.test(error.sqlState) &&
      kindOfError(error, this.profile) === "other"
    ) {
      if ((await this.#attribute(connectionAttribute.dead)) === 1) error.kind = "connection";
    }
    throw error;
  }

  async #attribute(attribute: number): Promise<number | undefined> {
    const memory = new Memory(8);
    const [code = -1] = await this.link.send([[SQLGetConnectAttr, attribute, memory, 0, 0]]);
    return code < 0 ? undefined : memory.int();
  }

  /** Lends the prepared statement for a request. One that has failed is not kept. */
  async withStatement<T>(request: Request, work: (statement: Statement) => Promise<T>): Promise<T> {
    const { sql, definition } = request;
    const { interrupter, statements } = this;
    const cached = definition.prepare === false ? undefined : statements.take(sql);
    const statement = cached ?? (await statements.open(request));
    let result: T;
    try {
      result = await work(statement);
    } catch (error) {
      // Freeing would wait for a statement that is still running on the server.
      if (!interrupter.abandoned) await statement.free();
      // The statement was refused before it ran, so this repeats nothing.
      if (cached === undefined || interrupter.abandoned || !isStale(error) || hasStreams(request))
        throw error;
      return this.withStatement(request, work);
    }
    statement.bound = undefined;
    await (definition.prepare === false ? statement.free() : statements.keep(sql, statement));
    return result;
  }

  /** Binds and executes. Without `slotsOf`, each of the request's values fills one marker. */
  async start(statement: Statement, request: Request, slotsOf?: () => Slot[]): Promise<BoundSlots> {
    const { link } = statement;
    const { interrupter } = this;
    if (hasStreams(request)) await interrupter.unlessStopped(gatherUnsendable(link, request));
    const bound = bindSlots(
      statement,
      slotsOf?.() ?? request.values.map((_, index) => inputSlot(link, request, index)),
    );
    statement.bound = bound;
    const sources = hasStreams(request) ? await sourcesOf(link, bound.slots, interrupter) : [];
    if (link.quirks.noCancel)
      statement.now(SQLSetStmtAttr, statementAttribute.timeout, this.#limitSeconds, 0);
    interrupter.throwIfStopped();
    const code = await (request.definition.prepare === false
      ? statement.executeDirect(request.sql)
      : statement.call(SQLExecute));
    if (code === returned.needData) await sendPieces(statement, bound, sources);
    return bound;
  }

  query(request: Request, columns: readonly Column[] = request.definition.columns ?? []): Promise<RawResult> {
    return this.use(true, () =>
      this.withStatement(request, async (statement) => {
        await this.start(statement, request);
        const { sets, counts } = await readResults(statement, [columns], this.interrupter, request.takeRows);
        // The counts of a trigger's statements come before the statement's own.
        const rowCount = counts.filter((count) => count >= 0).at(-1) ?? 0;
        return { ...(sets[0] ?? { names: [], rows: [], rowCount }), warnings: statement.warnings.splice(0) };
      }),
    );
  }

  override async executeAll(requests: readonly Request[]): Promise<RawResult[]> {
    const results: RawResult[] = [];
    for (let request = requests[0]; request !== undefined; request = requests[results.length]) {
      const sets = arrayFrom(this.link, requests, results.length);
      if (sets.length < 2) results.push(await this.execute(request));
      else results.push(...(await this.#executeArray(request, sets)));
    }
    return results;
  }

  #executeArray(request: Request, sets: readonly Binding[][]): Promise<RawResult[]> {
    return this.use(true, async () => {
      const statement = await this.statements.open(request);
      try {
        return await executeArray(statement, sets, this.interrupter);
      } finally {
        await statement.free();
      }
    });
  }

  command(sql: string): Promise<unknown> {
    return this.use(false, async () => (await this.link.run(sql)).rows[0]?.[0] ?? null);
  }

  /** The driver's own timeout, a little after ours, frees the thread of a call that was given up. */
  override limit(timeoutMs: number | undefined): void {
    this.#limitSeconds =
      timeoutMs === undefined || timeoutMs > 2 ** 30 ? 0 : Math.ceil(timeoutMs / 1000 + 0.25);
  }

  cancel(): Promise<void> {
    return this.interrupter.stop();
  }

  /** Does nothing for a cursor that is closed, by itself or with its connection. */
  async closeCursor(statement: Statement): Promise<void> {
    if (this.cursors.delete(statement) && !this.broken) await this.use(false, () => statement.free());
  }

  /** Closes the cursors, and rolls back the transaction, that its last user left open. */
  async release(): Promise<void> {
    for (const statement of this.cursors) await this.closeCursor(statement);
    if (this.inTransaction || this.unsettled) await this.reset();
  }

  /** Asks the server. Never throws. */
  async isAlive(): Promise<boolean> {
    const { ping } = this.profile;
    try {
      if (ping === undefined)
        return (await this.use(false, () => this.#attribute(connectionAttribute.dead))) !== 1;
      await this.command(ping);
      return true;
    } catch {
      return false;
    }
  }

  async #set(attribute: number, value: number): Promise<void> {
    await this.use(false, () => this.link.call(SQLSetConnectAttr, attribute, value, 0));
    this.link.warnings = [];
  }

  protected startManual(): Promise<void> {
    return this.#set(connectionAttribute.autocommit, 0);
  }

  protected async endManual(commit: boolean): Promise<void> {
    await this.use(false, () => this.link.call(SQLEndTran, commit ? 0 : 1));
    // The outcome stands even if the connection is lost now.
    await this.#set(connectionAttribute.autocommit, 1).catch(() => (this.broken = true));
  }

  protected async setIsolation(level: IsolationLevel): Promise<Restore> {
    const { isolation } = connectionAttribute;
    const before = (await this.use(false, () => this.#attribute(isolation))) ?? 0;
    await this.#set(isolation, isolationCodes[level]);
    return () => this.#set(isolation, before > 0 ? before : this.link.infoNumber(info.defaultIsolation));
  }

  protected async setReadOnly(): Promise<Restore> {
    await this.#set(connectionAttribute.accessMode, 1);
    return () => this.#set(connectionAttribute.accessMode, 0);
  }

  /** A call that was given up is left to end first, without waiting for it. */
  #disconnect(): Promise<void> {
    const { link, interrupter } = this;
    const { current, abandoned } = interrupter;
    this.cursors.clear();
    this.#closed ??= (async (): Promise<void> => {
      await current;
      // A driver refuses to disconnect inside a transaction.
      if (!abandoned || !link.quirks.noCancel || this.inTransaction)
        await link.send([[SQLEndTran, 1]]).catch(() => undefined);
      await link.close();
    })();
    return abandoned ? Promise.resolve() : this.#closed;
  }

  /** Rolls back and disconnects. Never throws. */
  close(): Promise<void> {
    this.broken = true;
    this.#replaceable = false;
    return this.#disconnect();
  }
}
