// Both libraries bind a `number` as a float, so integers are bound as bigints. They may arrive as either.

import { mismatch, type Codec } from "../core/codec.js";
import { asBoolean, readBoolean } from "../values/boolean.js";
import { asBytes } from "../values/bytes.js";
import { asIsoDate, dateToIso, instantToDate } from "../values/datetime.js";
import { decimalDigits } from "../values/decimal.js";
import { asNumber } from "../values/float.js";
import { asBigint, asInteger, integerDigits } from "../values/integer.js";
import { jsonText, readJson } from "../values/json.js";
import { asString, asWellFormed, withoutPadding } from "../values/text.js";
import {
  readDate,
  readInstant,
  readTime,
  readTimestamp,
  writeInstant,
  writeTime,
  writeTimestamp,
} from "./moments.js";

export { enumOf } from "../values/enum.js";

function readInteger(raw: unknown): number {
  return asInteger(typeof raw === "bigint" ? Number(raw) : raw);
}

function int64(value: bigint): bigint {
  if (BigInt.asIntN(64, value) === value) return value;
  throw new RangeError("expected an integer that fits in 64 bits");
}

function writeBigint(value: unknown): bigint {
  return int64(asBigint(value));
}

function writeFloat(value: unknown): number {
  if (Number.isNaN(value))
    throw new RangeError("expected a number other than NaN, which SQLite turns into NULL");
  return asNumber(value);
}

/** A column without text affinity turns text that looks like a number into one. */
function numberAsText(raw: unknown): unknown {
  return typeof raw === "number" || typeof raw === "bigint" ? String(raw) : raw;
}

/** better-sqlite3 gives a Buffer, which prints, compares and slices differently. */
function readBytes(raw: unknown): Uint8Array {
  const { buffer, byteOffset, length } = asBytes(raw);
  return new Uint8Array(buffer, byteOffset, length);
}

/** `node:sqlite` binds an array without memory as NULL. */
const noBytes = new Uint8Array(new ArrayBuffer(1), 0, 0);

function writeBytes(value: unknown): Uint8Array {
  const bytes = asBytes(value);
  return bytes.length === 0 ? noBytes : bytes;
}

function readStoredJson(raw: unknown): unknown {
  if (typeof raw !== "object") return readJson(numberAsText(raw));
  throw new TypeError("expected JSON text, got bytes; read a JSONB value through `json(…)`");
}

function readAny(raw: unknown): unknown {
  if (typeof raw === "bigint") return Number.isSafeInteger(Number(raw)) ? Number(raw) : raw;
  return typeof raw === "object" ? readBytes(raw) : raw;
}

function writeAny(value: unknown): unknown {
  if (typeof value === "string") return asWellFormed(value);
  if (typeof value === "number") return Number.isSafeInteger(value) ? BigInt(value) : writeFloat(value);
  if (typeof value === "bigint" || typeof value === "boolean") return int64(BigInt(value));
  if (ArrayBuffer.isView(value)) return writeBytes(value);
  throw mismatch("a string, number, bigint, boolean or Uint8Array", value);
}

export const integer: Codec = { decode: readInteger, encode: (value) => BigInt(asInteger(value)) };
export const float: Codec = {
  decode: (raw) => (typeof raw === "bigint" ? Number(raw) : asNumber(raw)),
  encode: writeFloat,
};
export const bigint: Codec = { decode: asBigint, encode: writeBigint };
export const bigintAsNumber: Codec = { decode: readInteger, encode: writeBigint };
export const bigintAsString: Codec = {
  decode: (raw) => String(asBigint(raw)),
  encode: (value) => int64(BigInt(integerDigits(value))),
};
export const decimal: Codec = {
  decode: (raw) => decimalDigits(typeof raw === "bigint" ? String(raw) : raw),
  encode: decimalDigits,
};
export const boolean: Codec = { decode: readBoolean, encode: (value) => (asBoolean(value) ? 1n : 0n) };

export const date: Codec = { decode: readDate, encode: asIsoDate };
export const time: Codec = { decode: readTime, encode: writeTime };
export const timestamp: Codec = { decode: readTimestamp, encode: writeTimestamp };
export const instantAsString: Codec = { decode: readInstant, encode: writeInstant };
export const instant: Codec = {
  decode: (raw) => instantToDate(readInstant(raw)),
  encode: (value) => writeInstant(dateToIso(value)),
};

export const text: Codec = { decode: asString, encode: asWellFormed };
export const trimmedText: Codec = { decode: (raw) => withoutPadding(asString(raw)), encode: asWellFormed };
export const binary: Codec = { decode: readBytes, encode: writeBytes };
export const json: Codec = { decode: readStoredJson, encode: jsonText };

/** A declared type that means nothing to SQLite, as its text. */
export const other: Codec = { decode: (raw) => asString(numberAsText(raw)), encode: asWellFormed };

/** No declared type: whatever is stored. An integer is a `number` where that keeps every digit. */
export const unknown: Codec = { decode: readAny, encode: writeAny };

/** These give the same value, or throw alike, when a large integer arrives rounded. Numbers are quicker to fetch. */
export const needsNoBigints: ReadonlySet<Codec> = new Set([
  ...[integer, float, bigintAsNumber, boolean, text, trimmedText, binary],
  ...[date, time, timestamp, instant, instantAsString],
]);
