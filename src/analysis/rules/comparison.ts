import type { Context } from "../context.js";
import { all, always, and, any, atom, choose, never, not, or, type Formula } from "../logic/formula.js";
import type { Expression } from "../tree.js";
import { isNumber, isTemporal, isText } from "../types/kinds.js";
import { isFalse, isTrue, someNull, type Value } from "../value.js";
import { conjunction, definite, negateIf, truth } from "./truth.js";

/** Whether each operator holds when its left side is less than, equal to and greater than its right. */
const orderings = new Map<string, readonly [less: boolean, equal: boolean, greater: boolean]>([
  ["=", [false, true, false]],
  ["==", [false, true, false]],
  ["<>", [true, false, true]],
  ["<", [true, false, false]],
  ["<=", [true, true, false]],
  [">", [false, false, true]],
  [">=", [false, true, true]],
]);

const mirrored: Readonly<Record<string, string>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

export function isComparison(operator: string): boolean {
  return orderings.has(operator);
}

export function numberOf({ constant }: Value): number | undefined {
  const isNumeric = constant !== undefined && ["integer", "decimal", "float"].includes(constant.type);
  const number = isNumeric ? Number(constant.text) : NaN;
  return Math.abs(number) < Number.MAX_SAFE_INTEGER ? number : undefined;
}

function decide(operator: string, left: number, right: number): Formula {
  return orderings.get(operator)?.[Math.sign(left - right) + 1] === true ? always : never;
}

function byOrder(context: Context, operator: string, left: Value, right: Value): Formula {
  const { holds: equal, unsure } = context.identity("order", [left, right]);
  if (operator === "<>") return not(equal);
  const cases = [and(not(equal), unsure), equal, and(not(equal), not(unsure))];
  return any(cases.filter((_, at) => orderings.get(operator)?.[at]));
}

export function isUnsigned(value: Value): boolean {
  return value.isUnsigned === true || value.range === "count" || (numberOf(value) ?? -1) >= 0;
}

/** Whether two constant strings are equal, where no collation can see it otherwise. */
function areEqualStrings({ constant: left }: Value, { constant: right }: Value): boolean | undefined {
  if (left?.type !== "string" || right?.type !== "string") return undefined;
  if (left.text === right.text) return true;
  // Latin and Swedish collations take some of these letters for one.
  const [first, second] = [left, right].map(({ text }) =>
    text.toLowerCase().replace(/j/g, "i").replace(/[vw]/g, "u"),
  );
  return first !== second && /^[a-z]*$/.test(`${first ?? ""}${second ?? ""}`) ? false : undefined;
}

/** Comparing two constants. Fractions are left out, since beside a REAL they are rounded. */
function settle(operator: string, { type }: Value, left: Value, right: Value): Formula | undefined {
  const [own, bound] = [numberOf(left), numberOf(right)];
  if (own !== undefined && bound !== undefined) {
    const isExact = isNumber(type) && [own, bound].every((number) => Math.fround(number) === number);
    return isExact ? decide(operator, own, bound) : undefined;
  }
  const equal = isText(type) && !(operator in mirrored) ? areEqualStrings(left, right) : undefined;
  return equal === undefined ? undefined : decide(operator, Number(equal), 1);
}

function outcome(context: Context, operator: string, left: Value, right: Value): Formula {
  if (left.constant !== undefined && right.fallbacks !== undefined) {
    return outcome(context, mirrored[operator] ?? operator, right, left);
  }
  const cases = left.fallbacks ?? (left.constant === undefined ? [] : [{ chosen: always, value: left }]);
  return cases.reduce(
    (otherwise, { chosen, value }) =>
      choose(chosen, settle(operator, left, value, right) ?? otherwise, otherwise),
    openOutcome(context, operator, left, right),
  );
}

/** Beside a constant, a number's being zero or not may settle the matter, as in `count(*) > 0`. */
function openOutcome(context: Context, operator: string, left: Value, right: Value): Formula {
  const [own, bound] = [numberOf(left), numberOf(right)];
  if (own !== undefined && bound !== undefined) return decide(operator, own, bound);
  if (own !== undefined) return openOutcome(context, mirrored[operator] ?? operator, right, left);
  if (bound === undefined || !isNumber(left.type)) return byOrder(context, operator, left, right);
  const isEquality = !(operator in mirrored);
  const isSettled =
    left.range === "bit" ||
    (isEquality && bound === 0) ||
    (left.isUnsigned === true && bound <= 0) ||
    (left.range === "count" && (bound < 1 || (bound === 1 && (operator === ">=" || operator === "<"))));
  const otherwise = isSettled ? decide(operator, 1, bound) : byOrder(context, operator, left, right);
  return choose(left.holds, otherwise, decide(operator, 0, bound));
}

/** The members of `(a, b)`. A value of a row type is compared as a whole, and its NULLs are equal. */
export function membersOf(value: Value): Value[] | undefined {
  return value.type === undefined ? value.fields?.map((field) => field.value) : undefined;
}

