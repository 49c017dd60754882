import type { Expression } from "../../tree.js";
import { required, unknown } from "../nodes.js";
import { markOuter } from "./outer-marks.js";

export function applyPrefix(operator: string, operand: Expression): Expression {
  if (operator === "not" || operator === "!") return { kind: "not", operand };
  if (operator === "binary") return { kind: "cast", operand, type: "binary", orNull: false, ofText: true };
  if (!["-", "+", "~"].includes(operator)) return unknown([operand]);
  // As PostgreSQL's parser does, so that a negative number is a literal in every dialect.
  if (operator === "-" && operand.kind === "literal" && /^(?:integer|decimal|float)$/.test(operand.type)) {
    const { text } = operand;
    return { ...operand, text: text.startsWith("-") ? text.slice(1) : text === "0" ? text : `-${text}` };
  }
  return { kind: "operator", operator, operands: [operand] };
}

export function applyPostfix(operator: string, negated: boolean, operand: Expression): Expression {
  if (operator === "collate") return { kind: "collate", operand };
  if (operator === "(+)") return markOuter(operand);
  const [word, detail = ""] = operator.split(" ");
  if (word === "duration") return { kind: "interval", amount: operand, unit: detail };
  return { kind: "is", operand, test: detail as "null" | "true" | "false" | "unknown", negated };
}

export function applyInfix(operator: string, negated: boolean, operands: readonly Expression[]): Expression {
  const [left, right] = [required(operands[0]), required(operands[1])];
  switch (operator) {
    case "and":
    case "or":
      return { kind: operator, operands };
    case "between":
      return { kind: "between", operand: left, low: right, high: required(operands[2]), negated };
    case "in":
      return compareWithSet(left, negated ? "<> all" : "= any", right);
    case "is distinct from":
      return { kind: "distinct", left, right, negated };
    case "<=>":
      return { kind: "distinct", left, right, negated: true };
    case "is":
      return right.kind === "literal" && (right.type === "null" || right.type === "boolean")
        ? applyPostfix(`is ${right.text}`, negated, left)
        : { kind: "distinct", left, right, negated: !negated };
    default:
      if (/ (?:any|all)$/.test(operator)) return compareWithSet(left, operator, right);
      return { kind: "operator", operator: negated ? `not ${operator}` : operator, operands };
  }
}

function compareWithSet(operand: Expression, comparison: string, set: Expression): Expression {
  if (set.kind === "subquery") {
    const quantifier = comparison.endsWith("all") ? "all" : "any";
    return { kind: "compareQuery", operand, operator: comparison.slice(0, -4), quantifier, query: set.query };
  }
  if (set.kind !== "row" || (comparison !== "= any" && comparison !== "<> all"))
    return unknown([operand, set]);
  return { kind: "inList", operand, items: set.items, negated: comparison === "<> all" };
}
