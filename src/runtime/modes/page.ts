import { argument, bind } from "../core/bind.js";
import type { CallOptions, Definition, RawResult, Request } from "../core/definition.js";
import { ParameterError } from "../core/errors.js";
import type { Outcome, Query, Timing } from "../core/query.js";
import { readExactlyOneValue, readMany, type Readable } from "./fetch.js";

export interface Page<Row> {
  rows: Row[];
  /** The number of rows on all pages. */
  total: number;
  pageCount: number;
}

function positiveInteger(query: string, params: object, key: string): number {
  const value = argument(params, key);
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= 1) return value;
  throw new ParameterError(query, key, value === undefined ? "is missing" : "must be a whole number from 1");
}

/** The total comes from a statement of its own, so that it is right also past the last page. */
export function page<T, Db, When extends Timing>(
  db: Db,
  query: Query<Db, When> & { readonly count: Definition & Readable },
  params: object,
  options: CallOptions | undefined,
): Outcome<When, T> {
  const pageSize = (): number => positiveInteger(query.name, params, "pageSize");
  const plan = (): Request[] => {
    const skipped = Math.min(
      (positiveInteger(query.name, params, "page") - 1) * pageSize(),
      Number.MAX_SAFE_INTEGER,
    );
    // The marker of `page` stands after OFFSET. The caller's object may keep its arguments on a prototype.
    const withOffset = Object.create(params, { page: { value: skipped } }) as object;
    return [bind(query, withOffset), bind(query.count, params)];
  };
  const read = ([rows, count]: readonly RawResult[]): T => {
    const total = readExactlyOneValue(query.count, count as RawResult) as number;
    const result: Page<unknown> = {
      rows: readMany(query, rows as RawResult),
      total,
      pageCount: Math.ceil(total / pageSize()),
    };
    return result as T;
  };
  return query.runner.runAll(db, query.name, plan, read, options);
}

/** For a database without a paging clause: every row is fetched and counted, and only the page's are kept. */
export async function scannedPage<T, Db>(
  db: Db,
  query: Query<Db, "async">,
  params: object,
  options: CallOptions | undefined,
): Promise<T> {
  const pageSize = positiveInteger(query.name, params, "pageSize");
  const start = (positiveInteger(query.name, params, "page") - 1) * pageSize;
  let total = 0;
  const read = (_: unknown, part: RawResult): unknown[] => {
    const inPage = part.rows.slice(Math.max(0, start - total), Math.max(0, start + pageSize - total));
    const kept = readMany(query, { ...part, rows: inPage });
    total += part.rows.length;
    return kept;
  };
  read.rowByRow = true as const;
  const rows = await query.runner.run(db, query, params, read, options);
  const result: Page<unknown> = { rows, total, pageCount: Math.ceil(total / pageSize) };
  return result as T;
}
