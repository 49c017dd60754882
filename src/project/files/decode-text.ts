import { isUtf8 } from "node:buffer";

// Bytes 0x80 to 0x9F. Node 20's TextDecoder reads Windows-1252 as Latin-1, which has controls here.
const windows1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** UTF-8's byte-order mark, read a byte at a time. */
const latin1Mark = "\xef\xbb\xbf";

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

function fromWindows1252(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(/[\x80-\x9f]/g, (character) => windows1252.charAt(character.charCodeAt(0) - 0x80));
}

export type Encoding = "utf8" | "le" | "be" | "windows1252";

/** A file's text as it stands, with its byte-order mark and line ends. */
export function decodeExactly(bytes: Buffer): { text: string; encoding: Encoding } {
  const order = utf16Order(bytes);
  if (order !== undefined)
    return {
      text: (order === "le" ? bytes : Buffer.from(bytes).swap16()).toString("utf16le"),
      encoding: order,
    };
  if (isUtf8(bytes)) return { text: bytes.toString("utf8"), encoding: "utf8" };
  const text = fromWindows1252(bytes);
  return { text: text.replace(new RegExp(`^${latin1Mark}`), "\ufeff"), encoding: "windows1252" };
}

/** The reverse of `decodeExactly`. */
export function encodeExactly(text: string, encoding: Encoding): Buffer {
  if (encoding === "utf8") return Buffer.from(text);
  if (encoding === "le") return Buffer.from(text, "utf16le");
  if (encoding === "be") return Buffer.from(text, "utf16le").swap16();
  const latin1 = text
    .replace(/^\ufeff/, latin1Mark)
    .replace(/[\u0100-\uffff]/g, (character) => String.fromCharCode(0x80 + windows1252.indexOf(character)));
  return Buffer.from(latin1, "latin1");
}

/** mysqldump writes the raw bytes of binary values into UTF-8, so only the lines that hold them are something else. */
function decodeDump(bytes: Buffer): string | undefined {
  if (!bytes.includes("/*!40101 SET ") || isUtf8(bytes)) return undefined;
  return bytes.toString("latin1").replace(/[^\r\n]+/g, (line) => {
    const raw = Buffer.from(line, "latin1");
    return isUtf8(raw) ? raw.toString("utf8") : fromWindows1252(raw);
  });
}

/** UTF-8, UTF-16 or Windows-1252, as text with LF line ends and no byte-order mark. */
export function decodeText(bytes: Buffer): string {
  return (decodeDump(bytes) ?? decodeExactly(bytes).text).replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
}
