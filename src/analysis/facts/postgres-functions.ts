import { signatures } from "./signature.js";
import { standardAggregates, standardFunctions } from "./standard-functions.js";

// Being STRICT does not keep a function from returning NULL, so each is listed for what it does.
export const postgresFunctions = signatures(
  ...standardFunctions,
  [
    "strict",
    "text",
    `initcap:t casefold:t md5:t chr:i left:ti right:ti lpad:tit rpad:tit repeat:ti reverse:t translate:t replace:t
     split_part:tti regexp_replace:t quote_ident:t quote_literal:t to_hex:i to_ascii:t encode:bt convert_from:bt
     normalize:t unistr:t host abbrev text jsonb_pretty:j json_typeof:j jsonb_typeof:j ts_headline`,
  ],
  ["strict", "string", "substr:ti substring:ti overlay:tti trim:t ltrim:t rtrim:t btrim:t"],
  ["strict", "binary", "decode:t convert_to:t sha224:b sha256:b sha384:b sha512:b"],
  [
    "strict",
    "integer",
    `ascii:t strpos:t cardinality json_array_length:j jsonb_array_length:j width_bucket:fffi get_byte:bi get_bit:bi
     regexp_count:tti regexp_instr:tti masklen family numnode hashtext:t`,
  ],
  ["strict", "bigint", "nextval currval setval bit_count"],
  ["strict", "number", "trunc:fi mod:x div:x gcd:x lcm:x sign:f trim_scale factorial:i"],
  [
    "strict",
    "float",
    `sqrt:f cbrt:f exp:f ln:f log:f log10:f power:f pow:f degrees:f radians:f sin:f cos:f tan:f cot:f asin:f acos:f
     atan:f atan2:f sind:f cosd:f tand:f cotd:f asind:f acosd:f atand:f atan2d:f sinh:f cosh:f tanh:f asinh:f
     acosh:f atanh:f ts_rank ts_rank_cd`,
  ],
  [
    "strict",
    "boolean",
    `starts_with:t regexp_like:t isfinite isempty lower_inc upper_inc lower_inf upper_inf jsonb_exists:jt
     pg_try_advisory_lock pg_try_advisory_xact_lock pg_advisory_unlock`,
  ],
  ["strict", "date", "to_date:t make_date:i date"],
  ["strict", "time", "make_time:iif"],
  ["strict", "timestamp", "make_timestamp:iiiiif date_trunc:tm date_bin timezone:tm"],
  ["strict", "instant", "to_timestamp make_timestamptz"],
  ["strict", "interval", "age make_interval justify_days justify_hours justify_interval"],
  ["strict", "text[]", "regexp_split_to_array:t parse_ident:t tsvector_to_array"],
  [
    "strict",
    "json",
    "json_strip_nulls:j jsonb_strip_nulls:j jsonb_set jsonb_insert jsonb_path_query_array jsonb_object",
  ],
  [
    "strict",
    "unknown",
    `to_tsvector to_tsquery plainto_tsquery phraseto_tsquery websearch_to_tsquery setweight strip point network
     netmask broadcast set_masklen range_merge trim_array pg_advisory_lock pg_advisory_xact_lock pg_sleep`,
  ],
  // Of the extensions pgcrypto, uuid-ossp, pg_trgm and unaccent.
  ["strict", "text", "crypt:t gen_salt:ti unaccent uuid_generate_v1 uuid_generate_v4 uuid_generate_v5"],
  ["strict", "binary", "digest:t hmac:t gen_random_bytes:i"],
  ["strict", "float", "similarity:t word_similarity:t strict_word_similarity:t"],
  ["lax", "unknown", "array_fill"],
  ["first", "text", "concat_ws:t format:t"],
  ["leading", "text", "array_to_string:_t"],
  ["first", "text[]", "string_to_array:t"],
  ["first", "unknown", "array_remove array_replace array_positions"],
  ["all", "merged", "greatest:x least:x array_cat:x"],
  [
    "never",
    "text",
    `concat:t quote_nullable:t version current_user session_user current_role user current_database
     current_catalog timeofday gen_random_uuid uuidv4`,
  ],
  ["never", "integer", "num_nulls num_nonnulls pg_backend_pid"],
  ["never", "bigint", "lastval txid_current"],
  ["lax", "float", "random"],
  ["never", "instant", "now current_timestamp transaction_timestamp statement_timestamp clock_timestamp"],
  [
    "never",
    "unknown",
    "array_append array_prepend int4range int8range numrange daterange tsrange tstzrange pg_typeof pg_notify",
  ],
  ["calendar", "decimal", "extract:tm"],
  ["calendar", "float", "date_part:tm"],
  ["partial", "integer", "array_length:_i array_lower:_i array_upper:_i array_ndims scale min_scale"],
  ["partial", "text", "to_char:_t regexp_substr:tti array_dims current_setting:tl"],
  ["partial", "text[]", "regexp_match:t"],
  ["unsure", "text", "json_extract_path_text:jt jsonb_extract_path_text:jt"],
  ["unsure", "json", "json_extract_path:jt jsonb_extract_path:jt jsonb_path_query_first"],
  ["unsure", "integer", "array_position"],
  ["maybe", "text", "current_schema"],
);

export const postgresAggregates = signatures(
  ...standardAggregates,
  ["strict", "boolean", "bool_and:l bool_or:l every:l"],
  ["strict", "first", "bit_and bit_or bit_xor any_value"],
  ["strict", "float", "covar_pop:f regr_avgx:f regr_avgy:f regr_sxx:f regr_syy:f regr_sxy:f"],
  ["strict", "unknown", "range_agg range_intersect_agg xmlagg"],
  ["first", "string", "string_agg:t"],
  ["empty", "array", "array_agg"],
  ["never", "small", "regr_count:f"],
  ["maybe", "float", "regr_slope:f regr_intercept:f regr_r2:f"],
  ["maybe", "unknown", "mode"],
);

/** What each row holds. With a NULL argument there are no rows. */
export const postgresSetFunctions = signatures(
  ["never", "merged", "generate_series:x"],
  ["never", "integer", "generate_subscripts:_i"],
  ["never", "text", "json_object_keys:j jsonb_object_keys:j regexp_split_to_table:t"],
  ["never", "text[]", "regexp_matches:t"],
  ["never", "json", "json_array_elements:j jsonb_array_elements:j jsonb_path_query"],
  ["maybe", "text", "json_array_elements_text:j jsonb_array_elements_text:j string_to_table:t"],
  ["maybe", "element", "unnest"],
);
