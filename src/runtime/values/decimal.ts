import { mismatch } from "../core/codec.js";

const decimalText = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const exponential = /^(-?)(\d)\.?(\d*)e([+-]\d+)$/;

/** A finite number as `String` writes it, but never with an exponent. */
export function plainDigits(value: number): string {
  const text = String(value);
  const match = exponential.exec(text);
  if (match === null) return text;
  const [, sign = "", first = "", rest = "", power] = match;
  const exponent = Number(power);
  return exponent < 0
    ? `${sign}0.${"0".repeat(-exponent - 1)}${first}${rest}`
    : sign + first + rest.padEnd(exponent, "0");
}

/** A finite decimal as text. A string keeps every digit, trailing zeros too. */
export function decimalDigits(value: unknown): string {
  if (typeof value === "string") {
    if (decimalText.test(value)) return value;
    throw new TypeError('expected a decimal number such as "12.50"');
  }
  if (typeof value !== "number") throw mismatch("a decimal string or a number", value);
  if (!Number.isFinite(value)) throw new RangeError("expected a finite number");
  return plainDigits(value);
}
