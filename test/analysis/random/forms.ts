import type { EngineName } from "../engines.js";
import type { Kind } from "./tables.js";

/**
 * Forms are separated by `;`. A hole names a kind; `same` is the kind wanted, `any` is one kind for the whole form,
 * and `scalar` is too but never JSON. `small` is no BIGINT.
 * A prefix such as `ps:` keeps a form to those engines, by their initials.
 */
type Forms = Readonly<Partial<Record<Kind | "same", string>>>;

const expressions: Forms = {
  same: `coalesce({same}, {same}); coalesce({same}, {same}, {same}); nullif({same}, {same});
    CASE WHEN {bool} THEN {same} ELSE {same} END; CASE WHEN {bool} THEN {same} END;
    CASE WHEN {bool} THEN {same} WHEN {bool} THEN {same} ELSE {same} END;
    CASE {scalar} WHEN {scalar} THEN {same} ELSE {same} END; ms:ifnull({same}, {same});
    m:if({bool}, {same}, {same}); s:iif({bool}, {same}, {same}); pm:greatest({same}, {same});
    pm:least({same}, {same}); s:max({same}, {same}); s:min({same}, {same}); p:(ARRAY[{same}, {same}])[{int}]`,
  int: `{int} + {int}; {int} - {int}; {int} * {int}; {int} / {int}; {int} % {int}; - {int}; abs({int});
    length({text}); {int} & {int}; sign({int}); ps:CAST({num} AS INTEGER); ms:CAST({text} AS INTEGER);
    m:CAST({num} AS SIGNED); m:{int} DIV {int}; mod({int}, {int}); pm:position({text} IN {text});
    ms:instr({text}, {text}); pm:ascii({text}); s:unicode({text}); m:year({date}); m:datediff({date}, {date});
    p:CAST(extract(month FROM {date}) AS INTEGER); m:json_length({json}); s:json_array_length({json});
    p:cardinality(ARRAY[{any}]); p:array_length(ARRAY[{any}], {small}); p:array_position(ARRAY[{any}], {any});
    p:CAST({bool} AS INTEGER); ms:{bool} + {int}; m:field({text}, {text}, {text}); s:{json} ->> 0`,
  num: `{num} + {int}; {num} * {num}; {num} / {num}; {int} / 2.0; ms:{num} % {num}; round({num}); floor({num});
    ceil({num}); abs({num}); sqrt({num}); ln({num}); power({int}, 2); CAST({int} AS DECIMAL(8,2));
    ms:round({num}, {int}); s:julianday({date}); p:extract(epoch FROM {date})`,
  text: `ps:{text} || {text}; concat({text}, {scalar}); concat_ws({text}, {text}, {text}); lower({text});
    upper({text}); trim({text}); replace({text}, {text}, {text}); substr({text}, {small});
    substr({text}, 1, {small}); pm:left({text}, {small}); pm:lpad({text}, {small}, {text});
    pm:repeat({text}, {small});
    pm:md5({text}); ps:CAST({scalar} AS TEXT); m:CAST({scalar} AS CHAR); ms:hex({text}); ms:quote({text});
    p:format('%s', {any}); s:printf('%s', {text}); s:printf('%d', {int}); s:typeof({any}); p:substring({text} FROM 'a');
    p:split_part({text}, ' ', 2); p:to_char({date}, 'YYYY'); m:date_format({date}, '%Y'); m:elt({int}, {text});
    s:strftime('%Y', {date}); p:{json} ->> 'a'; p:jsonb_typeof({json}); ms:json_type({json});
    m:json_value({json}, '$.a'); p:array_to_string(ARRAY[{text}], {text})`,
  bool: `{scalar} = {scalar}; {scalar} <> {scalar}; {int} < {int}; {int} >= {int}; {int} > 0; {int} = 1; {text} <> ''; {text} = 'a'; coalesce({int}, 1) > 1;
    {int} = {int};
    {any} IS NULL; {any} IS NOT NULL; {any} IS NULL; {any} IS NOT NULL; NOT {bool}; NOT {bool};
    {bool} AND {bool}; {bool} OR {bool}; {bool} AND {bool}; {bool} OR {bool}; {bool} OR {bool} AND {bool};
    {bool} IS TRUE; {bool} IS NOT TRUE; {bool} IS FALSE; {bool} IS NOT FALSE; pm:{bool} IS UNKNOWN;
    ps:{scalar} IS DISTINCT FROM {scalar}; ps:{scalar} IS NOT DISTINCT FROM {scalar}; m:{scalar} <=> {scalar};
    s:{scalar} IS {scalar}; s:{scalar} IS NOT {scalar}; m:{bool} XOR {bool}; {int} BETWEEN {int} AND {int};
    {int} NOT BETWEEN {int} AND {int}; {scalar} IN ({scalar}, {scalar}); {scalar} NOT IN ({scalar}, {scalar});
    {text} LIKE {text}; {text} NOT LIKE 'a%'; ({int}, {text}) = ({int}, {text}); ({int}, {int}) <> ({int}, {int});
    ({int}, {int}) < ({int}, {int}); p:({any}, {int}) IS NULL; p:({any}, {int}) IS NOT NULL;
    p:{int} = ANY (ARRAY[{int}, {int}]); p:{int} <> ALL (ARRAY[{int}]); p:{json} @> {json}; m:isnull({any})`,
  date: `p:CAST({date} AS DATE) + 1; p:{date} + INTERVAL '1 day'; m:{date} + INTERVAL {int} DAY; date({date});
    CURRENT_DATE; ms:date({text}); s:date({date}, '+1 day'); m:last_day({date}); p:date_trunc('month', {date})`,
  json: `p:jsonb_build_object('a', {any}, 'b', {scalar}); p:jsonb_build_array({any}, {int}); p:to_jsonb({any});
    p:to_jsonb(ARRAY[{any}]); p:to_jsonb(ROW({any}, {text})); p:{json} -> 'a'; p:{json} || {json};
    p:jsonb_strip_nulls({json}); p:{json} - 'a'; ms:json_object('a', {any}, 'b', {scalar}); ms:json_array({any}, {int});
    ms:json_object('a', {json}); m:json_extract({json}, '$.a'); m:json_extract({json}, '$'); s:{json} -> '$.a';
    s:json({json}); ms:json_set({json}, '$.b', {int})`,
};

