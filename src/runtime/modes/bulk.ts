import { argument, bind, encodeValue } from "../core/bind.js";
import type { Bound, CallOptions, Definition, Parameter, RawResult, Request } from "../core/definition.js";
import type { Outcome, Query, Timing } from "../core/query.js";
import { hasStreams } from "../core/streamed-value.js";
import type { Fragment } from "../dynamic/template.js";
import { checkItems, forItem } from "./batch.js";
import { readMany } from "./fetch.js";

/** Under the smallest packet limit in use, MySQL's 4 MB, even at three bytes a character. */
const maxLength = 1_000_000;

interface Chunk {
  readonly items: readonly object[];
  readonly start: number;
  readonly size: number;
}

/** The row of a VALUES clause, written once for each item of a chunk. */
export function eachRow(row: Fragment): Fragment {
  return {
    fixed: row.fixed === true,
    write(draft, chunk): void {
      const { items, start, size } = chunk as Chunk;
      for (let index = start; index < start + size; index++) {
        if (index > start) draft.sql += ", ";
        draft.written.clear();
        forItem(index, () => {
          row.write(draft, items[index] as object);
        });
      }
    },
    toString: (): string => row.toString(),
  };
}

function lengthOf({ sql, values }: Request): number {
  let length = sql.length;
  for (const value of values)
    length += typeof value === "string" || value instanceof Uint8Array ? value.length : 8;
  return length;
}

/** The values of a chunk, for the statement that was written for an earlier one of its size. */
function rebind(definition: Definition, { sql, parameters }: Bound, { items, start, size }: Chunk): Request {
  const perRow = parameters.length / size;
  const values: unknown[] = [];
  for (let index = start; index < start + size; index++) {
    forItem(index, () => {
      for (let at = 0; at < perRow; at++) {
        const parameter = parameters[at] as Parameter;
        values.push(encodeValue(definition.name, parameter, argument(items[index], parameter.key)));
      }
    });
  }
  return { definition, sql, values, parameters };
}

function bindChunk(query: Definition, chunk: Chunk, sameSize?: Bound): Request {
  const request = sameSize === undefined ? bind(query, chunk) : rebind(query, sameSize, chunk);
  // A stream can be read only once.
  if (chunk.size === 1 || hasStreams(request)) return request;
  const size = chunk.size / 2;
  const starts = [chunk.start, chunk.start + size];
  return { ...request, halves: () => starts.map((start) => bindChunk(query, { ...chunk, start, size })) };
}

/** Chunks come in powers of two, so that a few prepared statements serve every length. */
function chunked<Db>(query: Query<Db, Timing> & Chunking, items: readonly object[]): Request[] {
  const requests: Request[] = [];
  const isFixed = typeof query.sql !== "string" && "fixed" in query.sql && query.sql.fixed === true;
  const bySize = new Map<number, Bound>();
  let most = query.maxRows;
  for (let start = 0; start < items.length;) {
    const size = 2 ** Math.floor(Math.log2(Math.min(most, items.length - start)));
    const request = bindChunk(query, { items, start, size }, bySize.get(size));
    if (isFixed) bySize.set(size, request);
    const length = lengthOf(request);
    if (size > 1 && length > maxLength) {
      most = size / 2;
      continue;
    }
    if (length * 2 < maxLength) most = Math.min(most * 2, query.maxRows);
    requests.push(request);
    start += size;
  }
  return requests;
}

interface Chunking {
  /** How many rows fit the engine's limits on one statement. */
  readonly maxRows: number;
}

export function bulk<T, Db, When extends Timing>(
  db: Db,
  query: Query<Db, When> & Chunking,
  items: readonly object[],
  options: CallOptions | undefined,
): Outcome<When, T> {
  const read = (results: readonly RawResult[]): T => {
    if (query.columns.length > 0) return results.flatMap((result) => readMany(query, result)) as T;
    return { rowCount: results.reduce((sum, result) => sum + result.rowCount, 0) } as T;
  };
  return query.runner.runAll(
    db,
    query.name,
    () => chunked(query, checkItems(query.name, items)),
    read,
    options,
  );
}
