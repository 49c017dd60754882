import type { Location } from "../diagnostic.js";
import { printable } from "./printable.js";

/** A source line as a terminal shows it, and the columns to underline. */
export interface Excerpt {
  readonly text: string;
  readonly indent: number;
  readonly width: number;
}

interface Cell {
  readonly text: string;
  readonly width: number;
}

const tab = "    ";
const maxWidth = 120;
const widthBeforeMark = 40;
const wide =
  /[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]|\p{Emoji_Presentation}|\ufe0f/u;
const zeroWidth = /^[\p{M}\p{Cf}]+$/u;

/** No more is measured than could be shown, since a line may be megabytes long. */
const measuredCharacters = maxWidth * 8;

function cellsOf(characters: readonly string[]): Cell[] {
  return Array.from(new Intl.Segmenter().segment(characters.join("")), ({ segment }) => {
    if (segment === "\t") return { text: tab, width: tab.length };
    const text = printable(segment);
    return { text, width: zeroWidth.test(text) ? 0 : wide.test(text) ? 2 : 1 };
  });
}

function widthOf(cells: readonly Cell[]): number {
  return cells.reduce((sum, cell) => sum + cell.width, 0);
}

/** The leading cells that fit, the last of them an ellipsis where some do not. */
function clip(cells: readonly Cell[], room: number): readonly Cell[] {
  if (widthOf(cells) <= room) return cells;
  let used = 1;
  return [...cells.filter((cell) => (used += cell.width) <= room), { text: "…", width: 1 }];
}

export function excerptOf({ excerpt, line, column, endLine, endColumn }: Location): Excerpt {
  const characters = Array.from(excerpt);
  const start = column - 1;
  const end = endLine === line ? Math.max(start, endColumn - 1) : characters.length;
  const before = cellsOf(characters.slice(Math.max(0, start - measuredCharacters), start));
  const marked = cellsOf(characters.slice(start, Math.min(end, start + measuredCharacters)));
  const after = cellsOf(characters.slice(end, end + measuredCharacters));

  const room = Math.max(widthBeforeMark, maxWidth - widthOf(marked) - widthOf(after));
  const head = clip(before.toReversed(), room).toReversed();
  const tail = clip([...marked, ...after], maxWidth - widthOf(head));
  return {
    text: [...head, ...tail].map((cell) => cell.text).join(""),
    indent: widthOf(head),
    width: Math.max(1, Math.min(widthOf(marked), widthOf(tail))),
  };
}