const aggregates: Forms = {
  same: "min({same}); max({same})",
  int: "count(*); count({any}); count(DISTINCT {int}); sum({int}); sum({int}); pm:bit_or({int})",
  num: "avg({int}); sum({num}); avg({num}); pm:stddev_samp({int}); pm:var_pop({num}); s:total({int})",
  text: "ps:string_agg({text}, ','); ms:group_concat({text})",
  bool: "p:bool_and({bool}); p:bool_or({bool})",
  json: `p:jsonb_agg({any}); p:jsonb_object_agg(coalesce({text}, 'k'), {any}); m:json_arrayagg({any});
    m:json_objectagg({text}, {any}); s:json_group_array({any}); s:json_group_object(coalesce({text}, 'k'), {any})`,
};

const windows: Forms = {
  same: `lag({same}); lead({same}, 1); lag({same}, 0); ps:lag({same}, 1, {same}); first_value({same}); last_value({same});
    nth_value({same}, 2); nth_value({same}, 1)`,
  int: "row_number(); rank(); dense_rank(); ntile(2)",
  num: "percent_rank(); cume_dist()",
};

const families = { expressions, aggregates, windows };
const lists = new Map<string, readonly string[]>();

export function formsOf(
  family: keyof typeof families,
  kind: Kind | "same",
  engine: EngineName,
): readonly string[] {
  const key = `${family} ${kind} ${engine}`;
  const small = engine === "postgres" ? "CAST({int} AS INTEGER)" : "{int}";
  const list =
    lists.get(key) ??
    (families[family][kind]?.split(";") ?? []).flatMap((entry) => {
      const [, initials = "pms", form = ""] = /^(?:([pms]+):)?(.*)$/.exec(entry.trim()) ?? [];
      return initials.includes(engine.charAt(0)) ? form.replaceAll("{small}", small) : [];
    });
  lists.set(key, list);
  return list;
}
