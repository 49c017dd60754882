import { allParts } from "../engines/describe/variants.js";
import type { Part } from "../syntax/query.js";
import { between, outlineOf } from "./outline.js";
import type { Signature } from "./signature.js";

/** An INSERT, cut around the one row of its VALUES. */
export interface BulkInsert {
  readonly head: readonly Part[];
  readonly row: readonly Part[];
  readonly tail: readonly Part[];
}

/** Undefined unless there is exactly one row, and it holds every parameter. */
export function bulkInsertOf({ query, options, statements }: Signature): BulkInsert | undefined {
  const parts = query.statements[0]?.parts ?? [];
  const outline = outlineOf(parts, options);
  const at = outline.findIndex(
    ({ text }, index) => /^VALUES?$/.test(text) && outline[index + 1]?.text === "(",
  );
  const [open, close, next] = outline.slice(at + 1);
  if (
    statements[0]?.kind !== "insert" ||
    at === -1 ||
    open === undefined ||
    close === undefined ||
    next?.text === ","
  )
    return undefined;
  const head = between(parts, undefined, open.start);
  const row = between(parts, open.start, close.end);
  const tail = between(parts, close.end, undefined);
  const fixed =
    [...head, ...tail].every(({ kind }) => kind === "text") &&
    allParts(row).every(({ kind }) => kind === "text" || kind === "marker");
  return fixed ? { head, row, tail } : undefined;
}
