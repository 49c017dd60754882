import { host } from "../../core/host.js";
import type { Result, Statement } from "../library.js";
import type { Pending, Rows, Sql } from "./sql.js";

/** The server infers a parameter of type `unknown` as it does an untyped one, and no serializer claims it. */
const unknownType = 705;
const noParser = (): null => null;
const copiesWithClient = /^\s*COPY\b[^]*\b(?:STDIN|STDOUT)\b/i;

export function isVersion3(query: Pending): boolean {
  return query.parsers === undefined;
}

/** A query whose values pass no serializer, parser or transform. It is sent once it is awaited. */
export function toQuery(sql: Sql, statement: Statement): Pending {
  // postgres.js would hand back a stream, and hold the connection until that ends.
  if (copiesWithClient.test(statement.sql))
    throw new Error(
      "a generated function has no data to send or receive; use postgres.js's own COPY streams",
    );
  const values = statement.values.map((value) => sql.typed(value, unknownType));
  const query = sql.unsafe(statement.sql, values, { prepare: statement.prepare, simple: false });
  return query.parsers?.(noParser).transform?.(false).values() ?? query.raw();
}

function asText(rows: Rows): unknown[][] {
  const decoder = new host.TextDecoder("utf-8", { fatal: false, ignoreBOM: true });
  const isRaw = (value: unknown): boolean => value === null || value instanceof Uint8Array;
  return rows.map((row) => {
    if (!Array.isArray(row) || !row.every(isRaw))
      throw new Error("postgres.js 3 cannot set `transform.row` aside; remove it, or upgrade to version 4");
    return row.map((value: Uint8Array | null) => value && decoder.decode(value));
  });
}

const letters = (name: string): string => name.replace(/[_-]/g, "").toLowerCase();

/** Version 3 keeps only the name that `transform.column` made, such as `ownerId` for `owner_id`. */
function untransformed(names: readonly string[], { columns = [] }: Statement): string[] {
  return names.map((name, at) => {
    const expected = columns[at]?.name ?? name;
    const isAnother = columns.some((column) => column.name === name);
    return !isAnother && letters(expected) === letters(name) ? expected : name;
  });
}

export function toResult(statement: Statement, query: Pending, rows: Rows): Result {
  const names = rows.columns?.map(({ name }) => name) ?? [];
  const result = {
    names,
    rows: rows as readonly unknown[][],
    rowCount: rows.count ?? rows.length,
    command: rows.command ?? "",
  };
  return isVersion3(query)
    ? { ...result, names: untransformed(names, statement), rows: asText(rows) }
    : result;
}
