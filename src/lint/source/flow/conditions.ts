import { ts } from "ts-morph";
import {
  dottedName,
  enclosingFunction,
  type FunctionNode,
  isAccess,
  Kind,
  lastName,
  literalText,
  parametersOf,
  receiverOf,
  resultsOf,
  unwrap,
} from "../code/nodes.js";
import { declarationOf } from "../code/scopes.js";
import { evaluate, operandsOf } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { argumentsOf, enter } from "./invoke.js";
import { itemsOf, keysOf } from "./members.js";
import { isHarmless } from "./text.js";
import { riskOfType } from "./types.js";
import { type Argument, constant, listOf, numberAt, union, type Value } from "./value.js";

/** A variable, or a chain of properties from one, that a condition may say something about. */
export interface Subject {
  readonly path: string;
  readonly node: ts.Node;
  readonly frame: Frame;
  /** How many named conditions and functions were opened to get here. */
  readonly depth: number;
}

function rootOf(node: ts.Node): ts.Node | undefined {
  for (node = unwrap(node); isAccess(node);) node = unwrap(node.expression);
  return ts.isIdentifier(node) ? declarationOf(node) : undefined;
}

export function isSubject(expression: ts.Node | undefined, subject: Subject): boolean {
  if (expression === undefined) return false;
  const node = unwrap(expression);
  if (ts.isCallExpression(node)) {
    const keepsLetters = /^(?:to(?:Lower|Upper)Case|trim)$/.test(lastName(node.expression) ?? "");
    return keepsLetters && isSubject(receiverOf(node.expression), subject);
  }
  return dottedName(node) === subject.path && rootOf(node) === rootOf(subject.node);
}

export function ifHarmless(value: Value, { node, frame }: Subject): Value | undefined {
  return value.length > 0 && isHarmless(value, node, frame) ? value : undefined;
}

function membersOfList(list: ts.Node, subject: Subject): Value | undefined {
  const { frame } = subject;
  const value = evaluate(list, frame);
  const isMap = value.some((each) => each.kind === "list" && each.keyed);
  return ifHarmless((isMap ? keysOf : itemsOf)(value, list, frame), subject);
}

function keysOfTable(table: ts.Node | undefined, subject: Subject): Value | undefined {
  return table && ifHarmless(keysOf(evaluate(table, subject.frame), table, subject.frame), subject);
}

/** The subject as the function's parameter at `index` sees it. */
export function inside(
  callee: Value,
  index: number,
  args: readonly Argument[] | undefined,
  outer?: Subject,
): Subject | undefined {
  const [closure, ...others] = callee;
  if (closure?.kind !== "closure" || others.length > 0 || (outer?.depth ?? 0) > 4) return undefined;
  const node = parametersOf(closure.node)[index]?.name;
  if (node === undefined || !ts.isIdentifier(node)) return undefined;
  const frame = args && outer ? enter(closure, args, outer.frame) : closure.frame;
  return { path: node.text, node, frame, depth: (outer?.depth ?? 0) + 1 };
}

function provenByResult(subject: Subject | undefined, outcome: boolean): Value | undefined {
  if (subject === undefined) return undefined;
  const [result, ...others] = resultsOf(enclosingFunction(subject.node) as FunctionNode);
  return result && others.length === 0 ? proven(result, outcome, subject) : undefined;
}

/** What an item must be for a callback to give `outcome`. */
export function passedBy(callback: Value, outcome: boolean, outer?: Subject): Value | undefined {
  return provenByResult(inside(callback, 0, undefined, outer), outcome);
}

/** What the key of a pair must be for a callback such as `([key]) => …` to give true. */
export function keysPassedBy([closure, ...others]: Value): Value | undefined {
  if (closure?.kind !== "closure" || others.length > 0) return undefined;
  const pattern = closure.node.parameters[0]?.name;
  const key = pattern && ts.isArrayBindingPattern(pattern) ? pattern.elements[0] : undefined;
  if (!key || !ts.isBindingElement(key) || !ts.isIdentifier(key.name)) return undefined;
  return provenByResult({ path: key.name.text, node: key.name, frame: closure.frame, depth: 1 }, true);
}

