/** The types that every dialect has a name for. */
export type TypeKey =
  | "integer"
  | "bigint"
  | "decimal"
  | "float"
  | "boolean"
  | "text"
  | "binary"
  | "date"
  | "time"
  | "timestamp"
  | "instant"
  | "interval"
  | "json";

export type Result =
  | TypeKey
  /** That of the first argument, of the last, or the one that holds them all. */
  | "first"
  | "last"
  | "merged"
  /** That of the first argument if it is a number, else a float. */
  | "number"
  /** Text, or binary if the first argument is. */
  | "string"
  | "sum"
  | "average"
  /** An integer that fits a number, whatever its SQL type. */
  | "small"
  | "truth"
  | "text[]"
  /** An array of the first argument, or an element of it. */
  | "array"
  | "element"
  | "unknown";

/** When a function gives NULL. For an aggregate, "strict" means "when no row has all its arguments". */
export type Nulls =
  | "never"
  /** Exactly when some argument is NULL. */
  | "strict"
  /** Exactly when the first argument is. */
  | "first"
  /** Exactly when all arguments are. */
  | "all"
  /** When the first argument is, and perhaps when another is. */
  | "leading"
  /** Perhaps when some argument is, and never otherwise. */
  | "lax"
  /** When some argument is, and perhaps otherwise. */
  | "partial"
  /** When the first argument is, and perhaps otherwise. */
  | "unsure"
  /** Like "strict" if the first argument is a date or a time, else like "partial". */
  | "calendar"
  /** Like "strict" if all arguments are numbers, else like "partial". */
  | "numeric"
  /** Like "strict" if the later arguments are modest, non-empty constants, else like "unsure". */
  | "sized"
  /** Never for the current time or a valid constant; otherwise like "partial". */
  | "moment"
  /** An aggregate: exactly when there are no rows. */
  | "empty"
  | "maybe";

export interface Signature {
  readonly nulls: Nulls;
  readonly result: Result;
  /** The last stands for any further ones. `same` is the type of the other such arguments. */
  readonly parameters: readonly (TypeKey | "same" | undefined)[];
}

export type Signatures = ReadonlyMap<string, Signature>;

const parameterLetters: Readonly<Record<string, TypeKey | "same">> = {
  t: "text",
  i: "integer",
  f: "float",
  b: "binary",
  d: "date",
  m: "timestamp",
  j: "json",
  l: "boolean",
  x: "same",
};

/** Each group lists functions as `substr:tii`, with a letter for each parameter, or `_` for any type. */
export type Group = readonly [nulls: Nulls, result: Result, functions: string];

/** A later group overrides an earlier one. */
export function signatures(...groups: readonly Group[]): Signatures {
  const table = new Map<string, Signature>();
  for (const [nulls, result, functions] of groups) {
    for (const entry of functions.trim().split(/\s+/)) {
      const [name = "", letters = ""] = entry.split(":");
      table.set(name, { nulls, result, parameters: [...letters].map((letter) => parameterLetters[letter]) });
    }
  }
  return table;
}
