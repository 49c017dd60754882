import type { Codec } from "../core/codec.js";
import { asBoolean, readBoolean } from "../values/boolean.js";
import { asBytes } from "../values/bytes.js";
import {
  asIsoDate,
  asIsoInstant,
  asIsoTime,
  asIsoTimestamp,
  dateToIso,
  instantToDate,
  instantToUtc,
} from "../values/datetime.js";
import { decimalDigits } from "../values/decimal.js";
import { enumOf } from "../values/enum.js";
import { asNumber, readFloat } from "../values/float.js";
import { asBigint, asInteger, integerDigits, readBigint, readInteger } from "../values/integer.js";
import { jsonText, readJson } from "../values/json.js";
import { asString, asWellFormed, withoutPadding } from "../values/text.js";
import type { OdbcCodec } from "./wire.js";

export { enumOf };

const db2Timestamp = /^(\d{4}-\d\d-\d\d)-(\d\d)\.(\d\d)\./;
const plainTimestamp = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?$/;
const midnight = /(?<=^.{10})(?:[ T]00:00:00(?:\.0*)?)?(?:Z|[+-]\d\d:\d\d)?$/;
const trailingZeros = /(?:(\.\d*[1-9])0+|\.0+)$/;

/** Drivers pad the fraction to the column's precision, or to nine digits. */
function withoutZeros(text: string): string {
  return text.endsWith("0") ? text.replace(trailingZeros, "$1") : text;
}

/** What psqlODBC makes of `infinity`, and what MySQL calls a zero date. */
function realDay(text: string): string {
  if (!text.startsWith("00", 5)) return text;
  throw new RangeError("the driver cannot give this date; cast the column to text");
}

/** Virtuoso adds the offset that a value was written with. */
function readTimestamp(raw: unknown): string {
  const text = realDay(asString(raw));
  if (plainTimestamp.test(text)) return withoutZeros(`${text.slice(0, 10)}T${text.slice(11)}`);
  return withoutZeros(asIsoTimestamp(text.replace(db2Timestamp, "$1 $2:$3:").replace(/[+-]\d\d:\d\d$/, "")));
}

/** MySQL's TIME is also a duration, which may be negative or longer than a day. */
function asTime(value: unknown): string {
  return typeof value === "string" && /^-?\d{2,3}:[0-5]\d:[0-5]\d(?:\.\d+)?$/.test(value)
    ? value
    : asIsoTime(value);
}

/** An offset may follow a space. Where the driver drops it, the session is in UTC. */
function zoned(raw: unknown): string {
  const text = realDay(asString(raw)).replace(/ (?=[+-]\d\d:)/, "");
  return /:\d\d(?:\.\d+)?(?:Z|[+-][\d:]+)$/.test(text) ? text : `${text}Z`;
}

function instantText(iso: string): string {
  return iso.replace("T", " ").replace(/Z$/, "+00:00");
}

/** Some drivers leave out the zero before the point, or write the locale's comma. */
function readDecimal(raw: unknown): string {
  if (raw === "NaN" || raw === "Infinity" || raw === "-Infinity") return raw;
  if (typeof raw !== "string" || /^-?\d+(?:\.\d+)?$/.test(raw))
    return typeof raw === "string" ? raw : decimalDigits(raw);
  return decimalDigits(
    raw
      .trim()
      .replace(",", ".")
      .replace(/^(-?)\./, "$10.")
      .replace(/\.$/, ""),
  );
}

/** A whole number that the database computed as a decimal may come as `3.00`. */
function whole(raw: unknown): unknown {
  return typeof raw === "string" && raw.includes(".") ? raw.replace(/\.0*$/, "") : raw;
}

const spelledBooleans = new Map<unknown, string>([
  ["true", "1"],
  ["TRUE", "1"],
  ["-1", "1"],
  ["\x01", "1"],
  ["false", "0"],
  ["FALSE", "0"],
  ["\0", "0"],
]);

export const integer: OdbcCodec = {
  wire: "integer",
  decode: (raw) => readInteger(whole(raw)),
  encode: asInteger,
};
export const float: OdbcCodec = { wire: "float", decode: readFloat, encode: asNumber };
export const bigint: OdbcCodec = {
  wire: "bigint",
  decode: (raw) => readBigint(whole(raw)),
  encode: asBigint,
};
export const bigintAsNumber: OdbcCodec = { ...bigint, decode: integer.decode };
export const bigintAsString: OdbcCodec = {
  wire: "bigint",
  decode: (raw) => integerDigits(whole(raw)),
  encode: (value) => BigInt(integerDigits(value)),
};
export const decimal: OdbcCodec = { wire: "decimal", decode: readDecimal, encode: decimalDigits };
export const boolean: OdbcCodec = {
  wire: "boolean",
  decode: (raw) => readBoolean(spelledBooleans.get(raw) ?? raw),
  encode: (value) => Number(asBoolean(value)),
};

export const date: OdbcCodec = {
  wire: "date",
  decode(raw) {
    const text = realDay(asString(raw));
    return asIsoDate(text.length === 10 ? text : text.replace(midnight, ""));
  },
  encode: asIsoDate,
};
export const time: OdbcCodec = {
  wire: "time",
  decode: (raw) =>
    withoutZeros(
      asTime(
        asString(raw)
          .replace(/^.{10} /, "")
          .replace(/^(\d\d)\.(\d\d)\./, "$1:$2:"),
      ),
    ),
  encode: (value) => asTime(value).replace(/^\d\d:\d\d$/, "$&:00"),
};
export const timestamp: OdbcCodec = {
  wire: "timestamp",
  decode: readTimestamp,
  encode: (value) =>
    asIsoTimestamp(value)
      .replace(/T\d\d:\d\d$/, "$&:00")
      .replace("T", " "),
};
export const instant: OdbcCodec = {
  wire: "instant",
  decode: (raw) => instantToDate(zoned(raw)),
  encode: (value) => instantText(dateToIso(value)),
};
export const instantAsString: OdbcCodec = {
  wire: "instant",
  decode: (raw) => instantToUtc(zoned(raw)),
  encode: (value) => instantText(asIsoInstant(value)),
};

export const text: OdbcCodec = { wire: "text", decode: asString, encode: asWellFormed };
export const trimmedText: OdbcCodec = { ...text, decode: (raw) => withoutPadding(asString(raw)) };
export const binary: OdbcCodec = { wire: "binary", decode: asBytes, encode: asBytes };
export const json: OdbcCodec = { wire: "text", decode: readJson, encode: jsonText };

/** Any other type, as the driver writes it. */
export const other: OdbcCodec = text;

/** Where nobody can say. It is read as text, and sent as what it is. */
export const unknown: OdbcCodec = {
  wire: "text",
  decode: (raw) => raw,
  encode(value): unknown {
    if (typeof value === "number" || typeof value === "bigint") return value;
    if (typeof value === "boolean") return Number(value);
    return typeof value === "string" ? asWellFormed(value) : asBytes(value);
  },
};

/** MySQL's SET. */
export function setOf(labels: readonly string[]): Codec {
  const label = enumOf(labels);
  return {
    decode: (raw) => (raw === "" ? [] : asString(raw).split(",").map(label.decode)),
    encode(value): string {
      if (!Array.isArray(value)) throw new TypeError("expected an array of labels");
      return value.map(label.encode).join(",");
    },
  };
}

// PostgreSQL's arrays and composites pass through its driver as the server's text.
export { arrayOf, compositeOf } from "./containers.js";
