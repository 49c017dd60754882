import { mismatch } from "../core/codec.js";

export function asNumber(value: unknown): number {
  if (typeof value !== "number") throw mismatch("a number", value);
  return value;
}

export function readFloat(raw: unknown): number {
  if (typeof raw !== "string") return asNumber(raw);
  const value = Number(raw);
  // `Number` reads blank text as zero.
  const valid = Number.isNaN(value) ? raw === "NaN" : value !== 0 || raw.trim() !== "";
  if (!valid) throw new TypeError("expected a floating-point number");
  return value;
}

/** The shortest text that reads back as the same number, the sign of zero included. */
export function floatText(value: unknown): string {
  return Object.is(value, -0) ? "-0" : String(asNumber(value));
}