/** A pattern that lets only word characters through, from the first to the last. */
const wordPattern =
  /^\/\^(?:\w|\\[wd]|\[(?:\w|[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|\\[wd])+\]|[+*?]|\{[\d,]+\}|\((?:\?:)?[\w|]+\))+\$\/[iu]*$/;

function isWordPattern(expression: ts.Node): boolean {
  const declaration = ts.isIdentifier(expression) ? declarationOf(expression) : undefined;
  const node =
    (declaration && ts.isVariableDeclaration(declaration) && declaration.initializer) || expression;
  return ts.isRegularExpressionLiteral(node) && node.text.length < 200 && wordPattern.test(node.text);
}

/** What the compiler learnt from a type predicate or an assertion function. */
export function narrowed({ node, frame }: Subject): Value | undefined {
  const checker = frame.run.workspace.checker();
  const symbol = checker.getSymbolAtLocation(node);
  if (symbol === undefined || riskOfType(checker.getTypeOfSymbol(symbol), frame.run) !== "text")
    return undefined;
  const risk = riskOfType(checker.getTypeAtLocation(node), frame.run);
  return risk === "none" ? constant : risk === "number" ? numberAt(node) : undefined;
}

function provenByCall(call: ts.CallExpression, outcome: boolean, subject: Subject): Value | undefined {
  const { frame } = subject;
  const name = lastName(call.expression) ?? "";
  const whole = dottedName(call.expression) ?? "";
  const receiver = receiverOf(call.expression);
  const [first, second] = call.arguments;
  if (first && isSubject(receiver, subject) && name === (outcome ? "every" : "some")) {
    const items = passedBy(evaluate(first, frame), outcome, subject);
    return items && listOf(items);
  }
  if (outcome && receiver && first && /^(?:some|find)$/.test(name) && ts.isArrowFunction(first)) {
    const [result] = resultsOf(first);
    return result && proven(result, true, subject);
  }
  const index = call.arguments.findIndex((each) => isSubject(each, subject));
  if (index === -1) return undefined;
  if (outcome && /^(?:Object\.hasOwn|Reflect\.has)$|hasOwnProperty\.call$/.test(whole)) {
    return isSubject(second, subject) ? keysOfTable(first, subject) : undefined;
  }
  if (outcome && /^Number\.is(?:Integer|SafeInteger|Finite)$/.test(whole)) return numberAt(subject.node);
  if (outcome && receiver && index === 0) {
    if (name === "includes" || name === "has") return membersOfList(receiver, subject);
    if (name === "hasOwnProperty") return keysOfTable(receiver, subject);
    if (name === "test") return isWordPattern(receiver) ? constant : undefined;
  }
  const callee = evaluate(call.expression, frame);
  return (
    provenByResult(inside(callee, index, argumentsOf(call, frame), subject), outcome) ?? narrowed(subject)
  );
}

/** Whether `indexOf(…) <operator> limit` being true means that the item was found. */
function meansFound(operator: string, limit: string): boolean | undefined {
  const test = `${operator.replace(/(?<=[=!]=)=/, "")} ${limit}`;
  if (["!= -1", "> -1", ">= 0"].includes(test)) return true;
  return ["== -1", "< 0", "<= -1"].includes(test) ? false : undefined;
}

function provenByComparison(
  node: ts.BinaryExpression,
  outcome: boolean,
  subject: Subject,
): Value | undefined {
  const operator = ts.tokenToString(node.operatorToken.kind) ?? "";
  const [left, right] = [unwrap(node.left), unwrap(node.right)];
  if (operator === "in") return outcome && isSubject(left, subject) ? keysOfTable(right, subject) : undefined;
  if (
    ts.isCallExpression(left) &&
    lastName(left.expression) === "indexOf" &&
    isSubject(left.arguments[0], subject)
  ) {
    const list = receiverOf(left.expression);
    return list && meansFound(operator, right.getText()) === outcome
      ? membersOfList(list, subject)
      : undefined;
  }
  if (!/^[=!]==?$/.test(operator)) return undefined;
  const isEqual = operator.startsWith("=") === outcome;
  if (right.kind === Kind.TrueKeyword || right.kind === Kind.FalseKeyword) {
    return proven(left, isEqual === (right.kind === Kind.TrueKeyword), subject);
  }
  if (right.kind === Kind.NullKeyword || dottedName(right) === "undefined") {
    return isEqual && isSubject(left, subject)
      ? constant
      : isEqual
        ? undefined
        : provenByLookUp(left, subject);
  }
  if (!isEqual) return undefined;
  if (ts.isTypeOfExpression(left) && isSubject(left.expression, subject)) {
    const type = literalText(right) ?? "";
    return /^(?:number|bigint)$/.test(type)
      ? numberAt(subject.node)
      : /^(?:boolean|undefined)$/.test(type)
        ? constant
        : undefined;
  }
  const other = isSubject(left, subject) ? right : isSubject(right, subject) ? left : undefined;
  return other && ifHarmless(evaluate(other, subject.frame), subject);
}

function provenByLookUp(node: ts.Node, subject: Subject): Value | undefined {
  const isLookUp = ts.isElementAccessExpression(node) && isSubject(node.argumentExpression, subject);
  return isLookUp ? keysOfTable(node.expression, subject) : undefined;
}

/** The harmless values that the subject is among when `condition` gives `outcome`; undefined if it may be others. */
export function proven(condition: ts.Node, outcome: boolean, subject: Subject): Value | undefined {
  const node = unwrap(condition);
  if (ts.isPrefixUnaryExpression(node) && node.operator === Kind.ExclamationToken) {
    return proven(node.operand, !outcome, subject);
  }
  if (ts.isCallExpression(node)) return provenByCall(node, outcome, subject);
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.kind;
    if (operator !== Kind.AmpersandAmpersandToken && operator !== Kind.BarBarToken) {
      return provenByComparison(node, outcome, subject);
    }
    const proofs = operandsOf(node, operator).map((each) => proven(each, outcome, subject));
    if ((operator === Kind.AmpersandAmpersandToken) === outcome) return proofs.find(Boolean);
    return proofs.every((each) => each !== undefined) ? union(proofs) : undefined;
  }
  if (isSubject(node, subject)) return outcome ? undefined : constant;
  const named = ts.isIdentifier(node) && subject.depth < 4 ? declarationOf(node) : undefined;
  if (
    named &&
    ts.isVariableDeclaration(named) &&
    named.initializer &&
    named.parent.flags & ts.NodeFlags.Const
  ) {
    return proven(named.initializer, outcome, { ...subject, depth: subject.depth + 1 });
  }
  return outcome ? provenByLookUp(node, subject) : undefined;
}
