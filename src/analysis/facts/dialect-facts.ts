import type { DialectName } from "../../syntax/dialect-name.js";
import { typesNamed, type Facts, type JsonForm, type SpecialForm, type TableColumn } from "./facts.js";
import { mysqlAggregates, mysqlFunctions } from "./mysql-functions.js";
import * as odbc from "./odbc-functions.js";
import { postgresAggregates, postgresFunctions, postgresSetFunctions } from "./postgres-functions.js";
import { signatures, type Group } from "./signature.js";
import { sqliteAggregates, sqliteFunctions } from "./sqlite-functions.js";

function forms<Form extends string>(names: Partial<Record<Form, string>>): ReadonlyMap<string, Form> {
  const entries = Object.entries(names) as [Form, string][];
  return new Map(entries.flatMap(([form, list]) => list.split(" ").map((name) => [name, form] as const)));
}

function specialForms(names: Partial<Record<SpecialForm, string>>): Facts["specialForms"] {
  return forms<SpecialForm>({ coalesce: "coalesce", nullif: "nullif", mod: "mod", ...names });
}

/** A space in an operator is written `_`, and `prefix` marks one that means something else with one operand. */
const standardOperators: readonly Group[] = [
  ["strict", "truth", "like:t ilike:t similar_to:t regexp:t rlike:t glob:t"],
  ["strict", "first", "&:i |:i ^:i ~:i <<:i >>:i"],
];

const standard: Facts = {
  types: typesNamed({}),
  truth: "boolean",
  fraction: "decimal",
  integerArithmetic: "same",
  integerDivision: "same",
  integerSum: "bigint",
  dynamicTypes: false,
  exactNames: false,
  // The engine is not known, so it is taken to be a lenient one.
  divisionByZeroIsNull: true,
  emptyStringIsNull: false,
  zeroDates: true,
  comparesJsonUnquoted: false,
  losesConstantsInFrames: false,
  cachesPaddedConstants: false,
  losesCountsInRollup: false,
  infiniteDates: false,
  bareColumns: true,
  aliases: "hidden",
  totalOfNothing: true,
  richValues: false,
  inheritsNames: false,
  joinedColumns: "first",
  viewsUseOwnSchema: true,
  pipes: "or",
  jsonNesting: "direct",
  emptyJsonAggregates: false,
  functions: odbc.genericFunctions,
  aggregates: odbc.genericAggregates,
  setFunctions: signatures(),
  operators: signatures(...standardOperators),
  tableFunctions: new Map(),
  specialForms: specialForms({}),
  jsonForms: new Map(),
};

const strict: Facts = {
  ...standard,
  divisionByZeroIsNull: false,
  zeroDates: false,
  bareColumns: false,
  pipes: "strict",
};

const pairs = (value: TableColumn): readonly TableColumn[] => [["key", "text", false], value];

const postgres: Facts = {
  ...strict,
  types: typesNamed({
    integer: "int4",
    bigint: "int8",
    decimal: "numeric",
    float: "float8",
    boolean: "bool",
    text: "text",
    binary: "bytea",
    instant: "timestamptz",
    json: "jsonb",
  }),
  exactNames: true,
  infiniteDates: true,
  richValues: true,
  inheritsNames: true,
  viewsUseOwnSchema: false,
  jsonNesting: "always",
  functions: postgresFunctions,
  aggregates: postgresAggregates,
  setFunctions: postgresSetFunctions,
  operators: signatures(
    ...standardOperators,
    ["strict", "truth", "~:t ~*:t !~:t !~*:t ~~:t ~~*:t !~~:t !~~*:t ^@:t @>:x <@:x &&:x ?:_t ?| ?& -|-:x"],
    ["strict", "unknown", "prefix~ prefix@ << >> at_time_zone:_t #-"],
    ["strict", "float", "^:f |/:f ||/:f"],
    ["partial", "truth", "@@ @?"],
    ["partial", "json", "->:jt #>"],
    ["partial", "text", "->>:jt #>>"],
  ),
  tableFunctions: new Map([
    ["json_each", pairs(["value", "json", false])],
    ["jsonb_each", pairs(["value", "json", false])],
    ["json_each_text", pairs(["value", "text", true])],
    ["jsonb_each_text", pairs(["value", "text", true])],
    ["json_array_elements", [["value", "json", false]]],
    ["jsonb_array_elements", [["value", "json", false]]],
    ["json_array_elements_text", [["value", "text", true]]],
    ["jsonb_array_elements_text", [["value", "text", true]]],
  ]),
  jsonForms: forms<JsonForm>({
    object: "json_build_object jsonb_build_object",
    array: "json_build_array jsonb_build_array",
    value: "to_json to_jsonb row_to_json array_to_json",
    arrayAggregate: "json_agg jsonb_agg",
    objectAggregate: "json_object_agg jsonb_object_agg",
  }),
};

