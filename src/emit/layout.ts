import CodeBlockWriter from "code-block-writer";

/** Code laid out over lines: an expression, an array, or an object, perhaps as the argument of a call. */
export type Layout =
  | string
  | { readonly items: readonly Layout[] }
  | { readonly callee?: string; readonly properties: readonly Property[] };

/** A property without a value is left out. */
export type Property = readonly [key: string, value: Layout | undefined | false];

export const lineWidth = 100;

export function createWriter(): CodeBlockWriter {
  return new CodeBlockWriter({ indentNumberOfSpaces: 2, newLine: "\n" });
}

/** The writer would indent the lines of a SQL text along with the code, so this lays values out by itself. */
export function layOut(layout: Layout, indent = ""): string {
  if (typeof layout === "string") return layout;
  const inner = `${indent}  `;
  const block = (lines: readonly string[]): string =>
    `\n${lines.map((line) => `${inner}${line},\n`).join("")}${indent}`;
  if ("items" in layout) {
    const items = layout.items.map((item) => layOut(item, inner));
    const oneLine = items.join(", ");
    return items.length <= 1 && oneLine.length < lineWidth - 20 && !oneLine.includes("\n")
      ? `[${oneLine}]`
      : `[${block(items)}]`;
  }
  const lines = layout.properties.flatMap(([key, value]) =>
    value === undefined || value === false ? [] : [`${key}: ${layOut(value, inner)}`],
  );
  return layout.callee === undefined ? `{${block(lines)}}` : `${layout.callee}({${block(lines)}})`;
}
