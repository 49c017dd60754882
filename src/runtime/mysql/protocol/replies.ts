import type { Core, IncomingPacket } from "../mysql2.js";
import { statusFlags } from "./constants.js";
import { Reader } from "./reader.js";
import { readField, type Field } from "./rows.js";

/** What the server answers to one request. */
export interface Reply {
  /** Takes the next packet, which is not an error. True when it was the last. */
  accept(packet: IncomingPacket, core: Core): boolean;
}

function isEnd({ buffer, offset, end }: IncomingPacket): boolean {
  return buffer[offset] === 254 && end - offset < 9;
}

export class PreparedReply implements Reply {
  id = 0;
  /** The definitions of parameters and of columns each close with an end packet, where there are any. */
  #lists: number | undefined;

  accept(packet: IncomingPacket): boolean {
    if (this.#lists === undefined) {
      const reader = new Reader(packet, 1);
      this.id = reader.long();
      this.#lists = Math.sign(reader.short()) + Math.sign(reader.short());
    } else if (isEnd(packet)) this.#lists--;
    return this.#lists === 0;
  }
}

export interface RowSet {
  readonly fields: Field[];
  readonly rows: unknown[][];
}

/** It may fill `spare` in place of making an array. */
export type ReadRow = (reader: Reader, fields: readonly Field[], spare: unknown[]) => unknown[];

const partRows = 128;

/** Any number of result sets and row counts. */
export class ResultsReply implements Reply {
  readonly sets: RowSet[] = [];
  affectedRows = 0;
  insertId = 0n;
  status = 0;
  warnings = 0;
  /** Of the rows, in bytes. */
  size = 0;
  /** Is offered the rows so far, now and then, and says whether it took them. */
  takeRows: ((set: RowSet) => boolean) | undefined;
  taken = 0;
  asksForCursor = false;
  readonly #readRow: ReadRow;
  #expected: "header" | "field" | "row";
  #set: RowSet;
  #reader: Reader | undefined;
  #spare: unknown[][] = [];

  /** A cursor's rows come without `fields`, which are known from when it was opened. */
  constructor(readRow: ReadRow, fields?: Field[]) {
    this.#readRow = readRow;
    this.#expected = fields === undefined ? "header" : "row";
    this.#set = { fields: fields ?? [], rows: [] };
    if (fields !== undefined) this.sets.push(this.#set);
  }

  accept(packet: IncomingPacket, core: Core): boolean {
    if (this.#expected === "header") return this.#acceptHeader(packet, core);
    if (!isEnd(packet)) {
      if (this.#expected === "field") this.#set.fields.push(readField(packet));
      else this.#acceptRow(packet);
      this.size += packet.end - packet.offset;
      return false;
    }
    const reader = new Reader(packet, 1);
    this.warnings = reader.short();
    this.status = reader.short();
    // A routine that has used a cursor of its own leaves the flag set, though its rows do follow.
    const isOpened = this.asksForCursor && (this.status & statusFlags.cursor) !== 0;
    if (this.#expected === "row" || isOpened) return this.#endResult(core);
    this.#expected = "row";
    return false;
  }

  // Garbage is the main cost of a long result, so the reader and the arrays of taken rows are used again.
  #acceptRow(packet: IncomingPacket): void {
    const { fields, rows } = this.#set;
    const reader = (this.#reader ??= new Reader(packet)).moveTo(packet);
    rows.push(this.#readRow(reader, fields, this.#spare[rows.length] ?? new Array<unknown>(fields.length)));
    if (rows.length !== partRows || this.takeRows?.(this.#set) !== true) return;
    this.taken += partRows;
    this.#spare = rows.splice(0);
  }

  #acceptHeader(packet: IncomingPacket, core: Core): boolean {
    const reader = new Reader(packet);
    const first = reader.byte();
    if (first === 0) {
      this.affectedRows = reader.count();
      this.insertId = reader.bigCount();
      this.status = reader.short();
      this.warnings = reader.short();
      return this.#endResult(core);
    }
    if (first === 251) throw new Error("the server asked for a local file, which generated code never sends");
    this.sets.push((this.#set = { fields: [], rows: [] }));
    this.#spare = [];
    this.#expected = "field";
    return false;
  }

  #endResult(core: Core): boolean {
    core.serverStatus = this.status;
    this.#expected = "header";
    return (this.status & statusFlags.moreResults) === 0;
  }
}
