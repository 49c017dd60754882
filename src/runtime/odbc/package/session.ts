import type { Column, RawResult, Request } from "../../core/definition.js";
import type { IsolationLevel } from "../../core/driver.js";
import { sqlType } from "../binding/codes.js";
import { buffers } from "../binding/node.js";
import { OdbcError } from "../binding/odbc-error.js";
import { withoutComments } from "../binding/sqlite-text.js";
import type { CallMarker } from "../contract.js";
import { fromPackage } from "../explain.js";
import { profileOf } from "../profiles.js";
import { isolationCodes, Session, type Restore } from "../session.js";
import { settings } from "../settings.js";
import { nativeOf, wireOf, type Wire } from "../wire.js";
import { exactDigits, packageLoss } from "./limits.js";
import type { PackageConnection, PackageCursor, PackageInternals, PackageResult } from "./objects.js";

export function refusal(reason: string): OdbcError {
  return OdbcError.of("HYC00", `${reason}; use the generated connect() or createPool() for this query`);
}

/** Throws before anything is sent. */
export function refuseLosses(
  columns: readonly Column[],
  sets = 1,
  markers: readonly CallMarker[] = [],
): void {
  const returned = columns.map((column) => ({
    key: column.key,
    decimal: wireOf(column) === "decimal",
    native: nativeOf(column),
  }));
  const loss = packageLoss({ columns: returned, sets, markers });
  if (loss !== undefined) throw refusal(loss);
}

/** The package sends a number with a fraction as a double, a whole one as an integer, and bytes only from a Buffer. */
function toPackage(value: unknown): unknown {
  if (value instanceof Uint8Array) return buffers.from(value.buffer, value.byteOffset, value.length);
  return typeof value === "bigint" && BigInt.asIntN(64, value) !== value ? String(value) : value;
}

function textOf(sql: string): string {
  return settings.dialect === "sqlite" ? withoutComments(sql) : sql;
}

const sizedText: readonly number[] = [sqlType.char, sqlType.varchar];
const sizedBinary: readonly number[] = [sqlType.binary, sqlType.varbinary];

/** SQLite holds no value to its column's size, and the package trusts that size. */
function isCut(value: unknown, type: number, size: number): boolean {
  if (settings.dialect !== "sqlite" || size === 0) return false;
  if (value instanceof ArrayBuffer) return sizedBinary.includes(type) && value.byteLength > size;
  return (
    typeof value === "string" && sizedText.includes(type) && buffers.from(value, "utf8").length >= size * 4
  );
}

function rawResult(result: PackageResult, expected: readonly Column[]): RawResult {
  const columns = result.columns ?? [];
  const names = columns.map(({ name }) => name);
  if (new Set(names).size < names.length && !Array.isArray(result[0] ?? []))
    throw refusal("the odbc package keeps only one of two columns with the same name, so give each an alias");
  const readers = columns.map(
    ({ name, dataType, columnSize, decimalDigits }, index) =>
      (value: unknown): unknown => {
        if (isCut(value, dataType, columnSize))
          throw refusal(`the odbc package cuts ${name} at the size that the driver reports for it`);
        if (value instanceof ArrayBuffer) return new Uint8Array(value);
        const wire = wireOf(expected[index]);
        if (
          wire === "text" &&
          (typeof value === "number" || typeof value === "bigint") &&
          expected.length > 0
        )
          return String(value);
        if (
          typeof value !== "number" ||
          (dataType !== sqlType.decimal && dataType !== sqlType.numeric) ||
          wire === "float"
        )
          return value;
        if (wire === "decimal" ? columnSize <= exactDigits : Number.isSafeInteger(value))
          return wire === "decimal" ? value.toFixed(decimalDigits) : value;
        throw refusal(`the odbc package read the decimal ${name} as a float, and may have lost digits`);
      },
  );
  const rows = Array.from(result, (row) =>
    readers.map((read, index) => read(Array.isArray(row) ? row[index] : row[names[index] ?? ""])),
  );
  return { names, rows, rowCount: names.length > 0 ? rows.length : Math.max(0, result.count) };
}

export class PackageSession extends Session {
  readonly #connection: PackageConnection & PackageInternals;
  /** The package reads any integer of SQLite's in 32 bits. */
  protected override readonly inexactWires: readonly Wire[] = ["float", "integer", "bigint"];
  #running = false;

  constructor(connection: PackageConnection) {
    super(profileOf(settings.dialect));
    this.#connection = connection;
  }

  async #guarded<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      throw this.noted(fromPackage(error));
    }
  }

  override get inTransaction(): boolean {
    return super.inTransaction || this.#connection.autocommit === false;
  }

  async query({ sql, values, definition }: Request, columns = definition.columns ?? []): Promise<RawResult> {
    refuseLosses(columns);
    this.#running = true;
    try {
      return rawResult(
        (await this.#guarded(this.#connection.query(textOf(sql), values.map(toPackage)))) as PackageResult,
        columns,
      );
    } finally {
      this.#running = false;
    }
  }

  async openCursor({
    sql,
    values,
    definition: { columns = [] },
  }: Request): Promise<{ fetch(): Promise<RawResult>; close(): Promise<void> }> {
    refuseLosses(columns);
    const opening = this.#connection.query(textOf(sql), values.map(toPackage), {
      cursor: true,
      // In larger blocks, the package moves MariaDB's cursor to the end after the first, and so loses rows.
      fetchSize: 1,
    });
    const cursor = (await this.#guarded(opening)) as PackageCursor;
    return {
      fetch: async () =>
        cursor.noData
          ? { names: [], rows: [], rowCount: 0 }
          : rawResult(await this.#guarded(cursor.fetch()), columns),
      close: () => this.#guarded(cursor.close()),
    };
  }

  async command(sql: string): Promise<unknown> {
    const [row] = (await this.#guarded(this.#connection.query(sql))) as PackageResult;
    const [value = null] = Object.values(row ?? {});
    if (typeof value === "number" && !Number.isSafeInteger(value))
      throw refusal("the odbc package read the insert id as a float, and lost digits");
    return value;
  }

  async cancel(): Promise<void> {
    if (this.#running) await this.#connection.cancel?.();
  }

  protected startManual(): Promise<void> {
    return this.#guarded(this.#connection.beginTransaction());
  }

  protected endManual(commit: boolean): Promise<void> {
    return this.#guarded(commit ? this.#connection.commit() : this.#connection.rollback());
  }

  /** The package cannot read the level, so the connection goes back to the database's default. */
  protected async setIsolation(level: IsolationLevel): Promise<Restore> {
    const set = (to: IsolationLevel): Promise<void> =>
      this.#guarded(this.#connection.setIsolationLevel(isolationCodes[to]));
    await set(level);
    return () => set(this.profile.isolation ?? "read committed");
  }

  protected setReadOnly(): Promise<Restore> {
    return Promise.reject(refusal("the odbc package cannot make a transaction read-only on this database"));
  }
}
