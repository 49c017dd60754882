import { newIdentity, type Context } from "../context.js";
import type { SpecialForm } from "../facts/facts.js";
import type { Signature } from "../facts/signature.js";
import { always, any, atom, never, not } from "../logic/formula.js";
import type { Scope } from "../scope.js";
import type { Call, Expression } from "../tree.js";
import { isFalse, isTrue, namedAfter, newValue, someNull, type Value } from "../value.js";
import { isNumber } from "../types/kinds.js";
import { aggregate, countValue } from "./aggregate.js";
import { applySignature, isModest } from "./apply-signature.js";
import { coalesce, firstOf, nullIf, type Arm } from "./choice.js";
import { compare, numberOf, sameness, test } from "./comparison.js";
import { condition, evaluate, evaluateAll } from "./expression.js";
import { builtInName, isAggregate, userFunction } from "./function-kind.js";
import { buildJson } from "./json.js";
import { operate } from "./operator.js";
import { windowValue } from "./window.js";

/** Two calls with the same arguments may differ: by chance, by state, or by the names of the arguments. */
const unrepeatable = /^(?:nextval|setval|currval|rand|random|last_insert_id|make_interval|gen_.*|pg_.*)$/;

/** `when, result, when, result, …, otherwise`. */
function inPairs(
  list: readonly Expression[],
  when: (expression: Expression) => Arm["when"],
  scope: Scope,
): Value {
  const arms = list.flatMap((expression, at) => {
    const result = list[at + 1];
    return at % 2 === 0 && result !== undefined ? { when: when(expression), result } : [];
  });
  return firstOf(scope, arms, list.length % 2 === 1 ? list.at(-1) : undefined);
}

function special(form: SpecialForm, list: readonly Expression[], scope: Scope): Value {
  const { context } = scope;
  if (form === "if") return inPairs(list, (when) => (inner) => condition(when, inner), scope);
  if (form === "nvl2") return inPairs(list, (when) => (inner) => not(evaluate(when, inner).isNull), scope);
  const values = evaluateAll(form === "decode" ? list.slice(0, 1) : list, scope);
  const [first = newValue(), second = newValue()] = values;
  switch (form) {
    case "decode":
      return inPairs(
        list.slice(1),
        (when) => (inner) => isTrue(sameness(context, first, evaluate(when, inner))),
        scope,
      );
    case "coalesce":
      return coalesce(context, values);
    case "nullif":
      return nullIf(context, first, second);
    case "isNull":
      return test(context, first, { test: "null", negated: false });
    case "mod":
      return operate(context, "mod", [first, second]);
  }
}

function groupingValue(values: readonly Value[], { context, group }: Scope): Value {
  const leftOut = any(values.map(({ id }) => group?.leftOut.get(id) ?? atom()));
  return { ...countValue(context, leftOut), ...(values.length === 1 && { range: "bit" }) };
}

/** One row of a function that returns a set. */
export function setMember(name: string, values: readonly Value[], { context }: Scope): Value | undefined {
  const signature = context.facts.setFunctions.get(name);
  if (signature === undefined) return undefined;
  const value = applySignature(
    context,
    name,
    signature,
    name === "generate_series" ? values.slice(0, 2) : values,
    newIdentity(),
  );
  if (name === "generate_series") {
    const bounds = values.slice(0, 2).every(({ type }) => type === undefined || isNumber(type));
    for (const part of bounds ? values : [])
      context.uses.expect(part, { type: context.facts.types.integer }, "guess");
  }
  const [first] = values;
  const isFull =
    signature.result === "element" && first?.type?.kind === "array" && !first.type.nullableElements;
  return isFull ? { ...value, isNull: never } : value;
}

/** Whether these arguments keep a function of SQLite's from the cases in which it gives NULL. */
function isTotalOnSqlite(name: string, values: readonly Value[]): boolean {
  const [first, second] = values;
  // An empty result is NULL.
  if (name === "printf" || name === "format")
    return first?.constant?.type === "string" && /^(?:[^%\0]|%[\d.]*[df])/.test(first.constant.text);
  if (name === "json_type" || name === "json_array_length") return second === undefined;
  const number = second && isNumber(first?.type) ? numberOf(second) : undefined;
  return name === "mod" ? (number ?? 0) !== 0 : name.startsWith("pow") && Number.isInteger(number);
}

/** The numbers for which a function has no result, by how they compare with zero. */
const outsideDomain = new Map([
  ["sqrt", "<"],
  ["ln", "<="],
  ["log", "<="],
  ["log2", "<="],
  ["log10", "<="],
]);

