import { signatures, type Group } from "./signature.js";
import { standardAggregates, standardFunctions } from "./standard-functions.js";

/** Outside their domain these raise an error. */
const common: readonly Group[] = [
  ...standardFunctions,
  ["leading", "string", "substr:ti substring:ti left:ti right:ti"],
  ["strict", "float", "sqrt:f exp:f ln:f log:f log10:f sin:f cos:f tan:f asin:f acos:f atan:f"],
  ["strict", "number", "power:f"],
  ["strict", "integer", "year:m month:m day:m hour:m minute:m"],
  ["lax", "text", "concat:t"],
  ["lax", "merged", "greatest:x least:x"],
];

export const genericFunctions = signatures(...common, [
  "partial",
  "float",
  "sqrt:f ln:f log:f log10:f asin:f acos:f",
]);

export const genericAggregates = signatures(...standardAggregates, [
  "maybe",
  "text",
  "listagg:t string_agg:t group_concat:t xmlagg array_agg json_arrayagg json_objectagg",
]);

export const db2Functions = signatures(
  ...common,
  ["strict", "text", "concat:t lcase:t ucase:t varchar char digits hex repeat:ti space:i strip:t chr:i"],
  ["leading", "text", "lpad:tit rpad:tit translate:t varchar_format:mt to_char:mt dayname:m monthname:m"],
  ["strict", "integer", "int integer smallint ascii:t posstr:t locate:tti instr:tti days:d quarter:m week:m"],
  ["strict", "integer", "second:m dayofweek:m dayofyear:m dayofmonth:m"],
  ["strict", "bigint", "bigint"],
  ["strict", "decimal", "decimal dec decfloat"],
  ["strict", "float", "double float real"],
  ["strict", "number", "trunc:fi truncate:fi"],
  ["strict", "merged", "greatest:x least:x max:x min:x"],
  ["strict", "date", "date last_day:d"],
  ["strict", "time", "time"],
  ["strict", "timestamp", "timestamp timestamp_format:t to_date:t"],
  ["strict", "first", "add_months:di add_days:di add_years:di"],
  ["never", "float", "rand"],
  ["never", "binary", "generate_unique"],
  ["never", "text", "user current_user session_user current_schema"],
);

export const db2Aggregates = signatures(
  ...standardAggregates,
  ["strict", "float", "stddev:f variance:f"],
  ["first", "text", "listagg:t"],
  ["maybe", "unknown", "xmlagg xmlgroup array_agg json_arrayagg json_objectagg"],
);

export const oracleFunctions = signatures(
  ...common,
  // The empty string is NULL, so whatever can shorten text can give NULL.
  ["unsure", "text", "substr:ti trim:t ltrim:t rtrim:t replace:t translate:t lpad:tit rpad:tit to_char:_t"],
  ["unsure", "text", "regexp_replace:t regexp_substr:tti btrim:t"],
  ["strict", "text", "initcap:t"],
  ["all", "text", "concat:t"],
  ["strict", "integer", "instr:tti ascii:t"],
  ["calendar", "integer", "extract:tm"],
  ["strict", "first", "trunc:x_ round:x_"],
  ["strict", "merged", "greatest:x least:x"],
  ["strict", "decimal", "months_between:m"],
  ["partial", "decimal", "to_number:t"],
  ["partial", "timestamp", "to_date:t to_timestamp:t"],
  ["strict", "timestamp", "add_months:mi last_day:m"],
  ["never", "timestamp", "sysdate current_date"],
  ["never", "instant", "systimestamp current_timestamp"],
  ["never", "binary", "sys_guid"],
  ["never", "text", "user"],
);

export const sqlServerFunctions = signatures(
  ...common,
  ["strict", "integer", "len:t datalength charindex:tti patindex:t datepart:_m datediff:_m"],
  ["strict", "text", "reverse:t datename:_m translate:t"],
  ["strict", "last", "dateadd:_im"],
  ["strict", "date", "eomonth:di datefromparts:i"],
  ["partial", "text", "replicate:ti space:i stuff:tiit quotename:t char:i nchar:i str:fi"],
  ["unsure", "text", "format:_t json_value:t json_query:t"],
  ["partial", "integer", "ascii:t unicode:t"],
  ["never", "text", "concat:t concat_ws:t newid"],
  ["all", "merged", "greatest:x least:x"],
  ["never", "timestamp", "getdate getutcdate sysdatetime sysutcdatetime"],
  ["never", "instant", "sysdatetimeoffset"],
  ["lax", "float", "rand:i"],
  ["maybe", "decimal", "scope_identity"],
);

export const sqlServerAggregates = signatures(
  ...standardAggregates,
  ["strict", "number", "sum:f avg:f"],
  ["strict", "float", "stdevp:f varp:f"],
  ["maybe", "float", "stdev:f var:f"],
  ["first", "text", "string_agg:t"],
  ["maybe", "unknown", "checksum_agg approx_count_distinct"],
);
