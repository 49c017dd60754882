import { ts } from "ts-morph";
import { handedFunction } from "../code/handed-function.js";
import {
  fixedName,
  type FunctionNode,
  hasModifier,
  isCall,
  isFunction,
  Kind,
  lastName,
  parametersOf,
  perNode,
  wrapped,
} from "../code/nodes.js";
import { outlineOf } from "../code/outline.js";
import { identifiersNamed, referencesTo } from "../code/scopes.js";
import { driverOf } from "../drivers.js";
import { callbackArguments, callsOfParameter } from "./callbacks.js";
import { targetOf } from "./calls.js";
import { superCallOf } from "./classes.js";
import { evaluate } from "./evaluate.js";
import { type Frame, frameAround } from "./frame.js";
import { libraryOfType } from "./imports.js";
import { argumentAt, argumentsOf, enter, restOf } from "./invoke.js";
import { typedAt } from "./types.js";
import { type Argument, nothing, union, type Value } from "./value.js";

/** The arguments of each call that one mention of a function leads to; undefined if those are not all known. */
type Calls = (readonly Argument[])[] | undefined;

function callsAsCallback(call: ts.CallExpression, index: number, frame: Frame): Calls {
  if (index >= 0 && handedFunction(call)?.node === call.arguments[index])
    return [callbackArguments(call, frame)];
  const [callee, ...others] = evaluate(call.expression, frame);
  if (callee?.kind !== "closure" || others.length > 0) return undefined;
  const parameter = parametersOf(callee.node)[index];
  const inner = enter(callee, argumentsOf(call, frame), frame);
  return parameter && callsOfParameter(parameter)?.map((each) => argumentsOf(each, inner));
}

function callsAt(mention: ts.Node, from: Frame): Calls {
  const node = wrapped(mention);
  const { parent } = node;
  const frame = frameAround(node, from);
  if (isCall(parent) && parent.expression === node) return [argumentsOf(parent, frame)];
  if (ts.isCallExpression(parent))
    return callsAsCallback(parent, parent.arguments.indexOf(node as ts.Expression), frame);
  if (ts.isExpressionWithTypeArguments(parent) && ts.isClassLike(parent.parent.parent)) {
    const call = superCallOf(parent.parent.parent);
    return call && [argumentsOf(call, frame)];
  }
  if (!ts.isPropertyAccessExpression(parent)) return undefined;
  if (/^(?:call|apply)$/.test(parent.name.text) && ts.isCallExpression(parent.parent)) {
    return [targetOf(parent.parent, frame).args];
  }
  return /^(?:bind|prototype)$/.test(parent.name.text) ? undefined : [];
}

interface Mentions {
  readonly nodes: readonly ts.Node[];
  /** They were found by name alone, and may be another object's method. */
  readonly byName?: boolean;
  /** Code in other files can call it too. */
  readonly isPublic: boolean;
}

function mentionsOfName(declaration: ts.NamedDeclaration): Mentions {
  return { nodes: referencesTo(declaration), isPublic: hasModifier(declaration, ts.ModifierFlags.Export) };
}

function mentionsOfMember(member: ts.NamedDeclaration): Mentions {
  const file = member.getSourceFile();
  const { name } = member;
  const isHidden = name?.kind === Kind.PrivateIdentifier;
  const names = identifiersNamed(fixedName(name) ?? "", file);
  const nodes = names.flatMap((each) =>
    ts.isPropertyAccessExpression(each.parent) && each.parent.name === each ? each.parent : [],
  );
  const isPrivate = isHidden || hasModifier(member, ts.ModifierFlags.Private);
  return { nodes, byName: true, isPublic: !isPrivate && outlineOf(file).hasExports };
}

const mentionsOf = perNode((fn: FunctionNode): Mentions => {
  if (ts.isConstructorDeclaration(fn)) {
    return ts.isClassDeclaration(fn.parent) ? mentionsOfName(fn.parent) : { nodes: [], isPublic: true };
  }
  if (ts.isFunctionDeclaration(fn)) return mentionsOfName(fn);
  if (!ts.isArrowFunction(fn) && !ts.isFunctionExpression(fn)) return mentionsOfMember(fn);
  const { parent } = wrapped(fn);
  if (ts.isVariableDeclaration(parent)) return mentionsOfName(parent);
  if (ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent)) return mentionsOfMember(parent);
  return { nodes: [fn, ...referencesTo(fn)], isPublic: false };
});

/** The driver that calls a callback, as in `pool.connect((error, client) => …)`. */
function libraryOfCaller(fn: ts.Node, frame: Frame): string | undefined {
  const { parent } = fn;
  if (!ts.isCallExpression(parent) || parent.expression === fn) return undefined;
  if (!/connect|transaction|begin|open|tx|task/i.test(lastName(parent.expression) ?? "")) return undefined;
  const library = evaluate(parent.expression, frame).find((each) => each.kind === "unknown")?.library;
  return driverOf(library) && library;
}

/** What the function's callers pass, and anything of the parameter's type if not all of them are in sight. */
function unboundValue(
  node: ts.ParameterDeclaration,
  read: (args: readonly Argument[]) => Value,
  frame: Frame,
): Value {
  const fn = node.parent;
  if (!isFunction(fn)) return typedAt(node, frame);
  const { nodes, byName, isPublic } = mentionsOf(fn);
  const isOwn = (mention: ts.Node): boolean => {
    const callee =
      isCall(mention.parent) && mention.parent.expression === mention
        ? targetOf(mention.parent, frameAround(mention, frame)).callee
        : evaluate(mention, frameAround(mention, frame));
    return callee.some((each) => each.kind === "closure" && each.node === fn);
  };
  // The callers of a public function are followed from their side, one by one.
  const own = isPublic ? [] : byName ? nodes.filter(isOwn) : nodes;
  const calls = own.map((mention) => callsAt(mention, frame));
  const hasOuterCall = own.some(
    (each, index) => calls[index]?.length && (each === fn || each.pos < fn.pos || each.end > fn.end),
  );
  const isClosed = hasOuterCall && calls.every((each) => each !== undefined);
  const library = libraryOfType(node.type) ?? libraryOfCaller(fn, frame);
  const passed = calls.flatMap((each) => each ?? []).map(read);
  return union([isClosed ? nothing : typedAt(node, frame, { library }), ...passed]);
}

export function parameterValue(node: ts.ParameterDeclaration, frame: Frame): Value {
  const index = parametersOf(node.parent).indexOf(node);
  const read = (args: readonly Argument[]): Value =>
    (node.dotDotDotToken ? restOf : argumentAt)(args, index, node, frame);
  const isBound = frame.fn === (ts.isConstructorDeclaration(node.parent) ? node.parent.parent : node.parent);
  const value = isBound ? read(frame.args) : unboundValue(node, read, frame);
  return node.initializer ? union([value, evaluate(node.initializer, frame)]) : value;
}
