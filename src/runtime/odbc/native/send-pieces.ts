import { asWellFormed } from "../../values/text.js";
import { returned } from "../binding/codes.js";
import { SQLCancel, SQLParamData, SQLPutData } from "../binding/functions.js";
import { pointerBytes } from "../binding/library.js";
import type { Link } from "../binding/link.js";
import { Memory } from "../binding/memory.js";
import { OdbcError } from "../binding/odbc-error.js";
import type { Statement } from "../binding/statement.js";
import type { BoundSlots, Slot } from "./bind-inputs.js";
import type { Interrupter } from "./interrupter.js";
import { spool } from "./spool.js";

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

/** Gives a streamed value's pieces to `put`, which is done with each when it returns. */
export type Source = (put: (piece: Uint8Array) => Promise<void> | void) => Promise<void>;

function sourceOf(link: Link, slot: Slot, interrupter: Interrupter): Source {
  return async (put) => {
    const pieces = encodedPieces(slot, link.quirks.noNul === true);
    try {
      for (;;) {
        const next = await interrupter.unlessStopped(pieces.next());
        if (next.done === true) return;
        await put(next.value);
      }
    } finally {
      pieces.return(undefined).catch(() => undefined);
    }
  };
}

async function spooled(source: Source): Promise<Source> {
  const collector = spool(undefined);
  await source((piece) => collector.add(piece));
  const kept = collector.finish() as Uint8Array | AsyncIterable<Uint8Array>;
  return async (put) => {
    for await (const piece of kept instanceof Uint8Array ? [kept] : kept) await put(piece);
  };
}

/** A source for each slot that has a stream. Where a value cannot be broken off, its stream is read to a file first. */
export async function sourcesOf(
  link: Link,
  slots: readonly Slot[],
  interrupter: Interrupter,
): Promise<(Source | undefined)[]> {
  const sources: (Source | undefined)[] = [];
  for (const slot of slots) {
    const source = slot.stream && sourceOf(link, slot, interrupter);
    sources.push(source !== undefined && link.quirks.noCancel ? await spooled(source) : source);
  }
  return sources;
}

async function sendValue(statement: Statement, source: Source, memory: Memory): Promise<void> {
  let calls = 0;
  async function put(piece: Uint8Array): Promise<void> {
    calls++;
    memory.bytes.set(piece);
    memory.view.setInt32(piece.length, 0);
    await statement.call(SQLPutData, memory, piece.length);
  }
  await source(put);
  // An empty value still needs its one call.
  if (calls === 0) await put(new Uint8Array());
}

/** Answers a statement that has asked for its streamed values, and gives the return code of its execution. */
export async function sendPieces(
  statement: Statement,
  bound: BoundSlots,
  sources: readonly (Source | undefined)[],
): Promise<number> {
  const token = new Memory(8);
  const memory = new Memory(largestPiece);
  for (;;) {
    const code = await statement.call(SQLParamData, token);
    if (code !== returned.needData) return code;
    const source = sources[bound.offsets.indexOf(token.long(0, pointerBytes) - bound.memory.address - 8)];
    try {
      if (source === undefined)
        throw OdbcError.of("HY000", "the driver asked for a value that is not a stream");
      await sendValue(statement, source, memory);
    } catch (error) {
      // Without this the statement would wait for ever, and could not be freed.
      if (!statement.link.quirks.noCancel) await statement.send([[SQLCancel]]);
      throw error;
    }
  }
}
