import { mismatch } from "../core/codec.js";
import { builtin } from "../core/host.js";

interface Buffers {
  from(
    memory: ArrayBufferLike,
    offset: number,
    length: number,
  ): { toString(encoding: "hex"): string; write(text: string, encoding: "hex"): number };
}

// Node's own conversion is far quicker; the loops below serve platforms without it.
const buffers = (builtin("node:buffer") as { Buffer: Buffers } | undefined)?.Buffer;

export function asBytes(value: unknown): Uint8Array {
  // `instanceof` fails on an array from another realm, as under Jest.
  if (ArrayBuffer.isView(value) && Object.prototype.toString.call(value) === "[object Uint8Array]") {
    return value as Uint8Array;
  }
  throw mismatch("a Uint8Array", value);
}

export function toHex(bytes: Uint8Array): string {
  if (buffers === undefined) return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return buffers.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex");
}

/** Returns how many bytes were written before the first pair that is not hexadecimal. */
function writeHex(bytes: Uint8Array, hex: string): number {
  if (buffers !== undefined) return buffers.from(bytes.buffer, 0, bytes.length).write(hex, "hex");
  for (let index = 0; index < bytes.length; index++) {
    const byte = Number(`0x${hex.slice(index * 2, index * 2 + 2)}`);
    if (Number.isNaN(byte)) return index;
    bytes[index] = byte;
  }
  return bytes.length;
}

/** A plain `Uint8Array` that shares its memory with nothing. */
export function fromHex(hex: string): Uint8Array {
  const bytes = new Uint8Array(hex.length >>> 1);
  if (writeHex(bytes, hex) * 2 !== hex.length) throw new TypeError("expected pairs of hexadecimal digits");
  return bytes;
}