const unsignedResults = /^(?:abs|sqrt|(?:char_|character_|octet_)?length)$/;

/** What follows from the sign of a lone argument. */
function withSign(name: string, values: readonly Value[], value: Value, scope: Scope): Value {
  const [only, second] = values;
  if (only === undefined || second !== undefined) return value;
  const result = unsignedResults.test(name) ? { ...value, isUnsigned: true } : value;
  const operator = outsideDomain.get(name);
  if (operator === undefined || value.isNull === only.isNull || !isNumber(only.type)) return result;
  const zero = evaluate({ kind: "literal", type: "integer", text: "0" }, scope);
  return { ...result, isNull: not(isFalse(compare(scope.context, operator, only, zero))) };
}

/** The signature for these arguments, where one name stands for functions that behave differently. */
function overload(
  { facts }: Context,
  name: string,
  signature: Signature,
  values: readonly Value[],
): Signature {
  const [first, ...others] = values.map(({ type }) => type?.kind);
  // SQLite finds nothing to cut in an empty BLOB.
  const cutsBlob = facts.dynamicTypes && name.startsWith("substr") && (first ?? "binary") === "binary";
  if (cutsBlob) return { ...signature, nulls: "unsure" };
  if (facts.dynamicTypes && isTotalOnSqlite(name, values))
    return { ...signature, nulls: name === "printf" || name === "format" ? "first" : "strict" };
  if (facts.zeroDates && name === "space" && isModest(values[0])) return { ...signature, nulls: "strict" };
  if (!facts.richValues) return signature;
  // A pattern may not match, and a range may lack a bound.
  if (name === "substring" && others.some((kind) => kind !== "integer"))
    return { ...signature, nulls: "partial" };
  // Only an infinite date or an empty format has no text.
  if (name === "to_char" && (values[0]?.isMoment === true || isNumber(values[0]?.type)))
    return { ...signature, nulls: "sized" };
  const takesOthers = name === "lower" || name === "upper";
  return takesOthers && (first ?? "other") === "other"
    ? { ...signature, nulls: "partial", result: "unknown" }
    : signature;
}

/** What a few functions keep of their arguments. */
function sharpen(name: string, values: readonly Value[], value: Value): Value {
  const [first, second] = values;
  // `json(x)` and `json_extract(x, '$')` only mark a value as JSON again.
  const isWhole =
    name === "json" || (name === "json_extract" && values.length === 2 && second?.constant?.text === "$");
  if (isWhole && value.type?.kind === "json" && first?.type?.kind === "json")
    return { ...value, type: first.type };
  if (name === "array_remove" && first?.type?.kind === "array") {
    const nullableElements = first.type.nullableElements && second?.constant?.type !== "null";
    return { ...value, type: { ...first.type, nullableElements } };
  }
  const isPositive =
    (name === "greatest" || name === "max") && values.some((part) => (numberOf(part) ?? 0) > 0);
  return isPositive && isNumber(value.type) ? { ...value, holds: always } : value;
}

export function callValue(call: Call, scope: Scope): Value {
  const { context } = scope;
  const { facts, uses } = context;
  if (call.over !== undefined) return windowValue(call, call.over, scope);
  if (isAggregate(call, context)) return aggregate(call, scope);
  const name = builtInName(call, context) ?? "";
  const form = facts.specialForms.get(name);
  if (form !== undefined) return special(form, call.arguments, scope);

  const values = evaluateAll(call.arguments, scope);
  if (name === "grouping") return groupingValue(values, scope);
  const json = facts.jsonForms.get(name);
  if (json !== undefined) return buildJson(json, values, scope, json === "value" ? someNull(values) : never);
  const member = setMember(name, values, scope);
  if (member !== undefined) return scope.loneSet === true ? member : { ...member, isNull: atom() };

  const signature = facts.functions.get(name);
  if (signature === undefined) {
    const declared = userFunction(call, context);
    values.forEach((value, at) => uses.expect(value, { type: declared?.parameters?.[at] }, "computed"));
    return newValue({ ...namedAfter(values), type: declared?.result });
  }
  const isRepeatable =
    values.length > 0 && !["never", "maybe"].includes(signature.nulls) && !unrepeatable.test(name);
  const identity = isRepeatable ? context.identity(name, values) : newIdentity();
  const value = applySignature(context, name, overload(context, name, signature, values), values, identity);
  return sharpen(name, values, withSign(name, values, value, scope));
}
