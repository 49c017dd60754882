import type { A_Expr, BoolExpr, Node, SubLink } from "libpg-query";
import type { Expression } from "../../tree.js";
import { call, required } from "../nodes.js";
import { lowerExpression, lowerExpressions } from "./expression.js";
import { listItems, names, type Lowering } from "./lowering.js";
import { lowerQueryNode } from "./query.js";

const patternOperators = new Map([
  ["~~", "like"],
  ["!~~", "not like"],
  ["~~*", "ilike"],
  ["!~~*", "not ilike"],
]);

/** Operators, predicates and subqueries. */
export function lowerOperation(node: Node, lowering: Lowering): Expression | undefined {
  if ("A_Expr" in node) return lowerOperator(node.A_Expr, lowering);
  if ("BoolExpr" in node) return lowerLogic(node.BoolExpr, lowering);
  if ("SubLink" in node) return lowerSubquery(node.SubLink, lowering);
  if ("CollateClause" in node) {
    return { kind: "collate", operand: lowerExpression(node.CollateClause.arg, lowering) };
  }
  if ("NullTest" in node) {
    const negated = node.NullTest.nulltesttype === "IS_NOT_NULL";
    return { kind: "is", operand: lowerExpression(node.NullTest.arg, lowering), test: "null", negated };
  }
  if ("BooleanTest" in node) {
    const type = required(node.BooleanTest.booltesttype);
    return {
      kind: "is",
      operand: lowerExpression(node.BooleanTest.arg, lowering),
      test: type.endsWith("TRUE") ? "true" : type.endsWith("FALSE") ? "false" : "unknown",
      negated: type.startsWith("IS_NOT"),
    };
  }
  return undefined;
}

function operatorName(nodes: readonly Node[] | undefined): string {
  const name = names(nodes)
    .join(".")
    .replace(/^pg_catalog\./, "");
  return patternOperators.get(name) ?? name;
}

function lowerOperator({ kind, name, lexpr, rexpr }: A_Expr, lowering: Lowering): Expression {
  const operator = operatorName(name);
  if (kind === "AEXPR_NULLIF") {
    return call("nullif", [lowerExpression(lexpr, lowering), lowerExpression(rexpr, lowering)]);
  }
  if (lexpr === undefined)
    return { kind: "operator", operator, operands: [lowerExpression(rexpr, lowering)] };
  const operand = lowerExpression(lexpr, lowering);
  switch (required(kind)) {
    case "AEXPR_OP_ANY":
    case "AEXPR_OP_ALL": {
      const quantifier = kind === "AEXPR_OP_ANY" ? "any" : "all";
      return { kind: "compareArray", operand, operator, quantifier, array: lowerExpression(rexpr, lowering) };
    }
    case "AEXPR_DISTINCT":
    case "AEXPR_NOT_DISTINCT": {
      const negated = kind === "AEXPR_NOT_DISTINCT";
      return { kind: "distinct", left: operand, right: lowerExpression(rexpr, lowering), negated };
    }
    case "AEXPR_IN": {
      const items = lowerExpressions(listItems(rexpr), lowering);
      return { kind: "inList", operand, items, negated: operator === "<>" };
    }
    case "AEXPR_BETWEEN":
    case "AEXPR_NOT_BETWEEN":
    case "AEXPR_BETWEEN_SYM":
    case "AEXPR_NOT_BETWEEN_SYM": {
      const [from, to] = listItems(rexpr);
      const [low, high] = [lowerExpression(from, lowering), lowerExpression(to, lowering)];
      return { kind: "between", operand, low, high, negated: operator.startsWith("NOT") };
    }
    case "AEXPR_SIMILAR": {
      const words = operator === "~" ? "similar to" : "not similar to";
      return { kind: "operator", operator: words, operands: [operand, ...patternAndEscape(rexpr, lowering)] };
    }
    case "AEXPR_LIKE":
    case "AEXPR_ILIKE":
      return { kind: "operator", operator, operands: [operand, ...patternAndEscape(rexpr, lowering)] };
    default:
      return { kind: "operator", operator, operands: [operand, lowerExpression(rexpr, lowering)] };
  }
}

/** The parser wraps the two in a call of its own. */
function patternAndEscape(node: Node | undefined, lowering: Lowering): Expression[] {
  const wrapper = node !== undefined && "FuncCall" in node ? node.FuncCall : undefined;
  const wraps = /^pg_catalog\.(?:like|similar_to)_escape$/.test(names(wrapper?.funcname).join("."));
  return (wraps ? required(wrapper?.args) : [node]).map((part) => lowerExpression(part, lowering));
}

function lowerLogic({ boolop, args = [], location }: BoolExpr, lowering: Lowering): Expression {
  const operands = args.map((node) => lowerExpression(node, lowering));
  if (boolop !== "NOT_EXPR") return { kind: boolop === "AND_EXPR" ? "and" : "or", operands };
  const [node, operand] = [required(args[0]), required(operands[0])];
  // `x NOT IN (…)` arrives as NOT around IN, both at one place.
  if (operand.kind === "compareQuery" && "SubLink" in node && node.SubLink.location === location) {
    return { ...operand, operator: "<>", quantifier: "all" };
  }
  return { kind: "not", operand };
}

function lowerSubquery(link: SubLink, lowering: Lowering): Expression {
  const query = lowerQueryNode(link.subselect, lowering);
  switch (link.subLinkType) {
    case "EXISTS_SUBLINK":
      return { kind: "exists", query };
    case "ARRAY_SUBLINK":
      return { kind: "arrayQuery", query };
    case "EXPR_SUBLINK":
      return { kind: "subquery", query };
    default:
      return {
        kind: "compareQuery",
        operand: lowerExpression(link.testexpr, lowering),
        operator: operatorName(link.operName) || "=",
        quantifier: link.subLinkType === "ALL_SUBLINK" ? "all" : "any",
        query,
      };
  }
}
