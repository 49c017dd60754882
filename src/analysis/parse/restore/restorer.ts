import type { Expression, Select, Source } from "../../tree.js";
import type { Grammar } from "../grammar.js";
import type { Restorer } from "../lower/lowering.js";
import { literal, required, unknown, Unreadable } from "../nodes.js";
import { formOf, textArgument } from "./forms.js";
import { withOuterJoins } from "./outer-marks.js";
import { regroup, termOf } from "./regroup.js";
import { restoreChange } from "./restore-change.js";

export function restorerOf(grammar: Grammar): Restorer {
  return {
    expression: (expression) => restoreExpression(expression, grammar),
    source: restoreSource,
    select: (select) => restoreSelect(select, grammar),
    change: (change) => restoreChange(change, grammar),
  };
}

function restoreExpression(expression: Expression, grammar: Grammar): Expression {
  if (expression.kind === "and") {
    const terms = expression.operands.map(termOf).filter((term) => term !== "");
    return regroup(terms, grammar);
  }
  if (expression.kind !== "call") return expression;
  const name = formOf(expression);
  const [first] = expression.arguments;
  switch (name) {
    case "cast":
    case "try cast":
      return {
        kind: "cast",
        operand: required(first),
        type: textArgument(expression, 1),
        orNull: name !== "cast",
      };
    case "interval":
      return { kind: "interval", amount: required(first), unit: textArgument(expression, 1) };
    case "binary":
      return literal("binary", textArgument(expression, 0));
    case "unknown":
      return unknown([...expression.arguments, ...expression.orderBy]);
    default:
      return expression;
  }
}

function restoreSource(source: Source): Source {
  if (source.kind === "join")
    return formOf(source.on) === "no condition" ? { ...source, on: undefined } : source;
  if (source.kind !== "derived" || source.query.kind !== "select") return source;
  const { alias, query } = source;
  const header = query.items[0]?.expression;
  if (formOf(header) === "sources") return alias ? { ...required(query.from), alias } : required(query.from);
  if (formOf(header) !== "changed") return source;
  const change = required(query.with[0]).body;
  if (!("returning" in change)) throw new Unreadable();
  return { kind: "changed", change, old: textArgument(header, 0) === "true", alias };
}

function restoreSelect(given: Select, { features }: Grammar): Select {
  let select = features.has("outer marks") ? withOuterJoins(given) : given;
  if (features.has("dual") && isDual(select)) select = { ...select, from: undefined };
  if (features.has("no empty total") && select.groupBy) {
    select = { ...select, groupBy: { ...select.groupBy, hasEmptySet: false } };
  }
  return select;
}

function isDual({ from, items }: Select): boolean {
  if (from?.kind !== "table" || !/^(?:sys\.)?dual$/i.test(from.path.join("."))) return false;
  // Oracle's has one column, which these would need.
  return !items.some(({ expression }) => expression.kind === "star" || formOf(expression) === "sources");
}
