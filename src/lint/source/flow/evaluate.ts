import { ts } from "ts-morph";
import { isAccess, isAssignment, isBinary, isCall, isFunction, keyOf, Kind, unwrap } from "../code/nodes.js";
import { evaluateCall } from "./calls.js";
import { evaluateSuper, evaluateThis } from "./classes.js";
import { type Frame, remember } from "./frame.js";
import { guardOf } from "./guards.js";
import { itemsOf, memberAt, memberOf } from "./members.js";
import { evaluateTagged, templateParts } from "./templates.js";
import { concatenate, type Part } from "./text.js";
import {
  constant,
  exactly,
  isConstant,
  listOf,
  nothing,
  numberAt,
  once,
  tupleOf,
  union,
  untyped,
  type Value,
} from "./value.js";
import { evaluateName } from "./variables.js";

/** What an expression may be, when its function is called as `frame` says. */
export function evaluate(node: ts.Node, frame: Frame): Value {
  if (ts.isStringLiteralLike(node) || ts.isNumericLiteral(node)) return exactly(node.text);
  return remember(node, frame, () => compute(node, frame));
}

export function partOf(at: ts.Node, frame: Frame): Part {
  return { value: evaluate(at, frame), at };
}

/** The operands of `a + b + c`, which may be thousands. */
export function operandsOf(node: ts.Node, operator: ts.SyntaxKind): ts.Node[] {
  const operands: ts.Node[] = [];
  for (; isBinary(node, operator); node = node.left) operands.push(node.right);
  return [node, ...operands.reverse()];
}

export function arithmetic(node: ts.Node, operands: readonly ts.Node[], frame: Frame): Value {
  return operands.every((operand) => isConstant(evaluate(operand, frame))) ? constant : numberAt(node);
}

const comparisons = new Set([
  Kind.EqualsEqualsToken,
  Kind.EqualsEqualsEqualsToken,
  Kind.ExclamationEqualsToken,
  Kind.ExclamationEqualsEqualsToken,
  Kind.LessThanToken,
  Kind.LessThanEqualsToken,
  Kind.GreaterThanToken,
  Kind.GreaterThanEqualsToken,
  Kind.InKeyword,
  Kind.InstanceOfKeyword,
]);

function evaluateBinary(node: ts.BinaryExpression, frame: Frame): Value {
  const operator = node.operatorToken.kind;
  switch (operator) {
    case Kind.PlusToken:
      return concatenate(
        operandsOf(node, operator).map((each) => partOf(each, frame)),
        frame,
      );
    case Kind.PlusEqualsToken:
      return concatenate([partOf(node.left, frame), partOf(node.right, frame)], frame);
    case Kind.BarBarToken:
    case Kind.QuestionQuestionToken:
    case Kind.BarBarEqualsToken:
    case Kind.QuestionQuestionEqualsToken:
      return union(operandsOf(node, operator).map((each) => evaluate(each, frame)));
    // What `&&` gives of its left side is falsy, and so harmless.
    case Kind.AmpersandAmpersandToken:
    case Kind.EqualsToken:
    case Kind.CommaToken:
      return evaluate(node.right, frame);
    default:
      if (comparisons.has(operator)) return constant;
      return isAssignment(node) ? numberAt(node) : arithmetic(node, operandsOf(node, operator), frame);
  }
}

function evaluateAccess(node: ts.PropertyAccessExpression | ts.ElementAccessExpression, frame: Frame): Value {
  const base = evaluate(node.expression, frame);
  const value =
    ts.isElementAccessExpression(node) && keyOf(node) === undefined
      ? memberAt(base, evaluate(node.argumentExpression, frame), node, frame)
      : memberOf(base, keyOf(node), node, frame);
  return isConstant(value) ? value : (guardOf(node, frame)?.value ?? value);
}

function evaluateArray({ elements }: ts.ArrayLiteralExpression, frame: Frame): Value {
  const slots = elements.map((each) =>
    ts.isSpreadElement(each) ? itemsOf(evaluate(each.expression, frame), each, frame) : evaluate(each, frame),
  );
  return elements.some(ts.isSpreadElement) ? listOf(union(slots)) : tupleOf(slots);
}

function evaluateAwait(node: ts.AwaitExpression, frame: Frame): Value {
  return awaited(evaluate(node.expression, frame), frame);
}

export function awaited(value: Value, frame: Frame): Value {
  return value.map((each) => {
    if (each.kind !== "unknown") return each;
    const type = once(() => {
      const promised = each.type();
      return promised && frame.run.workspace.checker().getAwaitedType(promised);
    });
    return { ...each, type };
  });
}

function evaluateChoice(node: ts.Node, frame: Frame): Value {
  const values: Value[] = [];
  for (; ts.isConditionalExpression(node); node = node.whenFalse) values.push(evaluate(node.whenTrue, frame));
  return union([...values, evaluate(node, frame)]);
}

function compute(node: ts.Node, frame: Frame): Value {
  if (ts.isIdentifier(node)) return evaluateName(node, frame);
  if (isAccess(node)) return evaluateAccess(node, frame);
  if (isCall(node)) return evaluateCall(node, frame);
  if (ts.isTemplateExpression(node)) return concatenate(templateParts(node, frame), frame);
  if (ts.isTaggedTemplateExpression(node)) return evaluateTagged(node, frame);
  if (ts.isBinaryExpression(node)) return evaluateBinary(node, frame);
  if (ts.isConditionalExpression(node)) return evaluateChoice(node, frame);
  if (ts.isArrayLiteralExpression(node)) return evaluateArray(node, frame);
  if (ts.isObjectLiteralExpression(node)) return [{ kind: "literal", node, frame }];
  if (isFunction(node)) return [{ kind: "closure", node, frame }];
  if (ts.isClassExpression(node)) return [{ kind: "class", node, frame }];
  if (ts.isAwaitExpression(node)) return evaluateAwait(node, frame);
  if (ts.isAssertionExpression(node)) {
    const value = evaluate(node.expression, frame);
    return value.map((each) => (each.kind === "unknown" ? { ...each, cast: true } : each));
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    return node.operator === Kind.ExclamationToken ? constant : arithmetic(node, [node.operand], frame);
  }
  if (ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node) || ts.isSatisfiesExpression(node)) {
    return evaluate(node.expression, frame);
  }
  switch (unwrap(node).kind) {
    case Kind.ThisKeyword:
      return evaluateThis(node, frame);
    case Kind.SuperKeyword:
      return evaluateSuper(node, frame);
    case Kind.NullKeyword:
    case Kind.VoidExpression:
    case Kind.OmittedExpression:
      return nothing;
    case Kind.TrueKeyword:
    case Kind.FalseKeyword:
    case Kind.BigIntLiteral:
    case Kind.RegularExpressionLiteral:
    case Kind.TypeOfExpression:
    case Kind.MetaProperty:
      return constant;
    default:
      return untyped(node);
  }
}
