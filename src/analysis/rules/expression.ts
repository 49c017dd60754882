import type { Context } from "../context.js";
import { always, atom, never, not, or, type Formula } from "../logic/formula.js";
import { findColumn, findTable, mayBeNull, named, type Scope, type Table } from "../scope.js";
import type { SqlType } from "../sql-type.js";
import type { Expression } from "../tree.js";
import { arrayOf } from "../types/kinds.js";
import { isTrue, newId, newValue, someNull, type Value } from "../value.js";
import { callValue } from "./call.js";
import { cast } from "./cast.js";
import { blend, caseValue } from "./choice.js";
import { compare, numberOf, sameness, test } from "./comparison.js";
import { asRead } from "./fixed-columns.js";
import { operate } from "./operator.js";
import { compareWithArray, compareWithQuery, inListValue, subqueryValue } from "./subquery.js";
import { conjunction, disjunction, negate, negateIf } from "./truth.js";

type Of<Kind> = Expression & { kind: Kind };

function literalType({ facts }: Context, { type, text }: Of<"literal">): SqlType | undefined {
  const { types } = facts;
  if (type === "integer") {
    const size = Math.abs(Number(text));
    if (size > 2 ** 63) return types[facts.fraction];
    return size < (facts.dynamicTypes ? 2 ** 53 : 2 ** 31) ? types.integer : types.bigint;
  }
  const keys = {
    boolean: facts.truth,
    decimal: facts.fraction,
    float: "float",
    string: "text",
    binary: "binary",
  } as const;
  return type === "null" ? undefined : types[keys[type]];
}

function literal(context: Context, constant: Of<"literal">): Value {
  const { type, text } = constant;
  const { id, holds: unknown } = context.identity(`${type} ${text}`, []);
  const isNull = type === "null" || (type === "string" && text === "" && context.facts.emptyStringIsNull);
  const value = newValue({
    id,
    type: literalType(context, constant),
    isNull: isNull ? always : never,
    constant,
  });
  const number = type === "boolean" ? Number(text.toLowerCase() === "true") : numberOf(value);
  const holds = number === undefined ? unknown : number === 0 ? never : always;
  return { ...value, holds, range: type === "boolean" ? "bit" : undefined };
}

function wholeRow(table: Table | undefined): Value {
  if (table === undefined || table.open || table.isScalar === true) return newValue();
  const columns = table.columns.filter((column) => column.hidden !== true);
  const unknown: SqlType = { kind: "unknown", name: "unknown" };
  const fields = columns.map(({ name, value }) => ({ name, type: value.type ?? unknown, nullable: true }));
  const isNamed = columns.every(({ unnamed }) => unnamed !== true);
  const type: SqlType = isNamed
    ? { kind: "composite", name: "record", fields }
    : { kind: "other", name: "record" };
  return newValue({ type, isNull: not(table.present), fields: columns });
}

function column({ path }: Of<"column">, scope: Scope): Value {
  const found = findColumn(scope, path)?.value;
  if (found !== undefined) return asRead(found);
  if (!scope.context.facts.richValues) return newValue();
  const table = findTable(scope, path);
  return (table?.isScalar === true ? table.columns[0]?.value : undefined) ?? wholeRow(table);
}

function array(values: readonly Value[], scope: Scope): Value {
  const type = arrayOf(
    blend(scope.context, values).type,
    values.some((value) => mayBeNull(value, scope)),
  );
  return newValue({ type, isNull: never });
}

function subscript({ operand, indexes, slice }: Of<"subscript">, scope: Scope): Value {
  const { context } = scope;
  const values = evaluateAll([operand, ...indexes], scope);
  const type = values[0]?.type;
  const { id, holds, unsure } = context.identity("[]", values);
  if (slice) return newValue({ type, isNull: type?.kind === "array" ? someNull(values) : atom() });
  const part =
    type?.kind === "array" ? type.element : type?.kind === "json" ? context.facts.types.json : undefined;
  return newValue({ id, holds, type: part, isNull: or(someNull(values), unsure) });
}

