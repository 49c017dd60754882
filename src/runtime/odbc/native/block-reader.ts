import { indicator, info, release, returned, sqlType, statementAttribute } from "../binding/codes.js";
import { SQLBindCol, SQLFetch, SQLFreeStmt, SQLSetPos, SQLSetStmtAttr } from "../binding/functions.js";
import type { Link } from "../binding/link.js";
import { isCut, readLongValue } from "../binding/long-value.js";
import { Memory } from "../binding/memory.js";
import { OdbcError } from "../binding/odbc-error.js";
import type { Reader } from "../binding/row-reader.js";
import type { ColumnDescription, Statement } from "../binding/statement.js";
import type { Form } from "../binding/value-forms.js";
import { aligned } from "./bind-inputs.js";

const blockSize = 1024 * 1024;
const mostRows = 1000;
/** The count of rows fetched, then a status for each row. */
const header = 8 + 2 * mostRows;
const widest = 16 * 1024;
/** Where a value can be fetched again, a long column starts this narrow and widens as needed. */
const firstWidth = 256;
/** A sign, a point, an exponent, a fraction or an offset may come on top of a column's size. */
const spareCharacters = 24;
const rowError = 5;
const rightTruncated = "01004";
const getDataInBlock = 4 | 8;

const blocks = new WeakMap<Link, Memory>();
/** Holds a block only while it is decoded, so one serves every connection. */
let spare: Memory | undefined;

/** A buffer's size for each column, or undefined where the result must be read value by value. */
export function blockWidths(
  link: Link,
  columns: readonly ColumnDescription[],
  forms: readonly Form[],
): number[] | undefined {
  if (link.quirks.noBlocks || forms.some((form) => form.collect !== undefined)) return undefined;
  if (link.quirks.bitsAlone && columns.some(({ type }) => type === sqlType.bit)) return undefined;
  const widths = columns.map(({ size }, index) => {
    const { fixed, terminator } = forms[index] as Form;
    // A character takes up to 4 bytes in any encoding.
    const width =
      fixed ??
      (size === 0
        ? Infinity
        : aligned(size * (terminator === 0 ? 1 : 4) + spareCharacters * Math.max(1, terminator)));
    return link.quirks.refetches ? Math.min(width, firstWidth) : width;
  });
  const fits =
    widths.every((width) => width <= widest) &&
    widths.reduce((sum, width) => sum + width + 16, header) <= blockSize / 4;
  return fits ? widths : undefined;
}

/** Fetches many rows a call into bound columns. The memory is the connection's, and is emptied before anything else runs. */
export class BlockReader implements Reader {
  ended = false;
  readonly #statement: Statement;
  readonly #columns: readonly ColumnDescription[];
  readonly #forms: readonly Form[];
  readonly #memory: Memory;
  readonly #widths: number[];
  readonly #wanted: number[];
  /** Where each column's indicators start, and where its values do. */
  #lengths: number[] = [];
  #values: number[] = [];
  #rows = 0;
  #end = 0;

  constructor(
    statement: Statement,
    columns: readonly ColumnDescription[],
    forms: readonly Form[],
    widths: number[],
  ) {
    this.#statement = statement;
    this.#columns = columns;
    this.#forms = forms;
    this.#widths = widths;
    this.#wanted = [...widths];
    this.#memory = blocks.get(statement.link) ?? new Memory(blockSize);
    blocks.set(statement.link, this.#memory);
  }

  #bind(): void {
    const statement = this.#statement;
    const { address } = this.#memory;
    const rowWidth = this.#widths.reduce((sum, width) => sum + width + 8, 0);
    const rows = (this.#rows = Math.min(mostRows, Math.floor((blockSize - header) / rowWidth)));
    statement.now(SQLSetStmtAttr, statementAttribute.rowArraySize, rows, 0);
    statement.now(SQLSetStmtAttr, statementAttribute.rowsFetched, address, 0);
    statement.now(SQLSetStmtAttr, statementAttribute.rowStatuses, address + 8, 0);
    let at = header;
    this.#widths.forEach((width, index) => {
      const values = (this.#values[index] = (this.#lengths[index] = at) + rows * 8);
      statement.now(
        SQLBindCol,
        index + 1,
        (this.#forms[index] as Form).cType,
        address + values,
        width,
        address + at,
      );
      at = values + rows * width;
    });
    this.#end = at;
  }

  #unbind(): void {
    const statement = this.#statement;
    statement.now(SQLFreeStmt, release.columns);
    statement.now(SQLSetStmtAttr, statementAttribute.rowArraySize, 1, 0);
    statement.now(SQLSetStmtAttr, statementAttribute.rowsFetched, 0, 0);
    statement.now(SQLSetStmtAttr, statementAttribute.rowStatuses, 0, 0);
  }