/** The type that a parameter beside `value` takes. Only the user knows whether JSON is ordered as text or by number. */
function modelOf({ facts }: Context, value: Value, isEquality: boolean): Value {
  if (!facts.comparesJsonUnquoted || value.type?.kind !== "json" || value.origin !== undefined) return value;
  return { ...value, type: isEquality ? facts.types.text : undefined };
}

function meet(context: Context, left: Value, right: Value, isEquality: boolean): void {
  const others = membersOf(right);
  membersOf(left)?.forEach((member, at) => others?.[at] && meet(context, member, others[at], isEquality));
  context.uses.meet(left, modelOf(context, right, isEquality));
  context.uses.meet(right, modelOf(context, left, isEquality));
}

export function compare(context: Context, operator: string, left: Value, right: Value): Value {
  const isEquality = !(operator in mirrored);
  meet(context, left, right, isEquality);
  if (isEquality) for (const side of [left, right]) context.uses.note(side, "compared");
  const [lefts, rights] = [membersOf(left), membersOf(right)];
  if (lefts === undefined && rights === undefined) {
    // Geometric values are in no total order.
    const isOrdered = left.type?.kind !== "other" || left.type.name === "interval";
    const holds = isOrdered ? outcome(context, operator, left, right) : atom();
    return truth(context, { isNull: someNull([left, right]), holds });
  }
  if (lefts === undefined || lefts.length !== rights?.length) return truth(context, {});
  const members = [...lefts, ...rights];
  if (members.some((member) => member.fields !== undefined)) return truth(context, {});
  if (!isEquality) {
    // Rows are ordered by their first members, and by later ones only on a tie.
    const leading = someNull([...lefts.slice(0, 1), ...rights.slice(0, 1)]);
    return truth(context, { isNull: or(leading, and(someNull(members), atom())) });
  }
  const pairs = lefts.map((member, at) => compare(context, "=", member, rights[at] ?? member));
  return negateIf(operator === "<>", context, conjunction(context, pairs));
}

/** IS NOT DISTINCT FROM. */
export function sameness(context: Context, left: Value, right: Value): Value {
  meet(context, left, right, true);
  const noteBeside = (value: Value, { isNull }: Value): void => {
    if (isNull !== never) context.uses.note(value, isNull === always ? "tested" : "allowed");
  };
  noteBeside(left, right);
  noteBeside(right, left);
  if (left.fields !== undefined || right.fields !== undefined) return definite(context, atom());
  const equal = and(not(someNull([left, right])), outcome(context, "=", left, right));
  return definite(context, or(and(left.isNull, right.isNull), equal));
}

function nullTest({ facts }: Context, value: Value, negated: boolean): Formula {
  const { isNull, type, fields } = value;
  // A row is NULL when all its fields are, and NOT NULL when none is.
  const mayBeRow = type?.kind === "composite" || (facts.richValues && !type && value.follows.length === 0);
  if (fields !== undefined || mayBeRow) {
    const nulls = fields?.map((field) => field.value.isNull) ?? [atom(), atom()];
    return negated ? and(not(isNull), not(any(nulls))) : or(isNull, all(nulls));
  }
  if (negated) return not(isNull);
  return facts.zeroDates && isTemporal(type) && value.origin !== undefined ? or(isNull, atom()) : isNull;
}

export function test(
  context: Context,
  value: Value,
  is: Pick<Expression & { kind: "is" }, "test" | "negated">,
): Value {
  if (is.test === "null" || is.test === "unknown") {
    context.uses.note(value, "tested");
    return definite(context, nullTest(context, value, is.negated));
  }
  context.uses.expect(value, { type: context.facts.types.boolean }, "constant");
  return negateIf(
    is.negated,
    context,
    definite(context, is.test === "true" ? isTrue(value) : isFalse(value)),
  );
}

/** The values that `ANY` or `ALL` runs over. */
export interface Candidates {
  /** What is known of any one of them. */
  readonly known: Formula;
  readonly nonEmpty: Formula;
}

/**
 * `comparison` is with one candidate: the one that decides, or failing that one that leaves the matter
 * unknown. With no candidate at all, even a NULL operand gets an answer.
 */
export function quantify(
  context: Context,
  comparison: Value,
  { known, nonEmpty }: Candidates,
  isAll: boolean,
): Value {
  const decided = and(nonEmpty, atom(), known, isAll ? isFalse(comparison) : isTrue(comparison));
  const isNull = and(nonEmpty, known, comparison.isNull);
  // Where there surely is a candidate, the comparison with it cannot have been unknown.
  const open = and(not(decided), not(and(nonEmpty, comparison.isNull)));
  const verdict = isAll ? { yes: open, no: decided } : { yes: decided, no: open };
  return truth(context, { isNull, holds: isAll ? not(decided) : decided, verdict });
}
