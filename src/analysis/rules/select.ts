import { always } from "../logic/formula.js";
import { filtered, findColumn, inside, type Scope } from "../scope.js";
import type { Call, Item, Select } from "../tree.js";
import type { Rows, Value } from "../value.js";
import { isQuery, nodesIn } from "../walk.js";
import { condition, evaluate, evaluateAll } from "./expression.js";
import { isAggregate, returnsSet } from "./function-kind.js";
import { grouped } from "./group.js";
import { itemColumns } from "./items.js";
import { noTables, sourceFrom } from "./source.js";

/** Lets names stand for the aliases of the select list, where the engine allows that. */
function withAliases(
  scope: Scope,
  items: readonly Item[],
  evaluated: Map<Item, Value>,
  isHaving: boolean,
): Scope {
  const { aliases } = scope.context.facts;
  if (aliases === "hidden" || (aliases === "preferred" && !isHaving)) return scope;
  const alias = (name: string, isColumn: boolean): Value | undefined => {
    const item = items.find((candidate) => candidate.alias?.toLowerCase() === name.toLowerCase());
    if (item === undefined) return undefined;
    const isKey = (): boolean => scope.group?.keys.has(findColumn(scope, [name])?.value.id ?? 0) === true;
    if (isColumn && (aliases === "fallback" || isKey())) return undefined;
    const value = evaluated.get(item) ?? evaluate(item.expression, scope);
    evaluated.set(item, value);
    return { ...value, name };
  };
  return { ...scope, alias };
}

function callsIn(root: unknown): Call[] {
  return nodesIn(root, (node) => !isQuery(node)).filter((node): node is Call => node.kind === "call");
}

export function selectRows(select: Select, outer: Scope): Rows {
  const { context } = outer;
  const { items, groupBy, having } = select;
  const calls = callsIn([items, having, select.orderBy, select.distinctOn]);
  // Where bare columns are allowed, HAVING without an aggregate is one more WHERE.
  const groups =
    groupBy !== undefined ||
    (having !== undefined && !context.facts.bareColumns) ||
    calls.some((call) => isAggregate(call, context));
  const sets = calls.filter((call) => returnsSet(call, context)).length;

  const from = select.from === undefined ? noTables : sourceFrom(select.from, outer);
  const evaluated = new Map<Item, Value>();
  let scope = inside(outer, from);
  const where = condition(select.where, withAliases(scope, items, evaluated, false));
  const hasInput = from.atLeastOne && where === always;
  scope = filtered(scope, where);
  if (groups) {
    scope = grouped(scope, groupBy, items, outer, hasInput);
    evaluated.clear();
  }
  const kept = condition(having, withAliases(scope, items, evaluated, true));
  scope = { ...filtered(scope, kept), loneSet: sets === 1 };
  const { columns, open } = itemColumns(items, scope, evaluated);
  evaluateAll([...select.orderBy, ...select.distinctOn], withAliases(scope, items, evaluated, true));

  // MySQL folds a HAVING that is always true, and with it the only aggregate, and so the row of totals.
  const mayFold =
    having !== undefined &&
    context.facts.bareColumns &&
    !callsIn(items).some((call) => isAggregate(call, context));
  const isTotal = groups && !mayFold && (groupBy === undefined || groupBy.expressions.length === 0);

  return {
    columns,
    open,
    known: scope.known,
    atLeastOne: sets === 0 && kept === always && (isTotal || hasInput),
    // `GROUPING SETS ((), ())` gives its total twice.
    atMostOne: sets === 0 && groupBy === undefined && (groups || from.atMostOne),
  };
}
