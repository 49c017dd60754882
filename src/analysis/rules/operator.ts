import type { Context } from "../context.js";
import { all, and, any, never, not, or, type Formula } from "../logic/formula.js";
import type { SqlType } from "../sql-type.js";
import { asNumber, commonType, widerNumber } from "../types/common-type.js";
import { anyShape } from "../types/json-shapes.js";
import { arrayOf, isNumber, isTemporal, isText, isWhole } from "../types/kinds.js";
import { namedAfter, newValue, someNull, type Value } from "../value.js";
import { applySignature } from "./apply-signature.js";
import { compare, isUnsigned, isComparison, numberOf } from "./comparison.js";
import { followObject } from "./json-operator.js";
import { negate } from "./truth.js";

const divisions = ["/", "%", "div", "mod"];
const arithmetic = ["+", "-", "*", ...divisions];

function isInterval({ type }: Value): boolean {
  return type?.name === "interval";
}

function numericType({ facts }: Context, operator: string, operands: readonly Value[]): SqlType | undefined {
  const types = operands.map(({ type }) => asNumber(type, facts));
  const wider = types.reduce((left, right) => left && right && widerNumber(left, right), types[0]);
  if (operator === "div") return facts.types.bigint;
  if (!isWhole(wider) || operands.length === 1) return wider;
  const kind = operator === "/" ? facts.integerDivision : facts.integerArithmetic;
  return kind === "same" ? wider : facts.types[kind];
}

function arithmeticType(context: Context, operator: string, operands: readonly Value[]): SqlType | undefined {
  const { types, richValues } = context.facts;
  const [first] = operands;
  const moments = operands.filter(({ type }) => isTemporal(type));
  const moment = moments[0]?.type;
  if (operands.some(isInterval)) {
    if (moment?.kind === "date" && richValues) return types.timestamp;
    return (
      moment ??
      (operands.every((operand) => isNumber(operand.type) || isInterval(operand))
        ? types.interval
        : undefined)
    );
  }
  if (
    richValues &&
    moment !== undefined &&
    operands.every(({ type }) => isWhole(type) || type?.kind === moment.kind)
  ) {
    if (moments.length === 1) return moment;
    return moment.kind === "date" ? types.integer : types.interval;
  }
  if (first?.type?.kind === "json" && richValues) return { ...first.type, shape: anyShape };
  // SQLite's unary plus changes nothing, not even text.
  if (operator === "+" && operands.length === 1) return first?.type;
  return numericType(context, operator, operands);
}

function expectOperands({ facts, uses }: Context, operands: readonly Value[]): void {
  operands.forEach((operand, at) => {
    const other = operands[1 - at];
    if (other !== undefined && isInterval(other)) {
      uses.expect(operand, { type: facts.richValues ? facts.types.instant : facts.types.timestamp }, "guess");
    } else if (other !== undefined && isNumber(other.type) && other.follows.length === 0) {
      const type = other.range === undefined ? other.type : facts.types.integer;
      uses.expect(
        operand,
        { type, name: other.name },
        other.constant === undefined ? "computed" : "constant",
      );
    } else if (!facts.richValues) {
      uses.expect(
        operand,
        { type: isTemporal(other?.type) ? facts.types.integer : facts.types.float },
        "guess",
      );
    } else if (isTemporal(other?.type)) {
      // Of use where PostgreSQL refuses its own guess, a second moment: `at > now() - :age`.
      const type = other?.type?.kind === "date" ? facts.types.integer : facts.types.interval;
      uses.expect(operand, { type }, "guess");
    }
  });
}

function dividesByZero({ facts }: Context, operator: string, divisor: Value, unsure: Formula): Formula {
  // SQLite makes integers of the operands of `%`, so 0.5 is zero there.
  const mayShrink = operator === "%" && facts.dynamicTypes && !isWhole(divisor.type);
  const isPlain = isNumber(divisor.type) && (!mayShrink || Math.abs(numberOf(divisor) ?? 0) >= 1);
  return isPlain ? not(divisor.holds) : unsure;
}

