import { signatures } from "./signature.js";
import { standardAggregates, standardFunctions } from "./standard-functions.js";

export const sqliteFunctions = signatures(
  ...standardFunctions,
  ["leading", "string", "substr:ti substring:ti"],
  ["strict", "integer", "instr:t"],
  ["strict", "float", "round:fi"],
  ["strict", "merged", "max:x min:x"],
  ["strict", "first", "likely unlikely"],
  ["first", "first", "likelihood"],
  // These give NULL for text that is no number, and outside their domain.
  ["numeric", "number", "floor:f ceil:f ceiling:f trunc:f"],
  ["numeric", "integer", "sign:f"],
  [
    "numeric",
    "float",
    "exp:f atan:f atan2:f sinh:f cosh:f tanh:f asinh:f degrees:f radians:f sin:f cos:f tan:f",
  ],
  ["partial", "float", "sqrt:f ln:f log:f log2:f log10:f pow:f power:f mod:f asin:f acos:f acosh:f atanh:f"],
  ["first", "text", "concat_ws:t"],
  ["never", "text", "concat:t hex:b quote:t typeof char:i soundex:t sqlite_version sqlite_source_id"],
  ["never", "integer", "changes total_changes last_insert_rowid"],
  ["never", "bigint", "random"],
  ["never", "binary", "randomblob:i zeroblob:i"],
  ["unsure", "text", "printf:t_ format:t_ unistr:t"],
  ["unsure", "binary", "unhex:t"],
  ["partial", "integer", "unicode:t"],
  ["lax", "truth", "like:t glob:t json_valid:t"],
  ["moment", "text", "date:t time:t datetime:t strftime:t timediff:t"],
  ["moment", "float", "julianday:t"],
  ["moment", "integer", "unixepoch:t"],
  ["strict", "json", "json:j"],
  ["leading", "json", "json_set:jt_ json_insert:jt_ json_replace:jt_ json_patch:j"],
  ["unsure", "json", "json_remove:jt"],
  ["unsure", "unknown", "json_extract:jt jsonb_extract:jt"],
  ["unsure", "text", "json_type:jt json_pretty:jt"],
  ["unsure", "integer", "json_array_length:jt json_error_position:t"],
  ["never", "json", "json_quote"],
  ["never", "binary", "jsonb_array jsonb_object"],
  [
    "unsure",
    "binary",
    "jsonb:j jsonb_set:jt_ jsonb_insert:jt_ jsonb_replace:jt_ jsonb_remove:jt jsonb_patch:j",
  ],
  ["never", "float", "bm25:_f"],
  ["maybe", "text", "highlight:_it snippet:_ittti offsets"],
  ["maybe", "binary", "matchinfo:_t"],
);

export const sqliteAggregates = signatures(
  ...standardAggregates,
  ["strict", "float", "avg:f"],
  ["never", "float", "total:f"],
  ["first", "text", "group_concat:t string_agg:t"],
  ["never", "binary", "jsonb_group_array jsonb_group_object"],
  ["maybe", "float", "percentile:f percentile_cont:f percentile_disc:f"],
);