function field({ operand, name }: Of<"field">, scope: Scope): Value {
  const row = evaluate(operand, scope);
  const own = row.fields && named(row.fields, name, scope.context)[0]?.value;
  const { id, holds, unsure } = scope.context.identity(`.${name}`, [row]);
  const declared =
    row.type?.kind === "composite" ? row.type.fields.find((part) => part.name === name) : undefined;
  // `(row).f` may also call the function `f`.
  const isNull = own === undefined && declared === undefined ? atom() : or(row.isNull, own?.isNull ?? unsure);
  return newValue({ id, holds, name, type: own?.type ?? declared?.type, isNull });
}

function interval({ amount, unit }: Of<"interval">, scope: Scope): Value {
  const { facts, uses } = scope.context;
  const value = evaluate(amount, scope);
  uses.expect(value, { type: unit.includes("_") ? facts.types.text : facts.types.integer }, "constant");
  const { id } = scope.context.identity(`interval ${unit}`, [value]);
  const isMoment = Math.abs(Number(value.constant?.text)) < (/year|quarter/i.test(unit) ? 200 : 10_000);
  return newValue({
    id,
    type: facts.types.interval,
    isNull: value.isNull,
    mentions: value.mentions,
    isMoment,
  });
}

function valueOf(expression: Expression, scope: Scope): Value {
  const { context } = scope;
  const of = (part: Expression): Value => evaluate(part, scope);
  switch (expression.kind) {
    case "column":
      return column(expression, scope);
    case "star":
      return wholeRow(findTable(scope, expression.qualifier));
    case "literal":
      return literal(context, expression);
    case "parameter":
      return context.parameters[expression.index] ?? newValue();
    case "operator":
      return operate(context, expression.operator, expression.operands.map(of));
    case "and":
    case "or": {
      const operands = expression.operands.map((operand) => evaluateCondition(operand, scope));
      return (expression.kind === "and" ? conjunction : disjunction)(context, operands);
    }
    case "not":
      return negate(context, evaluateCondition(expression.operand, scope));
    case "is":
      return test(context, of(expression.operand), expression);
    case "distinct":
      return negateIf(
        !expression.negated,
        context,
        sameness(context, of(expression.left), of(expression.right)),
      );
    case "between": {
      const operand = of(expression.operand);
      const bounds = [
        compare(context, ">=", operand, of(expression.low)),
        compare(context, "<=", operand, of(expression.high)),
      ];
      return negateIf(expression.negated, context, conjunction(context, bounds));
    }
    case "inList":
      return inListValue(expression, scope);
    case "compareQuery":
      return compareWithQuery(expression, scope);
    case "compareArray":
      return compareWithArray(expression, scope);
    case "exists":
    case "subquery":
    case "arrayQuery":
      return subqueryValue(expression, scope);
    case "case":
      return caseValue(expression, scope);
    case "cast":
      return cast(context, of(expression.operand), expression);
    case "interval":
      return interval(expression, scope);
    case "collate":
      return { ...of(expression.operand), id: newId(), fallbacks: undefined };
    case "call":
      return callValue(expression, scope);
    case "row": {
      const fields = expression.items.map((item, at) => ({ name: `f${String(at + 1)}`, value: of(item) }));
      const hasStar = expression.items.some(({ kind }) => kind === "star");
      return newValue({ isNull: hasStar ? atom() : never, fields: hasStar ? undefined : fields });
    }
    case "array":
      return array(expression.items.map(of), scope);
    case "subscript":
      return subscript(expression, scope);
    case "field":
      return field(expression, scope);
    case "default":
      return newValue();
    case "unknown":
      expression.operands.forEach(of);
      return newValue();
  }
}

export function evaluate(expression: Expression, scope: Scope): Value {
  const value = scope.context.nested(() => valueOf(expression, scope));
  return scope.regroup?.(expression, value) ?? value;
}

export function evaluateAll(expressions: readonly Expression[], scope: Scope): Value[] {
  return expressions.map((expression) => evaluate(expression, scope));
}

export function evaluateCondition(expression: Expression, scope: Scope): Value {
  const value = evaluate(expression, scope);
  scope.context.uses.expect(value, { type: scope.context.facts.types.boolean }, "constant");
  return value;
}

/** The condition is true. One that is absent always is. */
export function condition(expression: Expression | undefined, scope: Scope): Formula {
  return expression === undefined ? always : isTrue(evaluateCondition(expression, scope));
}