function calculate(context: Context, operator: string, operands: readonly Value[]): Value {
  const { facts } = context;
  const { id, holds, unsure } = context.identity(operator, operands);
  const [first, second] = operands;
  expectOperands(context, operands);
  const number = first && second === undefined ? numberOf(first) : undefined;
  if (first?.constant !== undefined && number !== undefined) {
    const text = operator === "-" ? String(-number) : first.constant.text;
    return { ...first, id, constant: { ...first.constant, text } };
  }
  const isMoment = operands.every((operand) => operand.isMoment === true);
  let failure = never;
  if (facts.divisionByZeroIsNull && second !== undefined && divisions.includes(operator)) {
    failure = dividesByZero(context, operator, second, unsure);
  }
  if (facts.zeroDates && operands.some(isInterval) && !isMoment) failure = unsure;
  // The sum of two closed paths is NULL, and a user's type has the user's operators.
  const isForeign = ({ type }: Value): boolean => type?.name === "path" || type?.kind === "composite";
  if (operands.some(isForeign)) failure = unsure;
  const isLoose = operands.every((operand) => operand.follows.length > 0 || numberOf(operand) !== undefined);
  const hasNoSign = operands.every((operand) => isNumber(operand.type) && isUnsigned(operand));
  return newValue({
    ...namedAfter(operands),
    id,
    holds: hasNoSign && operator === "+" ? any(operands.map((operand) => operand.holds)) : holds,
    isUnsigned: hasNoSign && operator !== "-",
    type: arithmeticType(context, operator, operands),
    isNull: or(someNull(operands), failure),
    follows: isLoose ? operands.flatMap(({ follows }) => follows).slice(0, 8) : [],
    isMoment: isMoment && operands.some(isInterval),
  });
}

/** PostgreSQL's `||` also joins JSON, and arrays, which it does even with NULL. */
function joinRich({ facts }: Context, operands: readonly Value[], unsure: Formula): Partial<Value> {
  const some = someNull(operands);
  const kinds = operands.map(({ type }) => type?.kind);
  if (kinds.includes("array")) {
    const arrays = operands.filter(({ type }) => type?.kind === "array");
    const isNull = and(
      all(arrays.map((array) => array.isNull)),
      arrays.length === operands.length ? some : unsure,
    );
    const type = arrays.length === operands.length ? commonType(operands, facts) : arrayOf(undefined, true);
    return { type, isNull };
  }
  if (kinds.includes(undefined)) return { isNull: and(some, unsure) };
  const hasText = operands.some((operand) => isText(operand.type) && operand.constant === undefined);
  if (kinds.includes("json") && !hasText) return { type: facts.types.json, isNull: some };
  const isPlain = hasText || !(kinds.includes("binary") || kinds.includes("other"));
  return { type: isPlain ? facts.types.text : undefined, isNull: some };
}

function concatenate(context: Context, operands: readonly Value[]): Value {
  const { facts, uses } = context;
  const { id, holds, unsure } = context.identity("||", operands);
  const known = { ...namedAfter(operands), id, holds };
  const type = facts.types.text;
  const special = facts.richValues
    ? operands.find((operand) => !isText(operand.type) && !isNumber(operand.type) && operand.type)
    : undefined;
  for (const operand of operands) uses.expect(operand, { type: special?.type ?? type }, "constant");
  if (facts.richValues) return newValue({ ...known, ...joinRich(context, operands, unsure) });
  if (facts.pipes === "or") return newValue({ ...known, isNull: and(someNull(operands), unsure) });
  const isNull =
    facts.pipes === "skips" ? all(operands.map((operand) => operand.isNull)) : someNull(operands);
  return newValue({ ...known, type, isNull });
}

function applyOperator(context: Context, operator: string, operands: readonly Value[]): Value {
  const [left, right] = operands;
  if (isComparison(operator) && left && right) return compare(context, operator, left, right);
  if (arithmetic.includes(operator)) return calculate(context, operator, operands);
  if (operator === "||") return concatenate(context, operands);
  if (operator.startsWith("not ")) return negate(context, operate(context, operator.slice(4), operands));
  const key = operator.replaceAll(" ", "_");
  const { operators } = context.facts;
  const signature = (right === undefined ? operators.get(`prefix${key}`) : undefined) ?? operators.get(key);
  if (signature === undefined) return newValue();
  if (left && right) {
    context.uses.expect(right, { name: left.name }, "guess");
    context.uses.expect(left, { name: right.name }, "guess");
  }
  // MySQL reads `ESCAPE NULL` as no escape at all.
  const nulls = operands.length > 2 && signature.nulls === "strict" ? "leading" : signature.nulls;
  return applySignature(
    context,
    operator,
    { ...signature, nulls },
    operands,
    context.identity(operator, operands),
  );
}

export function operate(context: Context, operator: string, operands: readonly Value[]): Value {
  const [left, right] = operands;
  const result = applyOperator(context, operator, operands);
  return context.facts.richValues && left && right ? followObject(operator, left, right, result) : result;
}
