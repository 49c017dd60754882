import { ts } from "ts-morph";
import { handedFunction } from "../code/handed-function.js";
import { type Call, isFunction, lastName, receiverOf, unwrap } from "../code/nodes.js";
import { functionBehind, requiredModule } from "../code/outline.js";
import { callBuiltIn } from "./built-ins.js";
import { callbackArguments } from "./callbacks.js";
import { construct } from "./classes.js";
import { evaluate } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { importModule } from "./imports.js";
import { argumentsOf, invoke } from "./invoke.js";
import { memberOf } from "./members.js";
import { callMethod } from "./methods.js";
import { type Argument, forEachOf, nothing, type Possibility, union, untyped, type Value } from "./value.js";

/** The project's own function that the type of an otherwise unknown callee points to. */
function byType(callee: Possibility, frame: Frame): Value {
  const { workspace, top } = frame.run;
  if (callee.kind !== "unknown" || !workspace.declaresFunction(callee.member ?? "")) return [callee];
  if (callee.library !== undefined || !ts.isPropertyAccessExpression(callee.origin)) return [callee];
  const symbol = workspace.checker().getSymbolAtLocation(callee.origin.name);
  for (const declaration of symbol?.declarations ?? []) {
    const node = unwrap((declaration as ts.PropertyDeclaration).initializer ?? assignedTo(declaration));
    if (isFunction(node) && node.body) return [{ kind: "closure", node, frame: top }];
  }
  return [callee];
}

/** `Store.prototype.get = function …` declares `get` by its left side. */
function assignedTo(declaration: ts.Node): ts.Node {
  return ts.isBinaryExpression(declaration.parent) ? declaration.parent.right : declaration;
}

export interface Target {
  /** The expression that names the function. */
  readonly node: ts.Node;
  readonly callee: Value;
  readonly args: readonly Argument[];
}

/** What a call calls and with what, seen through `call` and `apply`. */
export function targetOf(call: Call, frame: Frame): Target {
  const name = lastName(call.expression);
  const receiver = name === "call" || name === "apply" ? receiverOf(call.expression) : undefined;
  const isIndirect =
    receiver && evaluate(receiver, frame).every(({ kind }) => kind === "closure" || kind === "unknown");
  const node = isIndirect ? receiver : unwrap(call.expression);
  const args = argumentsOf(call, frame).slice(isIndirect ? 1 : 0);
  return {
    node,
    callee: forEachOf(evaluate(node, frame), (each) => byType(each, frame)),
    args: isIndirect && name === "apply" ? args.map((each) => ({ ...each, spread: true })) : args,
  };
}

/** The function that a call such as `list.map(db.query)` is handed by name, and what that is called with. */
export function handedTargetOf(call: Call, frame: Frame): Target | undefined {
  const handed = handedFunction(call);
  if (handed === undefined) return undefined;
  const callee = forEachOf(evaluate(handed.node, frame), (each) => byType(each, frame));
  return { node: functionBehind(handed.node), callee, args: callbackArguments(call, frame) };
}

function bind(callee: Value, args: readonly Argument[]): Value {
  return callee.map((each) =>
    each.kind === "closure" ? { ...each, leading: [...(each.leading ?? []), ...args.slice(1)] } : each,
  );
}

function callOnReceiver(call: Call, name: string, receiver: Value, frame: Frame): Value {
  const args = argumentsOf(call, frame);
  if (name === "bind") return bind(receiver, args);
  const isData = ({ kind }: Possibility): boolean => kind === "text" || kind === "list" || kind === "unknown";
  const data = receiver.filter((each) => isData(each) || (each.kind === "patch" && each.key === undefined));
  const standard =
    data.some(isData) || /^(?:then|catch|finally)$/.test(name)
      ? callMethod(name, name === "then" ? receiver : data, call, frame)
      : undefined;
  const others = standard ? receiver.filter((each) => !data.includes(each)) : receiver;
  const methods = forEachOf(memberOf(others, name, unwrap(call.expression), frame), (each) =>
    byType(each, frame),
  );
  if (!standard && !methods.some(({ kind }) => kind === "closure" || kind === "unknown")) {
    return name === "toString" ? receiver : receiver.length > 0 ? untyped(call) : nothing;
  }
  return union([standard ?? nothing, invoke(methods, args, call, frame)]);
}

export function evaluateCall(call: Call, frame: Frame): Value {
  const required = requiredModule(call);
  if (required !== undefined) return importModule(required, call, frame);
  const builtIn = callBuiltIn(call, frame);
  if (builtIn) return builtIn;
  const name = lastName(call.expression);
  const receiver = receiverOf(call.expression);
  if (receiver && name !== undefined && name !== "call" && name !== "apply" && ts.isCallExpression(call)) {
    return callOnReceiver(call, name, evaluate(receiver, frame), frame);
  }
  const { callee, args } = targetOf(call, frame);
  if (ts.isCallExpression(call)) return invoke(callee, args, call, frame);
  return forEachOf(callee, (each) => {
    if (each.kind === "class") return construct(each, args, frame);
    if (each.kind === "unknown") return invoke([each], args, call, frame);
    return each.kind === "closure" ? untyped(call) : nothing;
  });
}
