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

/** Reads an integer in any form that a driver gives; throws past 2^53. */
export function readInteger(raw: unknown): number {
  return asInteger(typeof raw === "number" ? raw : Number(integerDigits(raw)));
}

export function readBigint(raw: unknown): bigint {
  return typeof raw === "bigint" ? raw : BigInt(integerDigits(raw));
}
