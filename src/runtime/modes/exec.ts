import type { RawResult } from "../core/definition.js";
import { ResultError } from "../core/errors.js";
import { fetcher, type Fetch, type Readable } from "./fetch.js";

export interface Inserting {
  /** On an INSERT where the engine reports the id it made: the type to give it. */
  readonly insertId?: "bigint" | "number" | "string";
}

function readInsertId(
  { name, insertId }: Readable & Inserting,
  { lastInsertId }: RawResult,
): bigint | number | string {
  if (lastInsertId === undefined) throw new ResultError(name, "value", "the database reported no insert id");
  if (insertId === "string") return String(lastInsertId);
  if (insertId !== "number") return lastInsertId;
  if (Number.isSafeInteger(Number(lastInsertId))) return Number(lastInsertId);
  throw new ResultError(name, "value", "the insert id is past 2^53, so a number would lose digits");
}

export function readExec(query: Readable & Inserting, result: RawResult): object {
  const { rowCount } = result;
  return query.insertId === undefined
    ? { rowCount }
    : { rowCount, lastInsertId: readInsertId(query, result) };
}

export const exec: Fetch = fetcher(readExec);
export const execRows: Fetch = fetcher((_, result) => result.rowCount);
export const execLastId: Fetch = fetcher(readInsertId);
