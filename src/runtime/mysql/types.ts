// A column's type at run time can differ from the described one, since the server types an expression by
// the values that are bound, and a variable by what it holds. So each codec reads any form of its value.

import { mismatch, type Codec } from "../core/codec.js";
import { host } from "../core/host.js";
import { asBoolean } from "../values/boolean.js";
import { asBytes } from "../values/bytes.js";
import { asIsoDate, asIsoTimestamp } from "../values/datetime.js";
import { decimalDigits } from "../values/decimal.js";
import { enumOf as labelOf } from "../values/enum.js";
import { asNumber, readFloat } from "../values/float.js";
import { asBigint, asInteger, integerDigits, readBigint, readInteger } from "../values/integer.js";
import { jsonText, readJson } from "../values/json.js";
import { asString, asWellFormed, withoutPadding } from "../values/text.js";
import { Typed } from "./protocol/requests.js";

const { TextEncoder: Encoder } = globalThis as unknown as {
  TextEncoder: new () => { encode(text: string): Uint8Array };
};

/** A TIME is a duration too: it may be negative, and runs to 838 hours. */
const timePattern = /^-?\d{2,3}:\d\d(?::\d\d(?:\.\d+)?)?$/;
const isoTimestamp = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?$/;

function readText(raw: unknown): string {
  if (typeof raw === "string") return raw;
  if (typeof raw === "number" || typeof raw === "bigint") return String(raw);
  return new host.TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(asBytes(raw));
}

function asTime(value: unknown): string {
  if (timePattern.test(asString(value))) return value as string;
  throw new TypeError('expected a time such as "07:08:09" or "-100:00:00"');
}

function readTimestamp(raw: unknown): string {
  return typeof raw === "string" && isoTimestamp.test(raw) ? raw : asIsoTimestamp(readText(raw));
}

function wideInteger(value: bigint): bigint {
  if (value >= -(2n ** 63n) && value < 2n ** 64n) return value;
  throw new RangeError("expected an integer that fits 64 bits");
}

function finite(value: unknown): Typed {
  if (Number.isFinite(asNumber(value))) return new Typed("double", value as number);
  throw new RangeError("expected a finite number, since MySQL has no NaN or Infinity");
}

function readFlag(raw: unknown): boolean {
  const value = readInteger(raw);
  if (value === 0 || value === 1) return value === 1;
  throw new TypeError(
    "expected 1 or 0; to read it as a number, declare the column with `@column name TINYINT`",
  );
}

export const integer: Codec = { decode: readInteger, encode: asInteger };
export const float: Codec = {
  decode: (raw) => (typeof raw === "bigint" ? Number(raw) : readFloat(raw)),
  encode: finite,
};
export const bigint: Codec = {
  decode: (raw) => (Number.isSafeInteger(raw) ? BigInt(raw as number) : readBigint(raw)),
  encode: (value) => wideInteger(asBigint(value)),
};
export const bigintAsNumber: Codec = { decode: readInteger, encode: bigint.encode };
export const bigintAsString: Codec = {
  decode: integerDigits,
  encode: (value) => wideInteger(BigInt(integerDigits(value))),
};
export const decimal: Codec = {
  decode: (raw) => (typeof raw === "bigint" ? String(raw) : decimalDigits(raw)),
  encode: (value) => new Typed("decimal", decimalDigits(value)),
};
export const boolean: Codec = { decode: readFlag, encode: (value) => (asBoolean(value) ? 1 : 0) };

export const date: Codec = { decode: (raw) => asIsoDate(readText(raw)), encode: asIsoDate };
export const time: Codec = { decode: (raw) => asTime(readText(raw)), encode: asTime };
export const timestamp: Codec = {
  decode: readTimestamp,
  encode: (value) => asIsoTimestamp(value).replace("T", " "),
};

export const text: Codec = { decode: readText, encode: asWellFormed };
export const trimmedText: Codec = { decode: (raw) => withoutPadding(readText(raw)), encode: asWellFormed };
export const binary: Codec = {
  decode: (raw) => (raw instanceof Uint8Array ? raw : new Encoder().encode(readText(raw))),
  encode: asBytes,
};
export const json: Codec = { decode: (raw) => readJson(readText(raw)), encode: jsonText };

/** Any other type, as the server writes it. */
export const other: Codec = text;

export function enumOf(labels: readonly string[]): Codec {
  const { decode, encode } = labelOf(labels);
  return { decode: (raw) => decode(readText(raw)), encode };
}

/** A label of a SET cannot hold a comma. */
export function setOf(labels: readonly string[]): Codec {
  const { decode, encode } = labelOf(labels);
  return {
    decode: (raw) => (raw === "" ? [] : readText(raw).split(",").map(decode)),
    encode(value): string {
      if (!Array.isArray(value)) throw mismatch("an array of labels", value);
      // The server compares a SET with text as text, in which the labels have the column's order.
      const given = new Set(Array.from(value as unknown[], encode));
      return labels.filter((label) => given.has(label)).join(",");
    },
  };
}
