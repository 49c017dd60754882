import type { Bytes, IncomingPacket } from "../mysql2.js";

/** Room for the characters of a short text, by its length. */
const codesByLength = Array.from({ length: 25 }, (_, length) => Array.from({ length }, () => 0));

/** Short ASCII is quicker to make here than by a call into Node's decoder. */
function textOf(buffer: Bytes, start: number, end: number): string {
  const codes = codesByLength[end - start];
  if (codes === undefined) return buffer.utf8Slice(start, end);
  for (let at = 0; at < codes.length; at++) {
    if ((codes[at] = buffer[start + at] as number) > 127) return buffer.utf8Slice(start, end);
  }
  return String.fromCharCode.apply(null, codes);
}

/** A position in a packet from the server. */
export class Reader {
  buffer: Bytes;
  at: number;

  constructor({ buffer, offset }: IncomingPacket, skipped = 0) {
    this.buffer = buffer;
    this.at = offset + skipped;
  }

  moveTo({ buffer, offset }: IncomingPacket): this {
    this.buffer = buffer;
    this.at = offset;
    return this;
  }

  /** Moves on, and gives the position that it left. */
  take(size: number): number {
    return (this.at += size) - size;
  }

  byte(): number {
    return this.buffer[this.at++] as number;
  }

  short(): number {
    return this.byte() | (this.byte() << 8);
  }

  long(): number {
    return (this.short() | (this.short() << 16)) >>> 0;
  }

  /** A length-encoded integer of up to 48 bits. */
  count(): number {
    const first = this.byte();
    if (first < 251) return first;
    const size = first === 252 ? 2 : first === 253 ? 3 : 8;
    return this.buffer.readUIntLE(this.take(size), Math.min(size, 6));
  }

  bigCount(): bigint {
    if (this.buffer[this.at] !== 254) return BigInt(this.count());
    return this.buffer.readBigUInt64LE(this.take(9) + 1);
  }

  skipText(): void {
    this.take(this.count());
  }

  text(): string {
    return textOf(this.buffer, this.take(this.count()), this.at);
  }

  ascii(): string {
    return this.buffer.latin1Slice(this.take(this.count()), this.at);
  }

  /** A plain `Uint8Array` that shares its memory with nothing. */
  bytes(): Uint8Array {
    return new Uint8Array(this.buffer.subarray(this.take(this.count()), this.at));
  }
}
