import type { ScalarKind, SqlType } from "../../analysis/sql-type.js";
import { dialects } from "../../syntax/dialect.js";
import { unquoteString } from "../../syntax/lexer.js";
import { tokensOf } from "../routines/tokens.js";

const namesByKind: Readonly<Partial<Record<ScalarKind | "json", string>>> = {
  integer: "tinyint smallint mediumint int year",
  bigint: "bigint",
  decimal: "decimal",
  float: "float double",
  boolean: "boolean",
  date: "date",
  time: "time",
  // A TIMESTAMP is read and written in the session's time zone, and never says which that is.
  timestamp: "datetime timestamp",
  char: "char",
  text: "varchar tinytext text mediumtext longtext uuid inet4 inet6",
  // A geometry is its SRID followed by its well-known binary.
  binary: `binary varbinary tinyblob blob mediumblob longblob vector geometry point linestring polygon
    multipoint multilinestring multipolygon geometrycollection`,
  json: "json",
};

const kinds = new Map(
  Object.entries(namesByKind).flatMap(([kind, names]) =>
    names.split(/\s+/).map((name) => [name, kind as ScalarKind | "json"] as const),
  ),
);

/** Other spellings, those of CAST and of `sql_mode=ORACLE` among them. */
const synonyms: Readonly<Record<string, string>> = {
  tinyint: "int1",
  smallint: "int2",
  mediumint: "int3|middleint",
  int: "integer|int4|pls_integer",
  bigint: "int8|serial|signed|signed int|signed integer|unsigned|unsigned int|unsigned integer",
  decimal: "dec|numeric|fixed|number",
  float: "float4",
  double: "double precision|real|float8",
  boolean: "bool",
  char: "character|nchar|national char|national character",
  varchar: "varchar2|nvarchar|character varying|char varying|national varchar",
  mediumtext: "long|long varchar",
  longtext: "clob",
  varbinary: "raw",
  mediumblob: "long varbinary",
  geometrycollection: "geomcollection",
};

const canonicalNames = new Map(
  Object.entries(synonyms).flatMap(([name, others]) => others.split("|").map((other) => [other, name])),
);

const standardNames: Readonly<Record<string, string>> = {
  int: "integer",
  decimal: "numeric",
  boolean: "tinyint(1)",
};

const typePattern =
  /^([a-z]\w*(?: (?:precision|varying|(?:var)?char(?:acter)?(?! set)|varbinary|int|integer)\b)?) ?(?:\( ?(\d+)(?: ?, ?(\d+)| char| byte)? ?\))?((?: ?(?:unsigned|signed|zerofill|binary|ascii|unicode|compressed(?:=\w+)?|(?:character set|charset|collate) \w+))*)$/;

/** BIT(n) is a number wherever it is compared or computed with, so it arrives as one. */
function bitType(width: number): SqlType {
  return { kind: width === 1 ? "boolean" : width <= 32 ? "integer" : "bigint", name: "bit" };
}

/** The type with this name, as `information_schema` spells it; `size` is the first number in its brackets. */
export function namedType(name: string, size?: number, unsigned = false): SqlType | undefined {
  if (name === "bit") return bitType(size ?? 1);
  if (name === "tinyint" && size === 1) return namedType("boolean");
  const kind = kinds.get(name);
  if (kind === undefined) return undefined;
  const aliases = [standardNames[name] ?? [], unsigned ? `${name} unsigned` : []].flat();
  return {
    kind,
    name,
    ...(aliases.length > 0 && { aliases }),
    ...(/^(?:medium|long)?(?:text|blob)$/.test(name) && { large: true }),
    ...(name === "float" && { native: { single: true } }),
  };
}

function labelledType(text: string, kind: "enum" | "set"): SqlType | undefined {
  const strings = tokensOf(text, dialects.mysql).filter((token) => token.kind === "string");
  const labels = strings.map((token) => unquoteString(token, dialects.mysql));
  return labels.length === 0 ? undefined : { kind, name: kind, labels };
}

/** Reads a type as a directive, a cast or the catalog writes it; undefined for one that does not exist. */
export function readType(text: string): SqlType | undefined {
  const labelled = /^\s*(enum|set)\s*\(/i.exec(text)?.[1]?.toLowerCase();
  if (labelled === "enum" || labelled === "set") return labelledType(text, labelled);
  const plain = text
    .toLowerCase()
    .replace(/\/\*.*?\*\/|^\s*\w+_schema\./g, " ")
    .replace(/\s+/g, " ");
  const [, written = "", digits, scale, attributes = ""] = typePattern.exec(plain.trim()) ?? [];
  const size = digits === undefined ? undefined : Number(digits);
  const name = canonicalNames.get(written) ?? written;
  if (name === "float" && scale === undefined && size !== undefined && size > 24) return namedType("double");
  const type = namedType(name, size, `${written}${attributes}`.includes("unsigned"));
  const isText = type?.kind === "text" || type?.kind === "char";
  return isText && /set binary/.test(attributes) ? namedType(type.large ? "blob" : "varbinary") : type;
}

/** A type that the server itself reported: one that is not known here arrives as its text. */
export function catalogType(text: string): SqlType {
  return readType(text) ?? { kind: "other", name: /^\w*/.exec(text)?.[0].toLowerCase() ?? "" };
}
