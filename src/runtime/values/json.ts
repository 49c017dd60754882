import { mismatch } from "../core/codec.js";
import type { Json } from "../core/json.js";
import { plainDigits } from "./decimal.js";
import { asString } from "./text.js";

const longDigits = /\d{16}/;
const escapes = /\\./g;
const stringOrNumber = /"[^"]*"|(-?\d+)([.eE][\d.eE+-]*)?/g;

/** `JSON.parse` would turn a large id into its neighbour. Fractions round, as floats do. */
function checkIntegers(text: string): void {
  for (const [, whole, fraction] of text.replace(escapes, "").matchAll(stringOrNumber)) {
    if (whole === undefined || fraction !== undefined || whole.length < 16) continue;
    if (plainDigits(Number(whole)) !== whole) {
      throw new RangeError(
        "the JSON holds an integer that a number cannot keep; cast it to text in the query",
      );
    }
  }
}

export function readJson(raw: unknown): Json {
  const text = asString(raw);
  let value: Json;
  try {
    value = JSON.parse(text) as Json;
  } catch {
    // The parser's own message quotes the text.
    throw new TypeError("expected JSON text");
  }
  if (longDigits.test(text)) checkIntegers(text);
  return value;
}

/** Refuses what `JSON.stringify` would quietly turn into `null` or `{}`. An undefined property is left out. */
function keepExact(this: unknown, _key: string, value: unknown): unknown {
  switch (typeof value) {
    case "string":
    case "boolean":
      return value;
    case "number":
      if (Number.isFinite(value)) return value;
      throw new RangeError("expected JSON, which has no NaN or Infinity");
    case "object":
      if (value === null || Array.isArray(value) || !(Symbol.iterator in value)) return value;
      throw new TypeError("expected JSON, got a collection that is not an array");
    default:
      if (value === undefined && !Array.isArray(this)) return value;
      throw mismatch("JSON", value);
  }
}

/** Any value is written as JSON: a string becomes a JSON string, and an array a JSON array. */
export function jsonText(value: unknown): string {
  const text = JSON.stringify(value, keepExact) as string | undefined;
  if (text === undefined) throw mismatch("JSON", value);
  return text;
}
