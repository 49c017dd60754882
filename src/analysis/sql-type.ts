import type { Json } from "../runtime/core/json.js";

/** Kinds are named for how a value arrives, so `count()` is an `integer` though its SQL type is BIGINT. */
export type ScalarKind =
  | "integer"
  | "float"
  | "bigint"
  | "decimal"
  | "boolean"
  | "date"
  | "time"
  | "timestamp"
  /** TIMESTAMP WITH TIME ZONE. */
  | "instant"
  | "text"
  /** Fixed-width text, which an option trims. */
  | "char"
  | "binary"
  /** Anything else, as its text. */
  | "other"
  /** SQLite cannot say. */
  | "unknown";

interface TypeBase {
  /** The engine's own name, without a length: `int4`, `varchar`, `mood`, `int4[]`. */
  readonly name: string;
  /** Further names that an override may use: a qualified name, a standard spelling, the base of a domain. */
  readonly aliases?: readonly string[];
  /** Text or binary without a small bound: TEXT, BYTEA, CLOB, BLOB. */
  readonly large?: true;
  /** Facts for the engine's own runtime, copied into the generated definition. Nothing that varies between servers. */
  readonly native?: Readonly<Record<string, Json>>;
}

export interface ScalarType extends TypeBase {
  readonly kind: ScalarKind;
}

/** `set` is MySQL's SET: any number of the labels. */
export interface EnumType extends TypeBase {
  readonly kind: "enum" | "set";
  readonly labels: readonly string[];
}

export interface ArrayType extends TypeBase {
  readonly kind: "array";
  readonly element: SqlType;
  readonly nullableElements: boolean;
  /** Where it is not a comma. */
  readonly delimiter?: string;
}

export interface CompositeType extends TypeBase {
  readonly kind: "composite";
  readonly fields: readonly TypedName[];
}

export interface JsonType extends TypeBase {
  readonly kind: "json";
  /** Known where the query builds the value. */
  readonly shape?: JsonShape;
}

/** Plain data: types are stored in the snapshot. */
export type SqlType = ScalarType | EnumType | ArrayType | CompositeType | JsonType;

export interface TypedName {
  readonly name: string;
  readonly type: SqlType;
  readonly nullable: boolean;
}

/** A JSON value as `JSON.parse` gives it: a date is a string, a DECIMAL a number, and keys are the query's own. */
export type JsonShape = { readonly nullable: boolean } & (
  | { readonly kind: "any" | "string" | "number" | "boolean" }
  | { readonly kind: "enum"; readonly labels: readonly string[] }
  | { readonly kind: "array"; readonly element: JsonShape }
  /** An object whose keys are data, as from `json_object_agg`. */
  | { readonly kind: "record"; readonly value: JsonShape }
  | {
      readonly kind: "object";
      readonly fields: readonly { readonly name: string; readonly shape: JsonShape }[];
    }
  | { readonly kind: "union"; readonly members: readonly JsonShape[] }
);

/** The table column that a result column is, or that a parameter is stored to or compared with. */
export interface ColumnOrigin {
  readonly schema?: string;
  readonly table: string;
  readonly column: string;
}
