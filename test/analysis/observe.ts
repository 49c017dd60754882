import { inspect } from "node:util";
import type { JsonShape, SqlType } from "../../src/analysis/sql-type.js";
import type { Argument } from "../../src/emit/signature.js";
import { QueryError } from "../../src/runtime/core/errors.js";
import type { Database } from "./database.js";
import type { Generated } from "./generate-functions.js";

export interface Observation {
  readonly query: Generated;
  /** On how many sets of data it ran without an error from the database. */
  runs: number;
  rows: number;
  /** The keys of the columns in which a NULL was seen. */
  readonly nulls: Set<string>;
  /** The first thing that contradicted its types. */
  fault?: string;
}

function hasShape(value: any, shape: JsonShape): boolean {
  if (shape.kind === "any") return true;
  if (value === null) return shape.nullable;
  const isObject = typeof value === "object" && !Array.isArray(value);
  switch (shape.kind) {
    case "union":
      return shape.members.some((member) => hasShape(value, member));
    case "enum":
      return shape.labels.includes(value);
    case "array":
      return Array.isArray(value) && value.every((element) => hasShape(element, shape.element));
    case "record":
      return isObject && Object.values(value).every((member) => hasShape(member, shape.value));
    case "object":
      return (
        isObject &&
        Object.keys(value).length === shape.fields.length &&
        shape.fields.every((field) => field.name in value && hasShape(value[field.name], field.shape))
      );
    default:
      return typeof value === shape.kind;
  }
}

const primitives: Partial<Record<SqlType["kind"], string>> = {
  integer: "number",
  float: "number",
  bigint: "bigint",
  boolean: "boolean",
  decimal: "string",
  text: "string",
  date: "string",
  timestamp: "string",
};

/** The codecs have refused whatever they cannot read; they do not look inside JSON. */
function hasType(value: unknown, type: SqlType, nullable: boolean): boolean {
  if (value === null && nullable) return true;
  if (type.kind === "json") return type.shape === undefined || hasShape(value, type.shape);
  if (type.kind !== "array")
    return value !== null && typeof value === (primitives[type.kind] ?? typeof value);
  return (
    Array.isArray(value) && value.every((element) => hasType(element, type.element, type.nullableElements))
  );
}

function sampleOf(type: SqlType, turn: number): unknown {
  if (type.kind === "array") return [sampleOf(type.element, turn)];
  if ("labels" in type) return type.labels[0];
  if (["integer", "bigint", "float", "decimal"].includes(type.kind)) return turn % 3;
  const samples: Partial<Record<SqlType["kind"], unknown>> = {
    boolean: turn % 2 === 0,
    json: turn % 2 === 0 ? { a: 1 } : [],
    date: "2020-01-02",
    time: "03:04:05",
    timestamp: "2020-01-02T03:04:05",
    instant: new Date(0),
    binary: new Uint8Array(turn % 2),
  };
  return samples[type.kind] ?? ["a", "", "1"][turn % 3];
}

function argumentFor({ type, nullable, list }: Argument, turn: number): unknown {
  if (list) return turn % 2 === 0 ? [] : [sampleOf(type, turn)];
  return nullable && turn % 2 === 0 ? null : sampleOf(type, turn);
}

async function runOnce(seen: Observation, turn: number): Promise<string | undefined> {
  const { parameters, rows: sets, statements } = seen.query.signature!;
  const params = Object.fromEntries(parameters.map((one, at) => [one.key, argumentFor(one, turn + at)]));
  let rows: Record<string, unknown>[];
  try {
    const result = await seen.query.call(params);
    rows = Array.isArray(result) ? result : [];
  } catch (error) {
    if (error instanceof QueryError && error.kind !== "connection") return undefined;
    // The runtime refuses to round an integer past 2^53, which text such as `hex(x)` can turn into.
    return /an integer that a number cannot keep|past which a number loses digits/.test(String(error))
      ? undefined
      : String(error);
  }
  seen.runs++;
  seen.rows += rows.length;
  if (statements[0]?.singleRow === true && rows.length !== 1)
    return `${rows.length} rows, where one is certain`;
  for (const row of rows) {
    for (const { key, type, nullable } of sets[0]?.fields ?? []) {
      if (row[key] === null) seen.nulls.add(key);
      if (!hasType(row[key], type, nullable))
        return `${key} is ${inspect(row[key])}, not ${JSON.stringify(type)}`;
    }
  }
  return undefined;
}

/** Calls each generated function on each set of data, with any value that its parameters accept. */
export async function observe(
  database: Database,
  queries: readonly Generated[],
  contents: readonly (readonly string[])[],
): Promise<Observation[]> {
  const all = queries.map((query): Observation => ({ query, runs: 0, rows: 0, nulls: new Set() }));
  for (const [turn, statements] of contents.entries()) {
    await database.run(["BEGIN", ...statements, "COMMIT"].join("; "));
    for (const seen of all) {
      if (seen.query.signature === undefined || seen.fault !== undefined) continue;
      const writes = /\b(?:INSERT|UPDATE|DELETE|REPLACE INTO)\b/.test(seen.query.sql);
      if (writes) await database.run("BEGIN");
      const fault = await runOnce(seen, turn);
      if (fault !== undefined) seen.fault = fault;
      if (writes) await database.run("ROLLBACK");
    }
  }
  return all;
}
