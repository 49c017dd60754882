import { readFileSync, realpathSync, statSync } from "node:fs";
import type { Fix } from "../../syntax/problem.js";
import { decodeExactly, encodeExactly } from "../files/decode-text.js";
import { replaceFile } from "../files/replace-file.js";

/** Where each character of the text that was linted stands in the file's own, which keeps its mark and CRLF. */
function offsetsIn(exact: string): number[] {
  const offsets: number[] = [];
  for (
    let at = exact.startsWith("\ufeff") ? 1 : 0;
    at <= exact.length;
    at += exact.startsWith("\r\n", at) ? 2 : 1
  )
    offsets.push(at);
  return offsets;
}

/** Applies the fixes that do not overlap, and leaves every other byte as it is. Gives their number. */
export function fixFile(file: string, fixes: readonly Fix[]): number {
  const target = realpathSync(file);
  const { text, encoding } = decodeExactly(readFileSync(target));
  const offsets = offsetsIn(text);
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const pieces: string[] = [];
  let copied = 0;
  for (const fix of fixes.toSorted((a, b) => a.span.start - b.span.start)) {
    const [start, end] = [offsets[fix.span.start], offsets[fix.span.end]];
    if (start === undefined || end === undefined || start < copied) continue;
    pieces.push(text.slice(copied, start) + fix.text.replaceAll("\n", lineEnd));
    copied = end;
  }
  replaceFile(target, encodeExactly(pieces.join("") + text.slice(copied), encoding), statSync(target).mode);
  return pieces.length;
}
