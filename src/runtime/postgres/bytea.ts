import { fromHex } from "../values/bytes.js";
import { asString } from "../values/text.js";

const octalByte = /^[0-3][0-7]{2}$/;

/** The form of `bytea_output = escape`: ASCII as it is, `\\` for a backslash, else `\` and three octal digits. */
function fromEscapes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    let byte = text.charCodeAt(at);
    if (byte > 0x7f) throw new TypeError("expected bytea text");
    if (text[at] === "\\" && text[++at] !== "\\") {
      const digits = text.slice(at, at + 3);
      if (!octalByte.test(digits)) throw new TypeError("expected bytea text");
      byte = Number.parseInt(digits, 8);
      at += 2;
    }
    bytes[length++] = byte;
  }
  return bytes.slice(0, length);
}

export function readBytea(raw: unknown): Uint8Array {
  const text = asString(raw);
  return text.startsWith("\\x") ? fromHex(text.slice(2)) : fromEscapes(text);
}
