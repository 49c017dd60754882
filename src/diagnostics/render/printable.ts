// Controls drive the terminal, and the marks of text direction reorder what it shows.
const unprintable = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const controlPictures = 0x2400;

/** Users' text as one harmless line, with one character in place of each that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(unprintable, (character) => {
    if (character === "\t") return " ";
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(controlPictures + code) : "\ufffd";
  });
}
