/** A decoded file. `text` has LF line ends and no byte-order mark. */
export interface SourceFile {
  /** Relative to the project's root, with forward slashes. */
  readonly path: string;
  readonly text: string;
}

/** UTF-16 offsets into a text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Counted from 1. A column counts code points, so an emoji is one. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStartsBySource = new WeakMap<SourceFile, number[]>();

function lineStarts(source: SourceFile): readonly number[] {
  let starts = lineStartsBySource.get(source);
  if (starts === undefined) {
    starts = [0];
    for (let at = source.text.indexOf("\n"); at !== -1; at = source.text.indexOf("\n", at + 1)) {
      starts.push(at + 1);
    }
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

export function positionAt(source: SourceFile, offset: number): Position {
  const starts = lineStarts(source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: Array.from(source.text.slice(starts[low], offset)).length + 1 };
}

export function lineText(source: SourceFile, line: number): string {
  const starts = lineStarts(source);
  const next = starts[line];
  return source.text.slice(starts[line - 1], next === undefined ? undefined : next - 1);
}
