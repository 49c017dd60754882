import { isUtf8 } from "node:buffer";

// Bytes 0x80 to 0x9F. Node 20's TextDecoder reads Windows-1252 as Latin-1, which has controls here.
const windows1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const utf8Mark = Buffer.from("\ufeff");

function utf16Order(bytes: Buffer): "le" | "be" | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  if (bytes.readUInt16LE() === 0xfeff) return "le";
  if (bytes.readUInt16BE() === 0xfeff) return "be";
  // Without a mark, the zero halves of ASCII characters give the order away.
  let lead = 0;
  for (let at = bytes.indexOf(0); at !== -1; at = bytes.indexOf(0, at + 1)) lead += at % 2 === 1 ? 1 : -1;
  if (Math.abs(lead) < bytes.length / 20) return undefined;
  return lead > 0 ? "le" : "be";
}

function decode(bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (order !== undefined) return (order === "le" ? bytes : Buffer.from(bytes).swap16()).toString("utf16le");
  if (isUtf8(bytes)) return bytes.toString("utf8");
  return bytes
    .toString("latin1", bytes.subarray(0, utf8Mark.length).equals(utf8Mark) ? utf8Mark.length : 0)
    .replace(/[\x80-\x9f]/g, (character) => windows1252.charAt(character.charCodeAt(0) - 0x80));
}

/** UTF-8, UTF-16 or Windows-1252, as text with LF line ends and no byte-order mark. */
export function decodeText(bytes: Buffer): string {
  return decode(bytes)
    .replace(/^\ufeff/, "")
    .replace(/\r\n?/g, "\n");
}
