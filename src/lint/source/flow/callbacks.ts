import { ts } from "ts-morph";
import { handedFunction } from "../code/handed-function.js";
import { type Call, isCall, lastName, receiverOf, wrapped } from "../code/nodes.js";
import { referencesTo } from "../code/scopes.js";
import { awaited, evaluate } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { argumentsOf } from "./invoke.js";
import { itemsOf, keysOf, memberOf } from "./members.js";
import { type Argument, constant, given, type Value } from "./value.js";

/** What the language's own function passes to the one that `handedFunction` finds in its call. */
export function callbackArguments(call: Call, frame: Frame): Argument[] {
  const handed = handedFunction(call);
  const args = argumentsOf(call, frame);
  if (handed?.kind === "forward") return args.slice(handed.from);
  if (handed?.kind === "apply") return args.slice(2).map((each) => ({ ...each, spread: true }));
  const name = lastName(call.expression);
  const source = (name === "from" ? call.arguments?.[0] : receiverOf(call.expression)) ?? call;
  const list = (): Value => evaluate(source, frame);
  const items = (): Value => itemsOf(list(), source, frame);
  if (name === "then") return [{ value: () => awaited(list(), frame) }];
  if (name === "from") return [{ value: items }, ...given(constant)];
  const isMap = (): boolean => list().some((each) => each.kind === "list" && each.keyed);
  const item = { value: () => (isMap() ? memberOf(items(), "1", source, frame) : items()) };
  const key = { value: () => (isMap() ? keysOf(list(), source, frame) : constant) };
  return name === "reduce"
    ? [{ value: () => evaluate(call, frame) }, item, key]
    : [item, key, { value: list }];
}

/** The calls of a parameter that holds a function; undefined if it is also used in another way. */
export function callsOfParameter(parameter: ts.ParameterDeclaration): Call[] | undefined {
  if (parameter.dotDotDotToken || !ts.isIdentifier(parameter.name)) return undefined;
  const uses = referencesTo(parameter).map((each) => wrapped(each));
  const calls = uses.flatMap((use) =>
    isCall(use.parent) && use.parent.expression === use ? use.parent : [],
  );
  return calls.length === uses.length ? calls : undefined;
}
