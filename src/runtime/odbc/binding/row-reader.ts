import { indicator, returned } from "./codes.js";
import { SQLFetch, SQLGetData } from "./functions.js";
import { isCut, readLongValue } from "./long-value.js";
import { Memory } from "./memory.js";
import type { Statement } from "./statement.js";
import type { Form } from "./value-forms.js";

/** Reads the rows of a result, some at a time. */
export interface Reader {
  readonly ended: boolean;
  /** Adds the next rows, perhaps none, to `rows`. */
  read(rows: unknown[][]): Promise<void>;
}

const piece = 32 * 1024;
const arenas = new WeakMap<object, Memory>();

/** Reads value by value with `SQLGetData`, which every driver can do for values of any length, in any order of columns. */
export class RowReader implements Reader {
  ended = false;
  readonly #statement: Statement;
  readonly #forms: readonly Form[];
  readonly #arena: Memory;
  #row: unknown[] = [];

  constructor(statement: Statement, forms: readonly Form[]) {
    this.#statement = statement;
    this.#forms = forms;
    this.#arena = arenas.get(statement.link) ?? new Memory(8 * piece, true);
    arenas.set(statement.link, this.#arena);
  }

  read(rows: unknown[][]): Promise<void> {
    return this.#read(rows, -1, 2000);
  }

  /** Reads the row that the cursor was moved to. */
  readCurrent(rows: unknown[][]): Promise<void> {
    return this.#read(rows, 0, 1);
  }

  /** `column` is the next one to get, or -1 before a fetch. It stops only between rows. */
  async #read(rows: unknown[][], start: number, most: number): Promise<void> {
    const statement = this.#statement;
    const { library } = statement.context;
    const arena = this.#arena;
    const job = {
      fetch: library.bind(SQLFetch, false).id,
      getData: library.bind(SQLGetData, false).id,
      handle: statement.address,
      types: this.#forms.map((form) => form.cType),
      sizes: this.#forms.map((form) => form.fixed ?? 0),
      memory: arena.bytes.buffer,
      address: arena.address,
      piece,
    };
    let column = start;
    for (let count = most; ; count = 1) {
      const [code = -1, end = 0, stopped = -1] = await statement.offThread({ ...job, column, most: count });
      this.#unpack(rows, end);
      if (stopped < 0) {
        this.ended = statement.check(SQLFetch, code) === returned.noData;
        if (code !== returned.info) return;
        column = 0;
      } else if (code === returned.success) column = stopped;
      else {
        this.#add(rows, await this.#unusualValue(stopped, code, end));
        column = stopped + 1;
        if (column === this.#forms.length) return;
      }
    }
  }

  #unpack(rows: unknown[][], end: number): void {
    const { bytes, view } = this.#arena;
    for (let at = 0; at < end;) {
      const form = this.#forms[this.#row.length] as Form;
      const length = view.getInt32(at, true);
      at += 8;
      this.#add(rows, length === indicator.null ? null : form.read(bytes, at, at + length, view));
      at += (Math.max(length, form.fixed ?? 0) + 7) & ~7;
    }
  }

  #add(rows: unknown[][], value: unknown): void {
    if (this.#row.push(value) < this.#forms.length) return;
    rows.push(this.#row);
    this.#row = [];
  }

  /** A value that is long, or came with a warning or an error. */
  #unusualValue(column: number, code: number, at: number): unknown {
    const { bytes, view } = this.#arena;
    const form = this.#forms[column] as Form;
    const length = view.getInt32(at, true);
    if (code === returned.info && isCut(length, piece, form))
      return readLongValue(
        this.#statement,
        column,
        form,
        length,
        bytes.subarray(at + 8, at + 8 + piece - form.terminator),
      );
    this.#statement.check(SQLGetData, code);
    // Some drivers answer "no data" for an empty value.
    return length === indicator.null ? null : form.read(bytes, at + 8, at + 8 + length, view);
  }
}
