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

export type ReadRow = (packet: IncomingPacket, fields: readonly Field[]) => unknown[];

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
  readonly #readRow: ReadRow;
  #expected: "header" | "field" | "row";
  #set: RowSet;

  /** A cursor's rows come without `fields`, which are known from when it was opened. */
  constructor(readRow: ReadRow, fields?: Field[]) {
    this.#readRow = readRow;
    this.#expected = fields === undefined ? "header" : "row";
    this.#set = { fields: fields ?? [], rows: [] };
    if (fields !== undefined) this.sets.push(this.#set);
  }

  accept(packet: IncomingPacket, core: Core): boolean {
    if (this.#expected === "header") return this.#acceptHeader(packet, core);
    const { fields, rows } = this.#set;
    if (!isEnd(packet)) {
      if (this.#expected === "field") fields.push(readField(packet));
      else if (rows.push(this.#readRow(packet, fields)) === partRows && this.takeRows?.(this.#set) === true) {
        this.taken += partRows;
        rows.length = 0;
      }
      this.size += packet.end - packet.offset;
      return false;
    }
    const reader = new Reader(packet, 1);
    this.warnings = reader.short();
    this.status = reader.short();
    if (this.#expected === "row" || (this.status & statusFlags.cursor) !== 0) return this.#endResult(core);
    this.#expected = "row";
    return false;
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
    this.#expected = "field";
    return false;
  }

  #endResult(core: Core): boolean {
    core.serverStatus = this.status;
    this.#expected = "header";
    return (this.status & statusFlags.moreResults) === 0;
  }
}
