import type { Column, RawResult, Request } from "../../core/definition.js";
import { returned } from "../binding/codes.js";
import { SQLMoreResults, SQLRowCount } from "../binding/functions.js";
import { Memory } from "../binding/memory.js";
import { RowReader, type Reader } from "../binding/row-reader.js";
import type { ColumnDescription, Statement } from "../binding/statement.js";
import type { Form } from "../binding/value-forms.js";
import { BlockReader, blockWidths } from "./block-reader.js";
import { formOf } from "./column-forms.js";
import type { Interrupter } from "./interrupter.js";

let countMemory: Memory | undefined;

export function formsOf(
  { link }: Statement,
  described: readonly ColumnDescription[],
  columns: readonly Column[] | undefined,
): Form[] {
  return described.map((column, index) =>
    formOf(link, column, columns?.length === described.length ? columns[index] : undefined),
  );
}

export function readerOf(
  statement: Statement,
  described: readonly ColumnDescription[],
  columns: readonly Column[] | undefined,
): Reader {
  const forms = formsOf(statement, described, columns);
  const widths = blockWidths(statement.link, described, forms);
  return widths === undefined
    ? new RowReader(statement, forms)
    : new BlockReader(statement, described, forms, widths);
}

/** Negative where the driver does not know. */
function rowCountOf(statement: Statement): number {
  const memory = (countMemory ??= new Memory(8));
  return statement.attempt(SQLRowCount, memory) < 0 ? -1 : memory.long(0, statement.link.lengthBytes);
}

export interface Results {
  /** The results that have columns. */
  readonly sets: RawResult[];
  /** The row counts of the others. */
  readonly counts: number[];
}

/** Reads every result of a statement that has run. A later one may hold an error, and OUT values come after the last. */
export async function readResults(
  statement: Statement,
  expected: readonly (readonly Column[])[],
  interrupter: Interrupter,
  takeRows?: Request["takeRows"],
): Promise<Results> {
  const sets: RawResult[] = [];
  const counts: number[] = [];
  do {
    const described = statement.columns();
    if (described.length === 0) {
      counts.push(rowCountOf(statement));
      continue;
    }
    const reader = readerOf(statement, described, expected[sets.length]);
    const names = described.map(({ name }) => name);
    const rows: unknown[][] = [];
    let take = sets.length === 0 ? takeRows : undefined;
    let taken = 0;
    const between = (): void => {
      interrupter.throwIfStopped();
      if (take === undefined || rows.length === 0) return;
      if (take({ names, rows, rowCount: rows.length })) taken += rows.splice(0).length;
      else take = undefined;
    };
    if (reader instanceof BlockReader) await reader.readAll(rows, between);
    while (!reader.ended) {
      between();
      await reader.read(rows);
    }
    sets.push({ names, rows, rowCount: taken + rows.length });
  } while ((await statement.call(SQLMoreResults)) !== returned.noData);
  return { sets, counts };
}
