import type { IncomingPacket } from "../mysql2.js";
import { wireTypes } from "./constants.js";
import { Reader } from "./reader.js";
import { shortestSingle } from "../../values/single.js";

export interface Field {
  readonly name: string;
  readonly type: number;
  readonly unsigned: boolean;
  /** Bytes rather than text. */
  readonly binary: boolean;
  /** It has the BINARY flag, which on a BIT marks an expression. */
  readonly computed: boolean;
  readonly decimals: number;
  /** Reads its value from a row of a prepared statement. */
  readonly read: ReadValue;
}

export function readField(packet: IncomingPacket): Field {
  const reader = new Reader(packet);
  for (let skipped = 0; skipped < 4; skipped++) reader.skipText();
  const name = reader.text();
  // MariaDB may put more in between, so the fixed part is found from the end.
  reader.at = packet.end - 12;
  const characterSet = reader.short();
  reader.take(4);
  const type = reader.byte();
  const flags = reader.short();
  // MySQL calls its JSON binary, though it is UTF-8.
  const binary = characterSet === 63 && type !== wireTypes.json;
  const decimals = reader.byte();
  const read = valueReaders[type] ?? (binary ? readBytes : readText);
  return { name, type, unsigned: (flags & 32) !== 0, binary, computed: (flags & 128) !== 0, decimals, read };
}

const dash = 45;
const colon = 58;
const letterT = 84;

function pair(value: number): string {
  return String(value).padStart(2, "0");
}

/** With as many digits as the column has; an expression of unknown precision has all six or none. */
function fraction(microseconds: number, decimals: number): string {
  if (microseconds === 0 && (decimals === 0 || decimals > 6)) return "";
  return `.${String(1_000_000 + microseconds).slice(1, 1 + (decimals || 6))}`;
}

function tens(value: number): number {
  return 48 + ((value / 10) | 0);
}

function ones(value: number): number {
  return 48 + (value % 10);
}

/** Parts that are zero are left off the end. Joining strings would leave each date a tree of pieces in memory. */
function readCalendar(reader: Reader, { type, decimals }: Field): string {
  const length = reader.byte();
  const year = length > 0 ? reader.short() : 0;
  const c = (year / 100) | 0;
  const y = year % 100;
  const m = length > 0 ? reader.byte() : 0;
  const d = length > 0 ? reader.byte() : 0;
  const h = length > 4 ? reader.byte() : 0;
  const i = length > 4 ? reader.byte() : 0;
  const s = length > 4 ? reader.byte() : 0;
  const microseconds = length > 7 ? reader.long() : 0;
  // prettier-ignore
  return type === wireTypes.date
    ? String.fromCharCode(tens(c), ones(c), tens(y), ones(y), dash, tens(m), ones(m), dash, tens(d), ones(d))
    : String.fromCharCode(tens(c), ones(c), tens(y), ones(y), dash, tens(m), ones(m), dash, tens(d), ones(d),
        letterT, tens(h), ones(h), colon, tens(i), ones(i), colon, tens(s), ones(s)) + fraction(microseconds, decimals);
}

function readTime(reader: Reader, { decimals }: Field): string {
  const length = reader.byte();
  if (length === 0) return `00:00:00${fraction(0, decimals)}`;
  const sign = reader.byte() === 0 ? "" : "-";
  const clock = `${pair(reader.long() * 24 + reader.byte())}:${pair(reader.byte())}:${pair(reader.byte())}`;
  return sign + clock + fraction(length > 8 ? reader.long() : 0, decimals);
}

/** A `number` where that is exact. */
function readLonglong(reader: Reader, unsigned: boolean): number | bigint {
  const { buffer } = reader;
  const at = reader.take(8);
  const high = unsigned ? buffer.readUInt32LE(at + 4) : buffer.readInt32LE(at + 4);
  if (Math.abs(high) < 2 ** 21 - 1) return high * 2 ** 32 + buffer.readUInt32LE(at);
  return unsigned ? buffer.readBigUInt64LE(at) : buffer.readBigInt64LE(at);
}

/** A stored BIT comes as its bytes, but MariaDB writes a computed one in decimal digits. */
function readBits(reader: Reader, { computed }: Field): bigint {
  const bytes = reader.bytes();
  const digits = String.fromCharCode(...bytes);
  if (computed && /^\d+$/.test(digits)) return BigInt(digits);
  return bytes.reduce((bits, byte) => (bits << 8n) | BigInt(byte), 0n);
}

type ReadValue = (reader: Reader, field: Field) => unknown;

const readShort: ReadValue = (reader, { unsigned }) =>
  unsigned ? reader.short() : (reader.short() << 16) >> 16;
const readLong: ReadValue = (reader, { unsigned }) => (unsigned ? reader.long() : reader.long() | 0);
const readBytes: ReadValue = (reader) => reader.bytes();
const readText: ReadValue = (reader) => reader.text();

/** By wire type; any other is text or bytes. */
const valueReaders: Readonly<Partial<Record<number, ReadValue>>> = {
  [wireTypes.tiny]: (reader, { unsigned }) => (unsigned ? reader.byte() : (reader.byte() << 24) >> 24),
  [wireTypes.short]: readShort,
  [wireTypes.year]: readShort,
  [wireTypes.long]: readLong,
  [wireTypes.int24]: readLong,
  [wireTypes.longlong]: (reader, { unsigned }) => readLonglong(reader, unsigned),
  [wireTypes.float]: (reader) => shortestSingle(reader.buffer.readFloatLE(reader.take(4))),
  [wireTypes.double]: (reader) => reader.buffer.readDoubleLE(reader.take(8)),
  [wireTypes.decimal]: (reader) => reader.ascii(),
  [wireTypes.date]: readCalendar,
  [wireTypes.datetime]: readCalendar,
  [wireTypes.timestamp]: readCalendar,
  [wireTypes.time]: readTime,
  [wireTypes.bit]: readBits,
};

/** A row of a prepared statement. Its bitmap of NULLs begins with two unused bits. */
export function readBinaryRow(reader: Reader, fields: readonly Field[], row: unknown[]): unknown[] {
  const { buffer } = reader;
  const offset = reader.take(1 + ((fields.length + 9) >> 3));
  for (let index = 0; index < fields.length; index++) {
    const isNull = (buffer[offset + 1 + ((index + 2) >> 3)] as number) & (1 << ((index + 2) & 7));
    const field = fields[index] as Field;
    row[index] = isNull === 0 ? field.read(reader, field) : null;
  }
  return row;
}

/** A row of a plain query, in which numbers and dates are text too. */
export function readTextRow(reader: Reader, fields: readonly Field[]): unknown[] {
  return fields.map(({ binary, type }) => {
    if (reader.buffer[reader.at] !== 251)
      return binary && type > wireTypes.decimal ? reader.bytes() : reader.text();
    reader.take(1);
    return null;
  });
}
