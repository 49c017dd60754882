import type { JsonAggConstructor, JsonKeyValue, JsonOutput, JsonValueExpr, Node } from "libpg-query";
import type { Call, Expression } from "../../tree.js";
import { call, required, unknown } from "../nodes.js";
import { lowerWindow } from "./call.js";
import { castTo, lowerExpression, lowerExpressions, lowerOptional } from "./expression.js";
import type { Lowering } from "./lowering.js";
import { lowerQueryNode } from "./query.js";

/**
 * The SQL/JSON constructors, as the older functions that do the same. Under ABSENT ON NULL a key or a
 * position may be missing, which none of those can say.
 */
export function lowerJson(node: Node, lowering: Lowering): Expression | undefined {
  if ("JsonValueExpr" in node) return lowerValue(node.JsonValueExpr, lowering);
  if ("JsonObjectConstructor" in node) {
    const { exprs = [], absent_on_null, output } = node.JsonObjectConstructor;
    const values = exprs.flatMap((pair) =>
      "JsonKeyValue" in pair ? lowerPair(pair.JsonKeyValue, lowering) : [],
    );
    return absent_on_null ? unknown(values) : returning(call("json_build_object", values), output);
  }
  if ("JsonArrayConstructor" in node) {
    const { exprs, absent_on_null, output } = node.JsonArrayConstructor;
    const values = lowerExpressions(exprs, lowering);
    return absent_on_null ? unknown(values) : returning(call("json_build_array", values), output);
  }
  if ("JsonArrayQueryConstructor" in node) {
    const query = lowerQueryNode(node.JsonArrayQueryConstructor.query, lowering);
    return unknown([{ kind: "arrayQuery", query }]);
  }
  if ("JsonArrayAgg" in node) {
    const { arg, constructor } = node.JsonArrayAgg;
    return aggregate(call("json_agg", [lowerValue(arg, lowering)]), constructor, lowering);
  }
  if ("JsonObjectAgg" in node) {
    const { arg, constructor } = node.JsonObjectAgg;
    return aggregate(call("json_object_agg", lowerPair(required(arg), lowering)), constructor, lowering);
  }
  return undefined;
}

function lowerValue(node: JsonValueExpr | undefined, lowering: Lowering): Expression {
  const operand = lowerExpression(node?.raw_expr, lowering);
  // FORMAT JSON makes any JSON out of a string.
  const parsed = node?.format?.format_type === "JS_FORMAT_JSON";
  return parsed ? { kind: "cast", operand, type: "json", orNull: false } : operand;
}

function lowerPair({ key, value }: JsonKeyValue, lowering: Lowering): Expression[] {
  return [lowerExpression(key, lowering), lowerValue(value, lowering)];
}

function aggregate(plain: Call, clauses: JsonAggConstructor | undefined, lowering: Lowering): Expression {
  const filter = lowerOptional(clauses?.agg_filter, lowering);
  const orderBy = lowerExpressions(clauses?.agg_order, lowering);
  const over = clauses?.over && lowerWindow(clauses.over, lowering);
  return returning({ ...plain, filter, orderBy, over }, clauses?.output);
}

function returning(value: Expression, output: JsonOutput | undefined): Expression {
  return output?.typeName ? castTo(value, output.typeName) : value;
}
