import type { Context } from "../context.js";
import { all, and, any, never, not, type Formula } from "../logic/formula.js";
import { isFalse, isTrue, newValue, someNull, type Value } from "../value.js";

/** The value of a condition. */
export function truth({ facts }: Context, given: Partial<Value>): Value {
  return newValue({ ...given, type: facts.types[facts.truth], range: "bit" });
}

/** A condition that is never unknown. */
export function definite(context: Context, holds: Formula): Value {
  return truth(context, { isNull: never, holds });
}

export function negate(context: Context, value: Value): Value {
  const verdict = { yes: isFalse(value), no: isTrue(value) };
  return truth(context, { isNull: value.isNull, holds: not(value.holds), verdict });
}

export function negateIf(negated: boolean, context: Context, value: Value): Value {
  return negated ? negate(context, value) : value;
}

export function conjunction(context: Context, values: readonly Value[]): Value {
  const verdict = { yes: all(values.map(isTrue)), no: any(values.map(isFalse)) };
  return truth(context, { isNull: and(someNull(values), not(verdict.no)), holds: verdict.yes, verdict });
}

export function disjunction(context: Context, values: readonly Value[]): Value {
  const negated = values.map((value) => negate(context, value));
  return negate(context, conjunction(context, negated));
}
