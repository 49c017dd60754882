import type { Node } from "libpg-query";
import type { Expression, Grouping } from "../../tree.js";
import { lowerExpression } from "./expression.js";
import type { Lowering } from "./lowering.js";

interface Sets {
  readonly expressions: readonly Expression[];
  /** The keys of the expressions that are in every set. */
  readonly always: readonly string[];
  readonly hasEmptySet: boolean;
}

const keyOf = (expression: Expression): string => JSON.stringify(expression);

export function lowerGrouping(nodes: readonly Node[], lowering: Lowering): Grouping {
  const { expressions, always, hasEmptySet } = product(nodes.map((node) => setsOf(node, lowering)));
  const kept = new Set(always);
  return { expressions, optional: expressions.filter((each) => !kept.has(keyOf(each))), hasEmptySet };
}

function product(parts: readonly Sets[]): Sets {
  return {
    expressions: parts.flatMap((part) => part.expressions),
    always: parts.flatMap((part) => part.always),
    hasEmptySet: parts.every((part) => part.hasEmptySet),
  };
}

function setsOf(node: Node, lowering: Lowering): Sets {
  if ("RowExpr" in node && node.RowExpr.row_format === "COERCE_IMPLICIT_CAST") {
    return product((node.RowExpr.args ?? []).map((item) => setsOf(item, lowering)));
  }
  if (!("GroupingSet" in node)) {
    const expression = lowerExpression(node, lowering);
    return { expressions: [expression], always: [keyOf(expression)], hasEmptySet: false };
  }
  const parts = (node.GroupingSet.content ?? []).map((item) => setsOf(item, lowering));
  const { expressions, always } = product(parts);
  if (node.GroupingSet.kind !== "GROUPING_SET_SETS") return { expressions, always: [], hasEmptySet: true };
  return {
    expressions,
    always: always.filter((key) => parts.every((part) => part.always.includes(key))),
    hasEmptySet: parts.some((part) => part.hasEmptySet),
  };
}
