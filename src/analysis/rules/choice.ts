import type { Context } from "../context.js";
import { all, always, and, any, atom, never, not, or, type Formula } from "../logic/formula.js";
import { assuming, type Scope } from "../scope.js";
import type { Expression } from "../tree.js";
import { commonType, takesAnyType } from "../types/common-type.js";
import { isTrue, namedAfter, newValue, type Value } from "../value.js";
import { compare, isUnsigned, numberOf } from "./comparison.js";
import { condition, evaluate } from "./expression.js";

/** `value` is the result exactly when `chosen` holds. */
export interface Alternative {
  readonly chosen: Formula;
  readonly value: Value;
}

function rangeOf(values: readonly Value[]): Value["range"] {
  const ranges = values.map((value) => {
    const number = value.constant?.type === "integer" ? numberOf(value) : undefined;
    if (number === undefined) return value.range;
    return number < 0 ? "small" : number > 1 ? "count" : "bit";
  });
  if (ranges.includes(undefined) || values.every((value) => value.range === undefined)) return undefined;
  return (["small", "count", "bit"] as const).find((range) => ranges.includes(range));
}

/** What is true of a value that is any of these. Parameters among them learn their types from the others. */
export function blend(context: Context, values: readonly Value[]): Partial<Value> {
  const given = values.filter((value) => value.follows.length === 0 && !takesAnyType(value));
  const model = given.find((value) => value.constant === undefined) ?? given[0];
  if (model !== undefined) for (const value of values) context.uses.meet(value, model);
  const present = values.filter((value) => value.constant?.type !== "null");
  const [first] = present;
  const origin = JSON.stringify(first?.origin);
  const type = commonType(values, context.facts);
  const gather = (key: "follows" | "carries" | "mentions"): number[] => [
    ...new Set(values.flatMap((value) => value[key])),
  ];
  return {
    name: namedAfter(values).name,
    type,
    mentions: gather("mentions"),
    follows: type !== undefined || values.every(takesAnyType) ? gather("follows") : [],
    carries: gather("carries"),
    origin: present.every((value) => JSON.stringify(value.origin) === origin) ? first?.origin : undefined,
    range: rangeOf(present),
    isUnsigned: present.every(isUnsigned),
    isMoment: present.every((value) => value.isMoment === true),
    isFreshJson: present.every((value) => value.isFreshJson === true),
  };
}

/** Past this, a comparison does not look at them one by one. */
const maxFallbacks = 8;

function fallbacksOf(alternatives: readonly Alternative[]): Value["fallbacks"] {
  return alternatives.filter(({ value }) => value.constant !== undefined).slice(-maxFallbacks);
}

export function oneOf(context: Context, alternatives: readonly Alternative[]): Value {
  return newValue({
    ...blend(
      context,
      alternatives.map(({ value }) => value),
    ),
    isNull: any(alternatives.map(({ chosen, value }) => and(chosen, value.isNull))),
    holds: any(alternatives.map(({ chosen, value }) => and(chosen, value.holds))),
    fallbacks: fallbacksOf(alternatives),
  });
}

export function coalesce(context: Context, values: readonly Value[]): Value {
  let reached = always;
  const alternatives = values.map((value) => {
    const chosen = and(reached, not(value.isNull));
    reached = and(reached, value.isNull);
    return { chosen, value };
  });
  for (const value of values.slice(0, -1)) context.uses.note(value, "allowed");
  return newValue({
    ...blend(context, values),
    id: context.identity("coalesce", values).id,
    carries: values.at(-1)?.carries ?? [],
    isNull: all(values.map(({ isNull }) => isNull)),
    holds: any(alternatives.map(({ chosen, value }) => and(chosen, value.holds))),
    fallbacks: fallbacksOf(alternatives),
  });
}

export function nullIf(context: Context, value: Value, other: Value): Value {
  const isNull = or(value.isNull, isTrue(compare(context, "=", value, other)));
  const { id } = context.identity("nullif", [value, other]);
  return { ...value, id, isNull, carries: [], constant: undefined, verdict: undefined };
}

export interface Arm {
  readonly when: (scope: Scope) => Formula;
  readonly result: Expression;
}

/** The first arm that applies. `exhausted` rules out reaching the end. */
export function firstOf(
  start: Scope,
  arms: readonly Arm[],
  otherwise: Expression | undefined,
  exhausted = never,
): Value {
  const alternatives: Alternative[] = [];
  let reached = always;
  for (const { when, result } of arms) {
    const applies = when(assuming(start, reached));
    const chosen = and(reached, applies);
    alternatives.push({ chosen, value: evaluate(result, assuming(start, chosen)) });
    reached = and(reached, not(applies));
  }
  const rest = otherwise ?? { kind: "literal", type: "null", text: "null" };
  alternatives.push({
    chosen: and(reached, not(exhausted)),
    value: evaluate(rest, assuming(start, reached)),
  });
  return oneOf(start.context, alternatives);
}

/** Whether the branches name every value that the subject can have. */
function isCovered(
  { type }: Value,
  { branches }: Expression & { kind: "case" },
  { facts }: Context,
): boolean {
  // Elsewhere a boolean is any number, and an enum has a hidden value for errors.
  if (!facts.richValues) return false;
  const named = new Set(branches.flatMap(({ when }) => (when.kind === "literal" ? when.text : [])));
  const values =
    type?.kind === "enum" ? type.labels : type?.kind === "boolean" ? ["true", "false"] : undefined;
  return values?.every((value) => named.has(value)) === true;
}

export function caseValue(expression: Expression & { kind: "case" }, scope: Scope): Value {
  const { context } = scope;
  const subject = expression.operand && evaluate(expression.operand, scope);
  const arms = expression.branches.map(({ when, result }) => ({
    when: (inner: Scope) =>
      subject === undefined
        ? condition(when, inner)
        : isTrue(compare(context, "=", subject, evaluate(when, inner))),
    result,
  }));
  const exhausted = subject && isCovered(subject, expression, context) ? not(subject.isNull) : never;
  return firstOf(scope, arms, expression.otherwise, exhausted);
}

const maxExclusive = 8;

/** One selector for each branch of a UNION or row of VALUES, and the fact that some branch gave the row. */
export function selectors(branches: readonly Formula[]): { chosen: Formula[]; known: Formula } {
  const picked = branches.map(() => atom());
  // That no two are chosen at once costs a formula for each pair, and only sharpens the result.
  const chosen =
    branches.length > maxExclusive
      ? picked
      : picked.map((own, at) => and(own, not(any(picked.slice(0, at)))));
  const sources = branches.map((known, at) => or(not(chosen[at] ?? always), known));
  return { chosen, known: and(any(chosen), all(sources)) };
}
