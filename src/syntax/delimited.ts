// Where strings, quoted names and comments end. Each function gives -1 when the text ends first.

/** `from` is just after the opening quote. A doubled `quote` stands for itself. */
export function quotedEnd(text: string, from: number, quote: string, backslashEscapes: boolean): number {
  const closing = quote.charCodeAt(0);
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === closing) {
      if (text.charCodeAt(at + 1) !== closing) return at + 1;
      at++;
    } else if (backslashEscapes && code === 0x5c) at++;
  }
  return -1;
}

export function endAfter(text: string, from: number, closing: string): number {
  const at = text.indexOf(closing, from);
  return at === -1 ? -1 : at + closing.length;
}

const pairs: Readonly<Record<string, string>> = { "[": "]", "(": ")", "{": "}", "<": ">" };

/** Oracle's `q'[…]'`; `from` is at the delimiter. */
export function alternativeQuoteEnd(text: string, from: number): number {
  const opening = text.charAt(from);
  return endAfter(text, from + 1, `${pairs[opening] ?? opening}'`);
}

/** `from` is just after the comment's opening. */
export function blockCommentEnd(text: string, from: number, nested: boolean): number {
  if (!nested) return endAfter(text, from, "*/");
  let depth = 1;
  for (let at = from; at < text.length; at++) {
    if (text[at] === "*" && text[at + 1] === "/") {
      if (--depth === 0) return at + 2;
      at++;
    } else if (text[at] === "/" && text[at + 1] === "*") {
      depth++;
      at++;
    }
  }
  return -1;
}

/** The offset of the next line break, or the end of the text. */
export function lineEnd(text: string, from: number): number {
  let at = from;
  while (at < text.length && text[at] !== "\n" && text[at] !== "\r") at++;
  return at;
}

/** Only blanks stand between the last line break and `offset`. */
export function startsLine(text: string, offset: number): boolean {
  let at = offset - 1;
  while (text[at] === " " || text[at] === "\t") at--;
  return at < 0 || text[at] === "\n" || text[at] === "\r";
}
