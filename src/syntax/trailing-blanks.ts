import type { SourceFile } from "../diagnostics/source.js";
import type { Dialect } from "./dialect.js";
import { isSignificant, tokenize } from "./lexer.js";

function trimLines(text: string): string {
  const lines = text.split("\n");
  return lines
    .map((line, at) => {
      let end = line.length;
      while (at < lines.length - 1 && (line[end - 1] === " " || line[end - 1] === "\t")) end--;
      return line.slice(0, end);
    })
    .join("\n");
}

/** Editors add and strip these unasked, so they must not change the output. Literals keep theirs, and no position moves. */
export function withoutTrailingBlanks(source: SourceFile, dialect: Dialect): SourceFile {
  if (!/[ \t]\n/.test(source.text)) return source;
  let [text, between] = ["", ""];
  for (const token of tokenize(source.text, dialect)) {
    if (isSignificant(token) || token.executable)
      [text, between] = [text + trimLines(between) + token.text, ""];
    else between += token.text;
  }
  return { path: source.path, text: text + trimLines(between) };
}
