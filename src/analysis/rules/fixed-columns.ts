// MySQL computes `-1` or `now()` in a view or a derived table once, and a condition then sees that
// value even in a row where an outer join has made the column NULL. Such a condition proves nothing.

import { atom } from "../logic/formula.js";
import { findColumn, type Scope } from "../scope.js";
import type { Expression } from "../tree.js";
import { inAnotherRow, type Value } from "../value.js";
import { isQuery, nodesIn, type Node } from "../walk.js";
import { isAggregate } from "./function-kind.js";

/** Whether an item of a select list is the same in every row, and how. */
export function fixedness(expression: Expression, scope: Scope): Value["fixed"] {
  const { context } = scope;
  if (!context.facts.cachesPaddedConstants) return undefined;
  if (expression.kind === "literal") return /^[-+]/.test(expression.text) ? "computed" : "literal";
  const of = (node: Node): Value["fixed"] => {
    if (node.kind === "column") return findColumn(scope, node.path)?.value.fixed;
    const readsRows = node.kind === "call" && (node.over !== undefined || isAggregate(node, context));
    return readsRows || isQuery(node) ? undefined : "computed";
  };
  if (expression.kind === "column") return of(expression);
  const parts = nodesIn(expression, (node) => !isQuery(node)).map(of);
  if (parts.includes(undefined)) return undefined;
  return parts.includes("padded") ? "padded" : "computed";
}

/** A column as an expression reads it. */
export function asRead(value: Value): Value {
  return value.fixed === "padded" ? inAnotherRow(value, atom()) : value;
}
