import { always, and, atom, never, not, or } from "../logic/formula.js";
import { mayBeNull, type Scope } from "../scope.js";
import type { Expression, QueryNode } from "../tree.js";
import { arrayOf } from "../types/kinds.js";
import { inAnotherRow, newValue, withNulls, type Rows, type Value } from "../value.js";
import { membersOf, quantify } from "./comparison.js";
import { evaluate, evaluateAll } from "./expression.js";
import { operate } from "./operator.js";
import { queryRows } from "./query.js";
import { definite, disjunction, negateIf } from "./truth.js";

type Of<Kind> = Expression & { kind: Kind };

/** The one column, or a row of several. */
function valueOf({ columns, open }: Rows, each: (value: Value) => Value = (value) => value): Value {
  const [first, second] = columns;
  if (open || first === undefined) return newValue();
  if (second === undefined) return each(first.value);
  return newValue({
    isNull: never,
    fields: columns.map((column) => ({ ...column, value: each(column.value) })),
  });
}

/** On SQLite a sort passes values through a temporary table, where they lose the mark of being JSON. */
function keepsJson(query: QueryNode, { context }: Scope): boolean {
  if (context.facts.jsonNesting !== "direct") return true;
  return (
    query.kind === "select" && query.orderBy.length === 0 && !query.distinct && query.groupBy === undefined
  );
}

export function subqueryValue(
  { kind, query }: Of<"exists" | "subquery" | "arrayQuery">,
  scope: Scope,
): Value {
  const rows = queryRows(query, scope);
  const found = rows.atLeastOne ? always : and(atom(), rows.known);
  if (kind === "exists") return definite(scope.context, found);
  if (kind === "arrayQuery") {
    const element = valueOf(rows);
    return newValue({ type: arrayOf(element.type, mayBeNull(element, rows)), isNull: never });
  }
  return valueOf(rows, (value) => ({
    ...withNulls(value, or(not(found), mayBeNull(value, rows) ? value.isNull : never)),
    constant: undefined,
    verdict: undefined,
    carries: [],
    isFreshJson: value.isFreshJson === true && keepsJson(query, scope),
  }));
}

export function compareWithQuery(
  { operand, operator, quantifier, query }: Of<"compareQuery">,
  scope: Scope,
): Value {
  const { context } = scope;
  const subject = evaluate(operand, scope);
  const rows = queryRows(query, scope);
  const candidate = valueOf(rows);
  const isNotIn = operator === "<>" && quantifier === "all" && !rows.open;
  if (isNotIn && (membersOf(candidate) ?? [candidate]).some((value) => mayBeNull(value, rows)))
    context.nullableNotIn = true;
  const candidates = { known: rows.known, nonEmpty: rows.atLeastOne ? always : atom() };
  return quantify(
    context,
    operate(context, operator, [subject, candidate]),
    candidates,
    quantifier === "all",
  );
}

export function compareWithArray(expression: Of<"compareArray">, scope: Scope): Value {
  const { context } = scope;
  const subject = evaluate(expression.operand, scope);
  const array = evaluate(expression.array, scope);
  context.uses.expect(
    array,
    { type: subject.type && arrayOf(subject.type, true), name: subject.name },
    "computed",
  );
  for (const item of expression.array.kind === "array" ? expression.array.items : []) {
    if (item.kind === "parameter") context.uses.meet(evaluate(item, scope), subject);
  }
  const type = array.type?.kind === "array" ? array.type : undefined;
  const isNull = or(array.isNull, type?.nullableElements === false ? never : atom());
  const candidate = newValue({ type: type?.element, name: array.name, isNull });
  const isListed =
    expression.array.kind === "array" && expression.array.items.some(({ kind }) => kind === "literal");
  // A NULL array leaves the matter unknown, as one NULL element would.
  const candidates = {
    known: always,
    nonEmpty: isListed && type?.nullableElements === false ? always : or(array.isNull, atom()),
  };
  const comparison = operate(context, expression.operator, [subject, candidate]);
  return quantify(context, comparison, candidates, expression.quantifier === "all");
}

/** Past this, the items of a list are not followed one by one. */
const maxItems = 16;

export function inListValue({ operand, items, negated }: Of<"inList">, scope: Scope): Value {
  const { context } = scope;
  const subject = evaluate(operand, scope);
  const values = evaluateAll(items, scope);
  const isList = (item: Expression): boolean =>
    item.kind === "row"
      ? item.items.some(isList)
      : item.kind === "parameter" && context.inputs[item.index]?.list === true;
  const comparisons = values.map((value) => operate(context, "=", [subject, value]));
  const [first] = comparisons;
  const isLong =
    values.length > maxItems &&
    subject.fields === undefined &&
    values.every(({ isNull }) => isNull === never);
  if (first !== undefined && isLong) return negateIf(negated, context, inAnotherRow(first, subject.isNull));
  if (first === undefined || !items.some(isList))
    return negateIf(negated, context, disjunction(context, comparisons));
  // A list parameter may be empty.
  return negateIf(negated, context, quantify(context, first, { known: always, nonEmpty: atom() }, false));
}