const mysql: Facts = {
  ...standard,
  comparesJsonUnquoted: true,
  losesConstantsInFrames: true,
  cachesPaddedConstants: true,
  losesCountsInRollup: true,
  types: typesNamed({ integer: "int", timestamp: "datetime" }),
  truth: "integer",
  integerArithmetic: "bigint",
  integerDivision: "decimal",
  integerSum: "decimal",
  aliases: "preferred",
  totalOfNothing: false,
  joinedColumns: "outerFirst",
  jsonNesting: "declared",
  functions: mysqlFunctions,
  aggregates: mysqlAggregates,
  operators: signatures(
    ...standardOperators,
    ["strict", "bigint", "&:i |:i ^:i ~:i <<:i >>:i"],
    ["strict", "truth", "xor:l sounds_like:t"],
    ["maybe", "float", "match:t"],
    ["partial", "json", "->:jt"],
    ["partial", "text", "->>:jt"],
  ),
  specialForms: specialForms({ coalesce: "coalesce ifnull nvl", if: "if", nvl2: "nvl2", isNull: "isnull" }),
  jsonForms: forms<JsonForm>({
    object: "json_object",
    array: "json_array",
    arrayAggregate: "json_arrayagg",
    objectAggregate: "json_objectagg",
  }),
};

const jsonWalk: readonly TableColumn[] = [
  ["key", undefined, true],
  ["value", undefined, true],
  ["type", "text", false],
  ["atom", undefined, true],
  ["id", "integer", false],
  ["parent", "integer", true],
  ["fullkey", "text", false],
  ["path", "text", false],
];

const sqlite: Facts = {
  ...standard,
  types: typesNamed({ float: "real", text: "text", binary: "blob" }),
  truth: "integer",
  fraction: "float",
  integerSum: "same",
  dynamicTypes: true,
  zeroDates: false,
  aliases: "fallback",
  joinedColumns: "inPlace",
  viewsUseOwnSchema: false,
  pipes: "strict",
  emptyJsonAggregates: true,
  functions: sqliteFunctions,
  aggregates: sqliteAggregates,
  operators: signatures(
    ...standardOperators,
    ["strict", "integer", "&:i |:i ~:i <<:i >>:i"],
    // The application defines these.
    ["maybe", "truth", "regexp:t match:t"],
    ["partial", "json", "->:jt"],
    ["partial", "unknown", "->>:jt"],
  ),
  tableFunctions: new Map([
    ["json_each", jsonWalk],
    ["json_tree", jsonWalk],
    ["generate_series", [["value", "integer", false]]],
  ]),
  specialForms: forms<SpecialForm>({ coalesce: "coalesce ifnull", nullif: "nullif", if: "iif if" }),
  jsonForms: forms<JsonForm>({
    object: "json_object",
    array: "json_array",
    arrayAggregate: "json_group_array",
    objectAggregate: "json_group_object",
  }),
};

export const dialectFacts: Readonly<Record<DialectName, Facts>> = {
  standard,
  postgres,
  mysql,
  sqlite,
  db2: {
    ...strict,
    exactNames: true,
    integerSum: "same",
    functions: odbc.db2Functions,
    aggregates: odbc.db2Aggregates,
    specialForms: specialForms({ coalesce: "coalesce value nvl ifnull", nvl2: "nvl2", decode: "decode" }),
  },
  oracle: {
    ...strict,
    types: typesNamed({ decimal: "number", text: "varchar2", binary: "raw" }),
    exactNames: true,
    integerDivision: "decimal",
    integerSum: "decimal",
    emptyStringIsNull: true,
    pipes: "skips",
    functions: odbc.oracleFunctions,
    specialForms: specialForms({ coalesce: "coalesce nvl", nvl2: "nvl2", decode: "decode" }),
  },
  sqlserver: {
    ...strict,
    types: typesNamed({
      integer: "int",
      float: "float",
      boolean: "bit",
      text: "nvarchar",
      timestamp: "datetime2",
      instant: "datetimeoffset",
    }),
    integerSum: "same",
    functions: odbc.sqlServerFunctions,
    aggregates: odbc.sqlServerAggregates,
    specialForms: specialForms({ coalesce: "coalesce isnull", if: "iif" }),
  },
  cubrid: {
    ...standard,
    truth: "integer",
    aliases: "preferred",
    specialForms: specialForms({ coalesce: "coalesce ifnull nvl", if: "if", nvl2: "nvl2", decode: "decode" }),
  },
};
