import type { SqlType } from "../../analysis/sql-type.js";

type Kind = Exclude<SqlType["kind"], "enum" | "set" | "array" | "composite" | "decimal">;

export const unknownType: SqlType = { kind: "unknown", name: "unknown" };

/**
 * The first match wins. Names that say more than their affinity come first, then the rules of
 * https://sqlite.org/datatype3.html#determination_of_column_affinity. A DECIMAL is stored as a float.
 */
const kinds: readonly (readonly [RegExp, Kind])[] = [
  [/^(?:any|unknown)?$/, "unknown"],
  [/^(?:bool|boolean|bit|(?:bit|tinyint) ?\( ?1 ?\))$/, "boolean"],
  [/\b(?:big ?int|int8|int64|bigserial)\b/, "bigint"],
  [/^(?:timestamptz|datetimeoffset|timestamp\b.* with time zone)\b/, "instant"],
  [/^(?:timestamp|datetime2?|smalldatetime)\b/, "timestamp"],
  [/^date$/, "date"],
  [/^time\b(?!.* with time zone)/, "time"],
  [/^jsonb?\b/, "json"],
  [/^(?:point|interval)\b/, "other"],
  [/int|^(?:small)?serial$/, "integer"],
  [/^n?char(?:acter)? ?(?:\(|$)/, "char"],
  [/char|clob|text/, "text"],
  [/blob|^(?:bytea|(?:var)?binary)\b/, "binary"],
  [/real|floa|doub|^(?:dec|decimal|decfloat|num|numeric|number)\b/, "float"],
];

/** Names that mean nothing to SQLite, but are no slip either. */
const familiar = /^(?:uuid|guid|string|xml|money|enum|point|interval)$/;

/** What a column declared with this type holds. */
export function declaredType(declared: string): SqlType {
  const text = declared.toLowerCase().replace(/\s+/g, " ").trim();
  const kind = kinds.find(([pattern]) => pattern.test(text))?.[1] ?? "other";
  if (kind === "unknown") return unknownType;
  const name = text.replace(/ ?\([^)]*\)/, "");
  return { kind, name, ...(/^(?:text|clob|blob)$/.test(name) && { large: true }) };
}

export function isFamiliar(type: SqlType): boolean {
  return type.kind !== "other" || familiar.test(type.name);
}

/** A cast knows only affinities, so `CAST('2019-03-04' AS DATE)` is the number 2019. */
export function castType(name: string): SqlType {
  const type = declaredType(name);
  if (type.kind === "boolean" || type.kind === "bigint") return type;
  if (/int/i.test(name)) return { kind: "integer", name: type.name };
  if (/char|clob|text/i.test(name)) return { kind: "text", name: type.name };
  if (/blob/i.test(name)) return type;
  return { kind: "float", name: type.kind === "float" ? type.name : "numeric" };
}
