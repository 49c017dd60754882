import type { Column, RawResult, Request } from "../core/definition.js";
import type { BeginOptions, IsolationLevel } from "../core/driver.js";
import { ResultError } from "../core/errors.js";
import { OdbcError } from "./binding/odbc-error.js";
import { kindOfError } from "./explain.js";
import type { Profile } from "./profiles.js";
import { isUncounted, keepingRows } from "./sqlite-rows.js";
import { wireOf, type Wire } from "./wire.js";

export const isolationCodes: Readonly<Record<IsolationLevel, number>> = {
  "read uncommitted": 1,
  "read committed": 2,
  "repeatable read": 4,
  serializable: 8,
};

/** Puts a setting back after a transaction. */
export type Restore = () => Promise<unknown>;

const begins =
  /^\s*(?:begin(?:\s+(?:work|tran|deferred|immediate|exclusive|isolation|read)[\w\s,]*)?|start\s+transaction[\w\s,]*);?\s*$/i;
const ends = /^\s*(?:commit|rollback|end)(?:\s+(?:work|tran\w*))?;?\s*$/i;
const ordinary = /^[\s(]*(?:select|insert|update|delete|with|values|merge)\b/i;

/** One connection, ours or the `odbc` package's: what is the same for both. */
export abstract class Session {
  readonly profile: Profile;
  /** It must not be used again. */
  broken = false;
  /** Something has run, such as a procedure, that may have left a transaction open. */
  unsettled = false;
  /** Numbers that would lose digits on their way from SQLite. */
  protected readonly inexactWires: readonly Wire[] = ["float"];
  #manual = false;
  #begunBySql = false;
  /** Why the open transaction can only be rolled back. */
  #doomed: OdbcError | undefined;
  #restores: Restore[] = [];
  #inUtc = false;

  constructor(profile: Profile) {
    this.profile = profile;
  }

  /** Runs a statement and reads its result. */
  abstract query(request: Request, columns?: readonly Column[]): Promise<RawResult>;
  /** Runs the runtime's own SQL, which no cancel stops, and gives its first value. */
  abstract command(sql: string): Promise<unknown>;
  abstract cancel(): Promise<void>;
  /** Told the time that the next statements may take, or that there is no limit any more. */
  limit?(timeoutMs: number | undefined): void;
  protected abstract startManual(): Promise<void>;
  /** Ends the transaction and, unless a commit fails, returns to autocommit. */
  protected abstract endManual(commit: boolean): Promise<void>;
  protected abstract setIsolation(level: IsolationLevel): Promise<Restore>;
  protected abstract setReadOnly(): Promise<Restore>;

  get inTransaction(): boolean {
    return this.#manual || this.#begunBySql;
  }

  /** Gives an error its kind, and notes what it means for the connection. */
  protected noted(error: unknown): unknown {
    if (!(error instanceof OdbcError)) return error;
    error.kind ??= kindOfError(error, this.profile);
    if (error.kind === "connection") this.broken = true;
    // Most servers have now rolled everything back, and would commit whatever follows as if it were all.
    if (this.#manual && error.sqlState.startsWith("40")) this.#doomed = error;
    return error;
  }

  /** To be awaited before any statement of the user's. */
  async admit({ sql, definition }: Request, columns: readonly Column[]): Promise<void> {
    const { zone } = this.profile;
    if (!ordinary.test(sql)) this.unsettled = true;
    if (zone === undefined) return;
    if (!this.#inUtc && columns.some((column) => wireOf(column) === "instant")) {
      this.#inUtc = /^(?:Etc\/)?(?:UTC|GMT)$/i.test(String(await this.command(zone.show)));
      if (!this.#inUtc) {
        const message = `this driver drops the offset of a TIMESTAMP WITH TIME ZONE, so the session must be in UTC; run ${zone.set}, or cast the column to text`;
        throw new ResultError(definition.name, "value", message);
      }
    }
    if (/\bset(?:_config)?\b.*time ?zone|^\s*(?:reset|discard)\b/is.test(sql)) this.#inUtc = false;
  }

  /** The request in a form whose rows the driver will not drop. */
  keepingRows(request: Request): Request {
    const {
      sql,
      definition: { columns = [] },
    } = request;
    return this.profile.changes === undefined || columns.length === 0
      ? request
      : { ...request, sql: keepingRows(sql, columns, this.inexactWires) };
  }

  async execute(request: Request): Promise<RawResult> {
    const { sql, definition } = request;
    const { changes } = this.profile;
    await this.admit(request, definition.columns ?? []);
    let result = await this.query(this.keepingRows(request));
    if (changes !== undefined && result.names.length === 0 && isUncounted(sql))
      result = { ...result, rowCount: Number(await this.command(changes)) };
    if (this.unsettled && begins.test(sql)) this.#begunBySql = true;
    else if (this.unsettled && !this.#manual && ends.test(sql)) await this.reset();
    const { lastInsertId } = this.profile;
    if (!("insertId" in definition) || lastInsertId === undefined) return result;
    // Where no row was inserted, the server would repeat an earlier id.
    const id =
      result.rowCount === 0 ? null : ((await this.command(lastInsertId)) as string | number | bigint | null);
    return { ...result, lastInsertId: BigInt(id ?? 0) };
  }

  async executeAll(requests: readonly Request[]): Promise<RawResult[]> {
    const results: RawResult[] = [];
    for (const request of requests) results.push(await this.execute(request));
    return results;
  }

  async begin({ isolation, readOnly }: BeginOptions): Promise<void> {
    const { oneIsolation, readOnly: access } = this.profile;
    try {
      if (isolation !== undefined && !oneIsolation) this.#restores.push(await this.setIsolation(isolation));
      if (readOnly === true && access === undefined) this.#restores.push(await this.setReadOnly());
      await this.startManual();
      this.#manual = true;
      if (readOnly !== true || access === undefined) return;
      await this.command(access.on);
      const { off } = access;
      if (off !== undefined) this.#restores.push(() => this.command(off));
    } catch (error) {
      await this.rollback().catch(() => undefined);
      throw error;
    }
  }

  async commit(): Promise<void> {
    if (this.#doomed !== undefined) throw this.#doomed;
    await this.endManual(true);
    await this.#leave();
  }

  async rollback(): Promise<void> {
    try {
      if (this.#manual) await this.endManual(false);
    } catch (error) {
      this.broken = true;
      throw error;
    } finally {
      await this.#leave();
    }
  }

  async #leave(): Promise<void> {
    this.#manual = false;
    this.#doomed = undefined;
    for (const restore of this.#restores.splice(0)) await restore().catch(() => (this.broken = true));
  }

  async savepoint(action: "set" | "release" | "undo", name: string): Promise<void> {
    const { savepoint } = this.profile;
    const sql = savepoint?.[action];
    if (sql !== undefined) await this.command(sql.replace("%", name));
    if (action !== "undo") return;
    if (savepoint === undefined) {
      this.#doomed ??= OdbcError.of(
        "40000",
        "rolled back instead of committed: a part of it failed, and this database has no savepoints to undo that part alone",
      );
      return;
    }
    // The savepoint was still there, so the server had kept the transaction.
    this.#doomed = undefined;
    await this.savepoint("release", name);
  }

  /** Rolls back whatever its last user left open. */
  async reset(): Promise<void> {
    await this.rollback();
    // Some servers call it an error that there is nothing to roll back.
    const { reset } = this.profile;
    if (this.unsettled && reset !== undefined) await this.command(reset).catch(() => undefined);
    this.unsettled = this.#begunBySql = false;
  }
}
