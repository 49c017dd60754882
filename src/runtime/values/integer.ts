import { mismatch } from "../core/codec.js";

const integerText = /^-?\d+$/;

function notWhole(): TypeError {
  return new TypeError("expected a whole number");
}

/** A `number` that is whole and exact. */
export function asInteger(value: unknown): number {
  if (typeof value !== "number") throw mismatch("a number", value);
  if (Number.isSafeInteger(value)) return value;
  if (!Number.isInteger(value)) throw notWhole();
  throw new RangeError("expected an integer within ±(2^53 - 1), past which a number loses digits");
}

/** A `bigint`, or a `number` that is whole and exact. */
export function asBigint(value: unknown): bigint {
  if (typeof value === "bigint") return value;
  if (typeof value !== "number") throw mismatch("a bigint or a number", value);
  return BigInt(asInteger(value));
}

/** The digits of an integer given as text, a `number` or a `bigint`. */
export function integerDigits(value: unknown): string {
  if (typeof value === "number" || typeof value === "bigint") return String(asBigint(value));
  if (typeof value !== "string") throw mismatch("an integer", value);
  if (!integerText.test(value)) throw notWhole();
  return value;
}

/** Reads text of up to 15 digits, which always fits, quicker than a pattern and `Number` do. Else NaN. */
function shortInteger(raw: unknown): number {
  if (typeof raw !== "string" || raw.length > 15) return NaN;
  const start = raw.charCodeAt(0) === 45 ? 1 : 0;
  let value = start < raw.length ? 0 : NaN;
  for (let at = start; at < raw.length; at++) {
    const digit = raw.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return start === 0 ? value : 0 - value;
}

/** Reads an integer in any form that a driver gives; throws past 2^53. */
export function readInteger(raw: unknown): number {
  const short = shortInteger(raw);
  if (!Number.isNaN(short)) return short;
  return asInteger(typeof raw === "number" ? raw : Number(integerDigits(raw)));
}

export function readBigint(raw: unknown): bigint {
  const short = shortInteger(raw);
  if (!Number.isNaN(short)) return BigInt(short);
  return typeof raw === "bigint" ? raw : BigInt(integerDigits(raw));
}
