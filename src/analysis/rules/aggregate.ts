import type { Context } from "../context.js";
import type { Signature } from "../facts/signature.js";
import { always, and, never, not, or, type Formula } from "../logic/formula.js";
import { assuming, findColumn, mayBeNull, type Scope } from "../scope.js";
import type { Call } from "../tree.js";
import { arrayOf } from "../types/kinds.js";
import { isTrue, newValue, someNull, type Value } from "../value.js";
import { isQuery, nodesIn } from "../walk.js";
import { expectArguments, resultOf } from "./apply-signature.js";
import { evaluateAll, evaluateCondition } from "./expression.js";
import { builtInName, userFunction } from "./function-kind.js";
import { buildJson } from "./json.js";

/** The rows that an aggregate runs over: a group or a window frame. */
export interface Span {
  readonly id: number;
  /** Describes any one of them. */
  readonly scope: Scope;
  /** Some row meets the condition, which `key` identifies. */
  readonly some: (key: string, row: Formula) => Formula;
}

export function countValue(context: Context, holds: Formula): Value {
  return newValue({ ...resultOf(context, { result: "small" }, []), range: "count", isNull: never, holds });
}

const unknownAggregate: Signature = { nulls: "maybe", result: "unknown", parameters: [] };

export function aggregateOver(call: Call, span: Span): Value {
  const { context } = span.scope;
  const { facts } = context;
  const filters = call.filter === undefined ? [] : [evaluateCondition(call.filter, span.scope)];
  const passes = filters[0] === undefined ? always : isTrue(filters[0]);
  const scope = assuming(span.scope, passes);
  const name = builtInName(call, context) ?? "";
  const isCount = name === "count" || name === "count_big";
  const isStar =
    isCount &&
    call.arguments.every((argument) => argument.kind === "star" && argument.qualifier.length === 0);
  const values = isStar ? [] : evaluateAll(call.arguments, scope);
  const order = evaluateAll(call.orderBy, scope);
  const someHave = (needed: readonly Value[]): Formula =>
    span.some([filters[0], ...needed].map((value) => value?.id).join(), and(passes, not(someNull(needed))));
  if (isCount) return { ...countValue(context, someHave(values)), name: "count" };

  const form = facts.jsonForms.get(name);
  if (form !== undefined) {
    // MariaDB skips a row whose key is NULL.
    const keys = form === "objectAggregate" && !facts.richValues ? values.slice(0, 1) : [];
    return buildJson(form, values, scope, facts.emptyJsonAggregates ? never : not(someHave(keys)));
  }
  const [first] = values;
  const [ordered] = order;
  if (call.withinGroup && ordered !== undefined && /^(?:mode|percentile_(?:cont|disc))$/.test(name)) {
    for (const value of values) context.uses.expect(value, { type: facts.types.float }, "constant");
    const isPlain = name !== "percentile_cont" && first?.type?.kind !== "array";
    return newValue({
      type: isPlain ? ordered.type : undefined,
      isNull: or(not(someHave([ordered])), someNull(values)),
    });
  }
  if (call.withinGroup && (name === "rank" || name === "dense_rank")) return countValue(context, always);

  const signature = facts.aggregates.get(name) ?? unknownAggregate;
  expectArguments(context, signature, values);
  const { nulls, result } = signature;
  const needed = nulls === "strict" ? values : nulls === "first" ? values.slice(0, 1) : [];
  const operation = JSON.stringify([
    span.id,
    call.schema,
    call.name,
    call.distinct,
    values.length,
    filters.length,
  ]);
  const { id, holds, unsure } = context.identity(operation, [...values, ...filters, ...order]);
  return newValue({
    ...resultOf(context, signature, values),
    ...(result === "array" && { type: arrayOf(first?.type, first === undefined || mayBeNull(first, scope)) }),
    ...(signature === unknownAggregate && { type: userFunction(call, context)?.result }),
    id,
    holds,
    name: first?.name,
    ...((name === "min" || name === "max") && { origin: first?.origin, range: first?.range }),
    isNull: nulls === "maybe" ? unsure : nulls === "never" ? never : not(someHave(needed)),
  });
}

/** An aggregate of nothing but an outer query's columns is that query's aggregate. */
function belongsOutside(call: Call, input: Scope): boolean {
  const columns = nodesIn([call.arguments, call.filter], (node) => !isQuery(node)).filter(
    (node) => node.kind === "column",
  );
  const isOuter = (path: readonly string[]): boolean => (findColumn(input, path)?.scope ?? input) !== input;
  return columns.length > 0 && columns.every(({ path }) => isOuter(path));
}

export function aggregate(call: Call, { group, context }: Scope): Value {
  if (group === undefined || belongsOutside(call, group.input)) context.doubted = true;
  if (group === undefined) return newValue();
  return aggregateOver(call, { id: group.id, scope: group.input, some: (key, row) => group.some(key, row) });
}
