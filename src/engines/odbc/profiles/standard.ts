import type { NamedRule, Profile, TypeRule } from "./profile.js";

/** ODBC's own type codes. */
export const odbcTypes: Readonly<Record<number, NamedRule>> = {
  1: { name: "char", kind: "char" },
  2: { name: "numeric", kind: "decimal" },
  3: { name: "decimal", kind: "decimal" },
  4: { name: "integer", kind: "integer" },
  5: { name: "smallint", kind: "integer" },
  6: { name: "float", kind: "float" },
  7: { name: "real", kind: "float" },
  8: { name: "double", kind: "float" },
  // These three are ODBC 2's, which older drivers still give.
  9: { name: "date", kind: "date", code: 91 },
  10: { name: "time", kind: "time", code: 92 },
  11: { name: "timestamp", kind: "timestamp", code: 93 },
  12: { name: "varchar", kind: "text" },
  16: { name: "boolean", kind: "boolean", code: -7 },
  91: { name: "date", kind: "date" },
  92: { name: "time", kind: "time" },
  93: { name: "timestamp", kind: "timestamp" },
  [-1]: { name: "long varchar", kind: "text", large: true },
  [-2]: { name: "binary", kind: "binary" },
  [-3]: { name: "varbinary", kind: "binary" },
  [-4]: { name: "long varbinary", kind: "binary", large: true },
  [-5]: { name: "bigint", kind: "bigint" },
  [-6]: { name: "tinyint", kind: "integer" },
  [-7]: { name: "bit", kind: "boolean" },
  [-8]: { name: "nchar", kind: "char" },
  [-9]: { name: "nvarchar", kind: "text" },
  [-10]: { name: "long nvarchar", kind: "text", large: true },
  [-11]: { name: "guid", kind: "text" },
};

const spellings: Readonly<Record<string, number>> = {
  character: 1,
  dec: 3,
  int: 4,
  "double precision": 8,
  "character varying": 12,
  "char varying": 12,
  bool: 16,
  "time without time zone": 92,
  datetime: 93,
  "timestamp without time zone": 93,
  text: -1,
  clob: -1,
  "character large object": -1,
  xml: -1,
  "binary varying": -3,
  blob: -4,
  "binary large object": -4,
  "national character": -8,
  "national character varying": -9,
  nclob: -10,
  uuid: -11,
};

function ruleOf(code: number): TypeRule {
  return { code, kind: "other", ...odbcTypes[code] };
}

/** The names that a directive or a declaration may use on any database. */
export const standardTypes: ReadonlyMap<string, TypeRule> = new Map<string, TypeRule>([
  ...Object.entries(odbcTypes).map(([code, { name }]) => [name, ruleOf(Number(code))] as const),
  ...Object.entries(spellings).map(([name, code]) => [name, ruleOf(code)] as const),
  ["json", { kind: "json", large: true }],
  ["timestamp with time zone", { kind: "instant" }],
]);

/** Any database, by ODBC's own calls alone. */
export const standard: Profile = {
  name: "standard",
  dbms: /^/,
  dialect: "standard",
  tested: true,
  codes: {},
  types: {},
  typeNames: true,
  parameters: "not text",
  unnamed: /^\d*$|^\?(?:column\?)?$|[(']/,
  fromDual: "",
  casts: {
    integer: "INTEGER",
    bigint: "BIGINT",
    float: "DOUBLE PRECISION",
    boolean: "BOOLEAN",
    date: "DATE",
    time: "TIME",
    timestamp: "TIMESTAMP",
    text: "VARCHAR(4000)",
    char: "VARCHAR(4000)",
  },
  untypedStates: ["42610", "42P18"],
  queries: {},
};
