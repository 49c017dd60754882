import { always, and, atom, never, or, type Formula } from "../logic/formula.js";
import { isCertain } from "../logic/is-possible.js";
import { findColumn, mayBeNull, type Scope } from "../scope.js";
import type { Call, Frame, Window } from "../tree.js";
import { inAnotherRow, newId, newValue, someNull, withNulls, type Value } from "../value.js";
import { isQuery, nodesIn } from "../walk.js";
import { aggregateOver, countValue } from "./aggregate.js";
import { blend } from "./choice.js";
import { numberOf } from "./comparison.js";
import { evaluateAll } from "./expression.js";
import { builtInName } from "./function-kind.js";

function holdsCurrentRow(frame: Frame | undefined): boolean {
  if (frame === undefined) return true;
  return !frame.excludesCurrent && !frame.start.endsWith("following") && !frame.end.endsWith("preceding");
}

function readsOwnRows(call: Call, scope: Scope): boolean {
  return nodesIn(call.arguments, (node) => !isQuery(node)).some(
    (node) => node.kind === "column" && findColumn(scope, node.path)?.scope.from === scope.from,
  );
}

/** Where a server gives NULL against the standard. */
function mayBeLost(name: string, call: Call, scope: Scope): boolean {
  const { facts } = scope.context;
  if (name === "count")
    return facts.losesCountsInRollup && scope.rollsUp === true && readsOwnRows(call, scope);
  return facts.losesConstantsInFrames && call.over?.frame !== undefined && !readsOwnRows(call, scope);
}

export function windowValue(call: Call, window: Window, given: Scope): Value {
  // The function sees other rows, for which the conditions of a CASE around it do not hold.
  const scope = { ...given, known: given.everyRow };
  const { context } = scope;
  const { types } = context.facts;
  const expectInteger = (value: Value | undefined): void =>
    value && context.uses.expect(value, { type: types.integer }, "constant");
  evaluateAll([...window.partitionBy, ...window.orderBy], scope);
  evaluateAll(window.frame?.offsets ?? [], scope).forEach(expectInteger);
  const hasCurrent = holdsCurrentRow(window.frame);
  const nonEmpty = hasCurrent ? always : atom();
  const nullElsewhere = (value: Value): Formula => (mayBeNull(value, scope) ? atom() : never);

  const name = builtInName(call, context) ?? "";
  if (["row_number", "rank", "dense_rank"].includes(name)) return countValue(context, always);
  if (name === "percent_rank" || name === "cume_dist") return newValue({ type: types.float, isNull: never });
  if (!["ntile", "lag", "lead", "first_value", "last_value", "nth_value"].includes(name)) {
    const some = (_: string, row: Formula): Formula =>
      isCertain(row, scope.known) ? nonEmpty : or(and(nonEmpty, atom()), hasCurrent ? row : never);
    const value = { ...aggregateOver(call, { id: newId(), scope, some }), isFreshJson: false };
    return mayBeLost(name, call, scope) ? withNulls(value, atom()) : value;
  }

  const [value = newValue(), place, fallback] = evaluateAll(call.arguments, scope);
  expectInteger(name === "ntile" ? value : place);
  if (name === "ntile") return { ...countValue(context, always), isNull: nullElsewhere(value) };
  if (name === "lag" || name === "lead") {
    if (place !== undefined && numberOf(place) === 0 && fallback === undefined)
      return inAnotherRow(value, value.isNull);
    if (place === undefined || fallback === undefined) return inAnotherRow(value, atom());
    const isNull = or(nullElsewhere(value), and(someNull([place, fallback]), atom()));
    return newValue({ ...blend(context, [value, fallback]), isFreshJson: false, isNull });
  }
  const isThere = hasCurrent && (place === undefined || numberOf(place) === 1);
  return inAnotherRow(value, isThere ? nullElsewhere(value) : atom());
}
