import type { Codec } from "../core/codec.js";
import type { Native } from "../core/definition.js";
import type { NativeType } from "./contract.js";

/** How a value travels. An encoded integer, float or boolean is a number, a bigint a `bigint`, and the rest text or bytes. */
export type Wire =
  | "integer"
  | "bigint"
  | "float"
  | "decimal"
  | "boolean"
  | "date"
  | "time"
  | "timestamp"
  | "instant"
  | "text"
  | "binary";

export interface OdbcCodec extends Codec {
  readonly wire: Wire;
}

/** A parameter or a column. */
export interface Typed {
  readonly type: Codec;
  readonly native?: Native;
}

export function wireOf(typed: Typed | undefined): Wire {
  return (typed?.type as Partial<OdbcCodec> | undefined)?.wire ?? "text";
}

export function nativeOf(typed: Typed | undefined): NativeType {
  return typed?.native ?? {};
}
