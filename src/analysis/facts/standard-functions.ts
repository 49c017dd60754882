import type { Group } from "./signature.js";

/** Those that behave alike wherever they exist. */
export const standardFunctions: readonly Group[] = [
  ["strict", "text", "lower:t upper:t"],
  ["leading", "text", "trim:t ltrim:t rtrim:t btrim:t replace:t"],
  ["strict", "integer", "length:t char_length:t character_length:t octet_length:t bit_length:t position:t"],
  ["strict", "number", "abs:f floor:f ceil:f ceiling:f round:fi"],
  ["strict", "integer", "sign:f"],
  ["never", "float", "pi"],
  ["never", "date", "current_date"],
  ["never", "time", "current_time localtime"],
  ["never", "timestamp", "current_timestamp localtimestamp"],
];

export const standardAggregates: readonly Group[] = [
  ["strict", "first", "min:x max:x"],
  ["strict", "sum", "sum:f"],
  ["strict", "average", "avg:f"],
  ["strict", "float", "stddev_pop:f var_pop:f"],
  ["maybe", "float", "stddev:f stddev_samp:f variance:f var_samp:f median:f corr:f covar_pop:f covar_samp:f"],
  ["maybe", "unknown", "percentile_cont:f percentile_disc:f any_value"],
];
