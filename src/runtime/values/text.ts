import { mismatch } from "../core/codec.js";

// With the `u` flag a pair is one character, so only a half without its partner matches.
const loneSurrogate = /\p{Surrogate}/u;

export function asString(value: unknown): string {
  if (typeof value !== "string") throw mismatch("a string", value);
  return value;
}

/** A string that UTF-8 can carry unchanged. */
export function asWellFormed(value: unknown): string {
  const text = asString(value);
  if (loneSurrogate.test(text)) {
    throw new TypeError("expected well-formed text, got a lone surrogate (half of a character)");
  }
  return text;
}

/** Removes CHAR padding, which is spaces only; `trimEnd` would take tabs and line breaks too. */
export function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 0x20) end--;
  return text.slice(0, end);
}
