import { asWellFormed } from "../../values/text.js";
import { returned } from "../binding/codes.js";
import { SQLCancel, SQLParamData, SQLPutData } from "../binding/functions.js";
import { pointerBytes } from "../binding/library.js";
import { Memory } from "../binding/memory.js";
import { OdbcError } from "../binding/odbc-error.js";
import type { Statement } from "../binding/statement.js";
import type { BoundSlots, Slot } from "./bind-inputs.js";
import type { Interrupter } from "./interrupter.js";

const largestPiece = 1024 * 1024;
const halfCharacter = /[\ud800-\udbff]$/;

/** Pieces that fit the buffer, and that never end inside a character. */
async function* encodedPieces(
  { stream, binding: { encoding } }: Slot,
  noNul: boolean,
): AsyncGenerator<Uint8Array> {
  let held = "";
  for await (const piece of stream?.pieces() ?? []) {
    const step = typeof piece === "string" ? largestPiece / 4 - 1 : largestPiece;
    for (let at = 0; at < piece.length; at += step) {
      if (typeof piece !== "string") yield piece.subarray(at, at + step);
      else if (encoding !== undefined) {
        const text = held + piece.slice(at, at + step);
        if (noNul && text.includes("\0"))
          throw OdbcError.of("22021", "this driver would cut text short at U+0000");
        held = halfCharacter.exec(text.slice(-1))?.[0] ?? "";
        if (text.length > held.length)
          yield encoding.encode(asWellFormed(text.slice(0, text.length - held.length)));
      }
    }
  }
  asWellFormed(held);
}

async function sendValue(
  statement: Statement,
  slot: Slot,
  memory: Memory,
  interrupter: Interrupter,
): Promise<void> {
  const pieces = encodedPieces(slot, statement.link.quirks.noNul === true);
  try {
    for (let sent = false; ; sent = true) {
      const next = await interrupter.unlessStopped(pieces.next());
      // An empty value still needs its one call.
      if (next.done === true && sent) return;
      const piece = next.done === true ? new Uint8Array() : next.value;
      memory.bytes.set(piece);
      memory.view.setInt32(piece.length, 0);
      await statement.call(SQLPutData, memory, piece.length);
    }
  } finally {
    pieces.return(undefined).catch(() => undefined);
  }
}

/** Answers a statement that has asked for its streamed values, and gives the return code of its execution. */
export async function sendPieces(
  statement: Statement,
  bound: BoundSlots,
  interrupter: Interrupter,
): Promise<number> {
  const token = new Memory(8);
  const memory = new Memory(largestPiece);
  for (;;) {
    const code = await statement.call(SQLParamData, token);
    if (code !== returned.needData) return code;
    const slot = bound.slots[bound.offsets.indexOf(token.long(0, pointerBytes) - bound.memory.address - 8)];
    try {
      if (slot === undefined)
        throw OdbcError.of("HY000", "the driver asked for a value that is not a stream");
      await sendValue(statement, slot, memory, interrupter);
    } catch (error) {
      // Without this the statement would wait for ever, and could not be freed.
      await statement.send([[SQLCancel]]);
      throw error;
    }
  }
}
