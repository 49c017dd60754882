import type { Context, Identity } from "../context.js";
import type { Signature } from "../facts/signature.js";
import { all, and, never, or, type Formula } from "../logic/formula.js";
import { asNumber } from "../types/common-type.js";
import { arrayOf, isNumber, isTemporal, isWhole } from "../types/kinds.js";
import { namedAfter, newValue, someNull, type Value } from "../value.js";
import { blend } from "./choice.js";
import { areSafeForDates, isMoment } from "./moments.js";

export function expectArguments(context: Context, { parameters }: Signature, values: readonly Value[]): void {
  const kindAt = (at: number): Signature["parameters"][number] =>
    parameters[Math.min(at, parameters.length - 1)];
  const alike = values.filter((_, at) => kindAt(at) === "same");
  const model = alike.find((value) => value.follows.length === 0 && value.type !== undefined);
  values.forEach((value, at) => {
    const kind = kindAt(at);
    if (kind === "same") context.uses.expect(value, { type: model?.type }, "constant");
    else if (kind !== undefined) context.uses.expect(value, { type: context.facts.types[kind] }, "constant");
  });
}

/** The type of a function's result, and what goes with it. */
export function resultOf(
  context: Context,
  { result }: Pick<Signature, "result">,
  values: readonly Value[],
): Partial<Value> {
  const { facts } = context;
  const { types } = facts;
  const [first] = values;
  const type = first?.type;
  switch (result) {
    case "first":
      return { type, range: first?.range === undefined ? undefined : "small" };
    case "last":
      return { type: values.at(-1)?.type };
    case "merged": {
      const { type: merged, follows = [], range } = blend(context, values);
      return { type: merged, follows, range };
    }
    case "number":
      return { type: asNumber(type, facts) };
    case "string":
      if (type === undefined && facts.dynamicTypes) return {};
      return { type: type?.kind === "binary" ? types.binary : types.text };
    case "sum": {
      const number = asNumber(type, facts);
      if (!isWhole(number) || facts.integerSum === "same") return { type: number };
      return { type: number?.kind === "bigint" ? types.decimal : types[facts.integerSum] };
    }
    case "average":
      return { type: isWhole(type) ? types.decimal : asNumber(type, facts) };
    case "small":
      return {
        type: { kind: "integer", name: types[facts.dynamicTypes ? "integer" : "bigint"].name },
        range: "small",
      };
    case "truth":
      return { type: types[facts.truth], range: "bit" };
    case "text[]":
      return { type: arrayOf(types.text, true) };
    case "array":
      return { type: arrayOf(type, true) };
    case "element":
      return { type: type?.kind === "array" ? type.element : undefined };
    case "unknown":
      return {};
    default:
      return { type: types[result], isFreshJson: result === "json" };
  }
}

/** Infinity has only the fields that grow with time. */
const fieldsOfInfinity = /^(?:epoch|year|isoyear|decade|century|millennium|julian)$/i;

function hasParts({ facts }: Context, values: readonly Value[]): boolean {
  const subject = values.at(-1);
  const field = values[0]?.constant?.text ?? "";
  if (subject?.isMoment === true) return true;
  if (!facts.infiniteDates) return isTemporal(subject?.type) && !/week/i.test(field);
  return subject?.type?.kind === "time" || fieldsOfInfinity.test(field);
}

export function isModest(value: Value | undefined): boolean {
  const constant = value?.constant;
  if (constant?.type === "integer") return Number(constant.text) > 0 && Number(constant.text) <= 1000;
  return constant?.type === "string" && constant.text !== "";
}

function nullsOf(
  context: Context,
  name: string,
  { nulls }: Signature,
  values: readonly Value[],
  unsure: Formula,
): Formula {
  const some = someNull(values);
  const first = values[0]?.isNull ?? unsure;
  const strictIf = (isSafe: boolean): Formula => (isSafe ? some : or(some, unsure));
  switch (nulls) {
    case "never":
      return never;
    case "strict":
    case "partial":
      return strictIf(nulls === "strict");
    case "first":
      return first;
    case "all":
      return all(values.map(({ isNull }) => isNull));
    case "leading":
      return or(first, and(some, unsure));
    case "lax":
      return and(some, unsure);
    case "unsure":
      return or(first, unsure);
    case "calendar":
      return strictIf(hasParts(context, values));
    case "numeric":
      return strictIf(values.every((value) => isNumber(value.type)));
    case "sized":
      return values.length > 1 && values.slice(1).every(isModest) ? first : or(first, unsure);
    case "moment":
      // A third argument may be a locale, which can be NULL.
      return areSafeForDates(values, name, context.facts.dynamicTypes)
        ? some
        : or(someNull(values.slice(0, 2)), unsure);
    default:
      return unsure;
  }
}

export function applySignature(
  context: Context,
  name: string,
  signature: Signature,
  values: readonly Value[],
  { id, holds, unsure }: Identity,
): Value {
  expectArguments(context, signature, values);
  const result = resultOf(context, signature, values);
  const isNull = nullsOf(context, name, signature, values, unsure);
  const isFromMoments =
    signature.nulls === "never" ||
    (values.some(isMoment) && values.every((value) => isMoment(value) || value.constant !== undefined));
  const staysValid = isNull === never && isFromMoments && isTemporal(result.type);
  return newValue({ ...namedAfter(values), ...result, id, holds, isNull, isMoment: staysValid });
}