  async read(rows: unknown[][]): Promise<void> {
    await this.#readBlock(rows, this.#count(await this.#fetch()));
  }

  /** Reads to the end, and fetches each block while the one before is decoded. `between` runs after each. */
  async readAll(rows: unknown[][], between: () => void): Promise<void> {
    for (let code = await this.#fetch(); ;) {
      const count = this.#count(code);
      if (count < this.#rows || this.#hasCut(count)) {
        await this.#readBlock(rows, count);
        if (this.ended) return;
        between();
        code = await this.#fetch();
        continue;
      }
      const copy = (spare ??= new Memory(blockSize));
      copy.bytes.set(this.#memory.bytes.subarray(0, this.#end));
      const next = this.#fetch();
      try {
        this.#unpack(copy, rows, count);
        between();
      } finally {
        code = await next;
      }
    }
  }

  async #fetch(): Promise<number> {
    if (this.#rows === 0) this.#bind();
    this.#memory.setLong(0, 8, 0);
    return (await this.#statement.send([[SQLFetch]]))[0] ?? -1;
  }

  /** Checks a fetch, and gives its number of rows. */
  #count(code: number): number {
    const statement = this.#statement;
    const memory = this.#memory;
    const count = code === returned.noData ? 0 : Math.min(memory.int(), this.#rows);
    if (code === returned.info) {
      // A failure in one row of a block is only a warning for the call.
      const records = statement.diagnostics().filter(({ sqlState }) => sqlState !== rightTruncated);
      const failed = Array.from({ length: count }, (_, row) => memory.short(8 + 2 * row)).includes(rowError);
      if (failed || records.some(({ sqlState }) => !/^0[01]/.test(sqlState))) throw new OdbcError(records);
      if (statement.warnings.length < mostRows) statement.warnings.push(...records);
    } else statement.check(SQLFetch, code);
    return count;
  }

  async #readBlock(rows: unknown[][], count: number): Promise<void> {
    const first = rows.length;
    for (const [row, column] of this.#unpack(this.#memory, rows, count))
      (rows[first + row] as unknown[])[column] = await this.#refetch(row, column);
    this.ended = count === 0 || (count < this.#rows && this.#statement.link.quirks.fullBlocks === true);
    if (this.ended) this.#unbind();
    else this.#widen();
  }

  #hasCut(count: number): boolean {
    const { view } = this.#memory;
    const { lengthBytes } = this.#statement.link;
    return this.#forms.some((form, column) => {
      const [lengths, width] = [this.#lengths[column] as number, this.#widths[column] as number];
      for (let row = 0; row < count; row++)
        if (isCut(view.getInt32(lengths + row * lengthBytes, true), width, form)) return true;
      return false;
    });
  }

  /** Gives the places of the values that did not fit. */
  #unpack({ bytes, view }: Memory, rows: unknown[][], count: number): [row: number, column: number][] {
    const { lengthBytes } = this.#statement.link;
    const cut: [number, number][] = [];
    const first = rows.length;
    for (let row = 0; row < count; row++) rows.push(new Array<unknown>(this.#forms.length));
    this.#forms.forEach((form, column) => {
      const width = this.#widths[column] as number;
      const [lengths, values] = [this.#lengths[column] as number, this.#values[column] as number];
      for (let row = 0; row < count; row++) {
        const length = view.getInt32(lengths + row * lengthBytes, true);
        const start = values + row * width;
        const missing =
          length === indicator.null || (isCut(length, width, form) && cut.push([row, column]) > 0);
        (rows[first + row] as unknown[])[column] = missing
          ? null
          : form.read(bytes, start, start + length, view);
      }
    });
    return cut.sort(([row], [other]) => row - other);
  }

  async #refetch(row: number, column: number): Promise<unknown> {
    const statement = this.#statement;
    const { link } = statement;
    if ((link.infoNumber(info.getDataExtensions) & getDataInBlock) !== getDataInBlock) {
      const message = `a value of the column "${this.#columns[column]?.name ?? ""}" is longer than the driver said it could be; cast it to a longer type`;
      throw OdbcError.of("22001", message);
    }
    const length = this.#memory.int((this.#lengths[column] as number) + row * link.lengthBytes);
    this.#wanted[column] = Math.max(this.#wanted[column] ?? 0, Math.min(widest, aligned(length * 2)));
    await statement.call(SQLSetPos, row + 1, 0, 0);
    return readLongValue(statement, column, this.#forms[column] as Form, length);
  }

  #widen(): void {
    const wanted = this.#wanted;
    if (wanted.every((width, index) => width === this.#widths[index])) return;
    if (wanted.reduce((sum, width) => sum + width + 8, header) > blockSize / 4) return;
    this.#widths.splice(0, wanted.length, ...wanted);
    this.#bind();
  }
}
