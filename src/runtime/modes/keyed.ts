import type { Column, RawResult } from "../core/definition.js";
import { ResultError } from "../core/errors.js";
import { checkShape, readValue } from "../core/rows.js";
import { fetcher, readMany, type Fetch, type Readable } from "./fetch.js";

interface Keyed {
  /** Positions among the columns. Without a value column, the value is the row. */
  readonly keyColumn: number;
  readonly valueColumn?: number;
}

function readEntries(query: Readable & Keyed, result: RawResult): (readonly [unknown, unknown])[] {
  const { name, columns, keyColumn, valueColumn } = query;
  checkShape(name, columns, result.names);
  const cells = (at: number): unknown[] =>
    result.rows.map((row) => readValue(name, columns[at] as Column, row[at]));
  const values = valueColumn === undefined ? readMany(query, result) : cells(valueColumn);
  return cells(keyColumn).map((key, index) => [key, values[index]]);
}

export const keyed: Fetch = fetcher<Keyed>((query, result) => {
  const map = new Map(readEntries(query, result));
  if (map.size === result.rows.length) return map;
  const key = query.columns[query.keyColumn]?.key ?? "";
  throw new ResultError(
    query.name,
    "duplicateKey",
    `two rows have the same "${key}"; use \`:grouped\` to keep both`,
  );
});

export const grouped: Fetch = fetcher<Keyed>((query, result) => {
  const groups = new Map<unknown, unknown[]>();
  for (const [key, value] of readEntries(query, result)) {
    const group = groups.get(key);
    if (group === undefined) groups.set(key, [value]);
    else group.push(value);
  }
  return groups;
});
