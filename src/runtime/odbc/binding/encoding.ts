import { cType } from "./codes.js";
import { buffers, isUtf8, type Bytes } from "./node.js";

/** How text is laid out in memory. */
export interface Encoding {
  /** Bytes in a code unit, and in the terminator. */
  readonly unit: 1 | 2 | 4;
  readonly cType: number;
  encode(text: string): Uint8Array;
  decode(bytes: Bytes, start: number, end: number): string;
}

export const utf8: Encoding = {
  unit: 1,
  cType: cType.char,
  encode: (text) => buffers.from(text, "utf8"),
  decode: (bytes, start, end) => bytes.toString("utf8", start, end),
};

export const utf16: Encoding = {
  unit: 2,
  cType: cType.wide,
  encode: (text) => buffers.from(text, "utf16le"),
  decode: (bytes, start, end) => bytes.toString("utf16le", start, end),
};

/** The `wchar_t` of iODBC, and of Virtuoso's driver by default. */
export const utf32: Encoding = {
  unit: 4,
  cType: cType.wide,
  encode: (text) =>
    new Uint8Array(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer),
  decode(bytes, start, end) {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    let text = "";
    for (let at = start; at + 4 <= end; at += 4)
      text += String.fromCodePoint(Math.min(view.getUint32(at, true), 0x10ffff));
    return text;
  },
};

/** For a server that keeps bytes without knowing their character set. */
export const utf8OrLatin1: Encoding = {
  ...utf8,
  decode: (bytes, start, end) =>
    bytes.toString(isUtf8(bytes.subarray(start, end)) ? "utf8" : "latin1", start, end),
};

const onlyBytes = /^[^\u0100-\uffff]*$/;

/** Virtuoso widens UTF-8 byte by byte, in a literal and in an UPDATE. Text that spells valid UTF-8 in that way is put right. */
export function widenedBytes(wide: Encoding): Encoding {
  return {
    ...wide,
    decode(bytes, start, end) {
      const text = wide.decode(bytes, start, end);
      if (!onlyBytes.test(text)) return text;
      const narrow = buffers.from(text, "latin1");
      return isUtf8(narrow) ? narrow.toString("utf8") : text;
    },
  };
}

/** The text before the terminator. Drivers disagree on whether the lengths they report count bytes or characters. */
export function terminatedText(encoding: Encoding, bytes: Bytes, start: number, limit: number): string {
  const { unit } = encoding;
  let end = start;
  const isZero = (at: number): boolean =>
    bytes[at] === 0 && (unit === 1 || bytes[at + 1] === 0) && (unit < 4 || bytes[at + 2] === 0);
  while (end + unit <= limit && !isZero(end)) end += unit;
  return encoding.decode(bytes, start, end);
}
