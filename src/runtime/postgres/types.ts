// Every value travels as text, in both directions.

import type { Codec } from "../core/codec.js";
import { asBoolean, readBoolean } from "../values/boolean.js";
import { asBytes, toHex } from "../values/bytes.js";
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
import { floatText, readFloat } from "../values/float.js";
import { asBigint, asInteger, integerDigits, readBigint, readInteger } from "../values/integer.js";
import { jsonText, readJson } from "../values/json.js";
import { asString, asWellFormed, withoutPadding } from "../values/text.js";
import { readBytea } from "./bytea.js";
import { isInfinite, withIsoYear, withServerYear } from "./calendar.js";

export { enumOf } from "../values/enum.js";
export { arrayOf, compositeOf } from "./containers.js";

function bigintText(value: unknown): string {
  return String(asBigint(value));
}

function numericText(value: unknown): string {
  return value === "NaN" || value === "Infinity" || value === "-Infinity" ? value : decimalDigits(value);
}

function storableText(value: unknown): string {
  const checked = asWellFormed(value);
  if (checked.includes("\0"))
    throw new TypeError("expected text without U+0000, which PostgreSQL cannot store");
  return checked;
}

/** A date or timestamp kept as an ISO string, or as `infinity` or `-infinity`. */
function calendarText(read: (iso: string) => string, check: (value: unknown) => string): Codec {
  return {
    decode: (raw) => (isInfinite(raw) ? raw : read(withIsoYear(raw))),
    encode: (value) => (isInfinite(value) ? value : withServerYear(check(value))),
  };
}

export const integer: Codec = { decode: readInteger, encode: (value) => String(asInteger(value)) };
export const float: Codec = { decode: readFloat, encode: floatText };
export const bigint: Codec = { decode: readBigint, encode: bigintText };
export const bigintAsNumber: Codec = { decode: readInteger, encode: bigintText };
export const bigintAsString: Codec = { decode: integerDigits, encode: integerDigits };
export const decimal: Codec = { decode: numericText, encode: numericText };

/** `1` and `0` are valid for both BOOLEAN and BIT(1). */
export const boolean: Codec = { decode: readBoolean, encode: (value) => (asBoolean(value) ? "1" : "0") };

export const date: Codec = calendarText(asIsoDate, asIsoDate);
export const time: Codec = { decode: asIsoTime, encode: asIsoTime };
export const timestamp: Codec = calendarText(asIsoTimestamp, asIsoTimestamp);
export const instantAsString: Codec = calendarText(instantToUtc, asIsoInstant);
export const instant: Codec = {
  decode(raw): Date {
    if (isInfinite(raw)) {
      throw new RangeError(
        "a Date cannot be infinite; cast the column to text, or keep timestamps as strings",
      );
    }
    return instantToDate(withIsoYear(raw));
  },
  encode: (value) => withServerYear(dateToIso(value)),
};

export const text: Codec = { decode: asString, encode: storableText };
export const trimmedText: Codec = { decode: (raw) => withoutPadding(asString(raw)), encode: storableText };
export const binary: Codec = { decode: readBytea, encode: (value) => `\\x${toHex(asBytes(value))}` };
export const json: Codec = { decode: readJson, encode: jsonText };

/** Any other type, as the server writes it. */
export const other: Codec = text;
