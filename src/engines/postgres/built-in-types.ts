import type { ScalarKind } from "../../analysis/sql-type.js";

export interface BuiltInType {
  readonly kind: ScalarKind | "json";
  /** Other spellings that the server accepts. */
  readonly spellings?: readonly string[];
  readonly large?: true;
}

/** By `pg_type.typname`. A type that is not here is `other`. */
export const builtInTypes: ReadonlyMap<string, BuiltInType> = new Map<string, BuiltInType>([
  ["int2", { kind: "integer", spellings: ["smallint"] }],
  ["int4", { kind: "integer", spellings: ["integer", "int"] }],
  ["oid", { kind: "integer" }],
  ["int8", { kind: "bigint", spellings: ["bigint"] }],
  ["float4", { kind: "float", spellings: ["real"] }],
  ["float8", { kind: "float", spellings: ["double precision", "float"] }],
  ["numeric", { kind: "decimal", spellings: ["decimal"] }],
  ["bool", { kind: "boolean", spellings: ["boolean"] }],
  ["date", { kind: "date" }],
  ["time", { kind: "time", spellings: ["time without time zone"] }],
  ["timetz", { kind: "other", spellings: ["time with time zone"] }],
  ["timestamp", { kind: "timestamp", spellings: ["timestamp without time zone"] }],
  ["timestamptz", { kind: "instant", spellings: ["timestamp with time zone"] }],
  ["text", { kind: "text", large: true }],
  ["xml", { kind: "text", large: true }],
  ["varchar", { kind: "text", spellings: ["character varying"] }],
  ["bpchar", { kind: "char", spellings: ["character", "char"] }],
  ["char", { kind: "text" }],
  ["name", { kind: "text" }],
  ["uuid", { kind: "text" }],
  ["bytea", { kind: "binary", large: true }],
  ["varbit", { kind: "other", spellings: ["bit varying"] }],
  ["json", { kind: "json" }],
  ["jsonb", { kind: "json" }],
]);

/** OIDs of built-in types are the same on every server. */
export const oids = { text: 25, refcursor: 1790, record: 2249 } as const;
