import { ResultError } from "../core/errors.js";
import type { CallResult } from "./call.js";

export interface RowsForm {
  /** One row or none, rather than an array. */
  readonly single?: boolean;
  readonly required?: boolean;
  /** The only column, rather than the row. */
  readonly scalar?: boolean;
}

/** A call under a mode for rows: they are those of its only result set, or else its OUT values are the row. */
export function rowsOfCall({
  single,
  required,
  scalar,
}: RowsForm): (query: string, result: CallResult) => unknown {
  return (query, { out, sets: [rows = [out]] }) => {
    if (required === true && rows.length === 0)
      throw new ResultError(query, "noRows", "expected a row but got none");
    if (single === true && rows.length > 1)
      throw new ResultError(query, "tooManyRows", `expected one row but got ${String(rows.length)}`);
    const items = scalar === true ? rows.map((row): unknown => Object.values(row as object)[0]) : rows;
    return single === true ? (items[0] ?? null) : items;
  };
}
