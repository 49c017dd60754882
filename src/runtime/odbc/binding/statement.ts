import { cancelAtExit, forgetAtExit } from "./at-exit.js";
import { handleType, release, returned } from "./codes.js";
import { terminatedText } from "./encoding.js";
import {
  SQLDescribeCol,
  SQLExecDirect,
  SQLFreeHandle,
  SQLFreeStmt,
  SQLNumResultCols,
  SQLPrepare,
} from "./functions.js";
import { Handle } from "./handle.js";
import type { Link } from "./link.js";
import { Memory } from "./memory.js";
import { RowReader } from "./row-reader.js";
import { withoutComments } from "./sqlite-text.js";
import { withDecodedLiterals } from "./virtuoso-text.js";
import { textForm } from "./value-forms.js";

export interface ColumnDescription {
  readonly name: string;
  /** The ODBC SQL type code. */
  readonly type: number;
  readonly size: number;
  readonly digits: number;
  /** Undefined where the driver does not know. */
  readonly nullable: boolean | undefined;
}

export interface TextResult {
  readonly names: string[];
  readonly rows: (string | null)[][];
}

const nameUnits = 1024;
let scratch: Memory | undefined;

export class Statement extends Handle {
  readonly link: Link;
  /** Keeps the memory of its parameters from being collected. */
  bound: unknown;
  #freeing = false;

  constructor(link: Link, address: number) {
    super(link.context, handleType.statement, address);
    this.link = link;
  }

  override async offThread(job: object): Promise<number[]> {
    // A cancel must not reach a handle that is being freed.
    if (this.#freeing) return super.offThread(job);
    this.link.running = this;
    if (!this.link.quirks.noCancel) cancelAtExit(this);
    try {
      return await super.offThread(job);
    } finally {
      this.link.running = undefined;
      forgetAtExit(this);
      if (this.link.cancelling !== undefined) await this.link.cancelling;
    }
  }

  async prepare(sql: string): Promise<void> {
    await this.call(SQLPrepare, this.#text(sql));
  }

  /** Gives the return code. */
  executeDirect(sql: string): Promise<number> {
    return this.call(SQLExecDirect, this.#text(sql));
  }

  #text(sql: string): string {
    if (this.link.quirks.bytewise) return withDecodedLiterals(sql);
    return this.link.quirks.readsComments ? withoutComments(sql) : sql;
  }

  /** The columns of a statement that is prepared but has not run, which a driver may ask the server for. */
  async describe(): Promise<ColumnDescription[]> {
    const count = new Memory(2);
    await this.call(SQLNumResultCols, count);
    return this.columns();
  }

  /** The columns of the current result. */
  columns(): ColumnDescription[] {
    const memory = (scratch ??= new Memory(32 + nameUnits * 4));
    const { address: at, bytes } = memory;
    this.now(SQLNumResultCols, at);
    return Array.from({ length: memory.short() }, (_, index) => {
      bytes.fill(0, 0, 256);
      this.now(SQLDescribeCol, index + 1, at + 32, nameUnits, at, at + 2, at + 8, at + 4, at + 6);
      return {
        name: terminatedText(this.context.encoding, bytes, 32, memory.size),
        type: memory.short(2),
        size: memory.view.getUint32(8, true),
        digits: memory.short(4),
        nullable: [false, true][memory.short(6)],
      };
    });
  }

  /** Reads the current result, as of a catalog call, and closes its cursor. */
  async readText(): Promise<TextResult> {
    const columns = this.columns();
    const rows: (string | null)[][] = [];
    const reader = new RowReader(
      this,
      columns.map((column) => textForm(this.link, column)),
    );
    while (columns.length > 0 && !reader.ended) await reader.read(rows);
    await this.closeCursor();
    return { names: columns.map(({ name }) => name), rows };
  }

  async closeCursor(): Promise<void> {
    await this.call(SQLFreeStmt, release.cursor);
  }

  /** Never throws. False where the driver would not let it go. */
  async free(): Promise<boolean> {
    this.#freeing = true;
    const [code] = await this.send([[SQLFreeHandle]]).catch(() => []);
    return code === returned.success || code === returned.info;
  }
}
