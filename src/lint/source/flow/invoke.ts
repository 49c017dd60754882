import { ts } from "ts-morph";
import { type Call, resultsOf } from "../code/nodes.js";
import { driverOf } from "../drivers.js";
import { evaluate } from "./evaluate.js";
import { type Frame, giveUp, timesEntered } from "./frame.js";
import { itemsOf, memberOf } from "./members.js";
import { concatenate, isStatement } from "./text.js";
import { isAny } from "./types.js";
import {
  type Argument,
  type Closure,
  forEachOf,
  listOf,
  nothing,
  numberAt,
  once,
  tupleOf,
  union,
  type Unknown,
  untyped,
  type Value,
} from "./value.js";

export function argumentsOf(call: Call, frame: Frame): Argument[] {
  return (call.arguments ?? []).map((each) =>
    ts.isSpreadElement(each)
      ? { value: () => evaluate(each.expression, frame), spread: true }
      : { value: () => evaluate(each, frame) },
  );
}

export function argumentAt(args: readonly Argument[], index: number, at: ts.Node, frame: Frame): Value {
  const first = args.findIndex(({ spread }) => spread);
  if (first === -1 || first > index) return args[index]?.value() ?? nothing;
  const [spread, ...later] = args.slice(first) as [Argument, ...Argument[]];
  const own = memberOf(spread.value(), String(index - first), at, frame);
  return index === first ? own : union([own, itemsOf(restOf(later, 0, at, frame), at, frame)]);
}

/** The arguments from `index` on, as an array. */
export function restOf(args: readonly Argument[], index: number, at: ts.Node, frame: Frame): Value {
  const first = args.findIndex(({ spread }) => spread);
  const rest = args.slice(first === -1 ? index : Math.min(first, index));
  if (first === -1) return tupleOf(rest.map(({ value }) => value()));
  if (first === index && rest.length === 1) return rest[0]?.value() ?? nothing;
  return listOf(union(rest.map(({ value, spread }) => (spread ? itemsOf(value(), at, frame) : value()))));
}

export function enter(closure: Closure, args: readonly Argument[], caller: Frame): Frame {
  const { node: fn, frame: parent, self, leading = [] } = closure;
  return { run: caller.run, fn, args: [...leading, ...args], self, parent, caller, known: new Map() };
}

function callClosure(closure: Closure, args: readonly Argument[], at: ts.Node, caller: Frame): Value {
  // The second round shows what a recursive function does with its own arguments; a third would add nothing.
  if (timesEntered(closure.node, caller) >= 2) return nothing;
  if (--caller.run.fuel < 0) return giveUp(at, caller);
  const frame = enter(closure, args, caller);
  const result = union(resultsOf(closure.node).map((each) => evaluate(each, frame)));
  return closure.node.asteriskToken ? listOf(result) : result;
}

function callUnknown(callee: Unknown, args: readonly Argument[], at: ts.Node, frame: Frame): Value {
  if (/^(?:Number|parseInt|parseFloat)$/.test(callee.member ?? "")) return numberAt(at);
  const first = argumentAt(args, 0, at, frame);
  // Escaping a constant gives a constant, and escaping a value does not make it one.
  if (/^(?:String$|escape|quote)/.test(callee.member ?? ""))
    return concatenate([{ value: first, at }], frame);
  const type = once(() => {
    if (isAny(callee.type())) return undefined;
    const isOwnCall = ts.isCallOrNewExpression(at) && !at.arguments?.includes(callee.origin as ts.Expression);
    if (isOwnCall) return frame.run.workspace.checker().getTypeAtLocation(at);
    return callee.type()?.getCallSignatures()[0]?.getReturnType();
  });
  const library = driverOf(callee.library) ? callee.library : undefined;
  // A function that is given a statement may well return it, tidied.
  const statements = first.filter((each) => isStatement(each) && each.splices.length > 0);
  return [
    ...untyped(at, { type, library, outside: callee.outside && callee.member !== undefined }),
    ...statements,
  ];
}

/** What calling a value returns. */
export function invoke(callee: Value, args: readonly Argument[], at: ts.Node, frame: Frame): Value {
  return forEachOf(callee, (each) => {
    if (each.kind === "closure") return callClosure(each, args, at, frame);
    return each.kind === "unknown" ? callUnknown(each, args, at, frame) : nothing;
  });
}
