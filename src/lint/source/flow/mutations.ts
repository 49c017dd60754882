import { ts } from "ts-morph";
import {
  type Access,
  dottedName,
  isAccess,
  isAssignment,
  keyOf,
  Kind,
  parametersOf,
  perNode,
  wrapped,
} from "../code/nodes.js";
import { referencesTo } from "../code/scopes.js";
import { evaluate, partOf } from "./evaluate.js";
import { type Frame, remember, timesEntered } from "./frame.js";
import { argumentAt, argumentsOf, enter, restOf } from "./invoke.js";
import { itemsOf } from "./members.js";
import { concatenate } from "./text.js";
import {
  exactly,
  forEachOf,
  type Lazy,
  listOf,
  mapOf,
  nothing,
  tupleOf,
  union,
  type Value,
} from "./value.js";

/** A change to the object that `path` leads to from a variable, as something more that the object may be. */
export interface Mutation {
  readonly path: readonly Access[];
  readonly node: ts.Node;
  readonly added: (frame: Frame) => Value;
}

/** The first argument that each method puts into its array or set. */
const adders = new Map([
  ["push", 0],
  ["unshift", 0],
  ["add", 0],
  ["splice", 2],
]);

function byMethod(name: string | undefined, call: ts.CallExpression): Mutation["added"] | undefined {
  const rest = (index: number, frame: Frame): Value => restOf(argumentsOf(call, frame), index, call, frame);
  const at = (index: number, frame: Frame): Value => argumentAt(argumentsOf(call, frame), index, call, frame);
  const first = adders.get(name ?? "");
  if (first !== undefined) return (frame) => listOf(itemsOf(rest(first, frame), call, frame));
  if (name === "fill") return (frame) => listOf(at(0, frame));
  if (name === "set") return (frame) => mapOf(tupleOf([at(0, frame), at(1, frame)]));
  if (name !== "append") return undefined;
  // `append` of sql-template-strings pastes a string in, and binds the values of a tagged template.
  return (frame) => {
    const value = at(0, frame).filter((each) => each.kind !== "unknown" || !each.bound);
    const text = (): Value => concatenate([{ value, at: call.arguments[0] ?? call }], frame);
    return [{ kind: "patch", key: "text", keys: () => nothing, value: text }];
  };
}

/** What a function does to the object that it is given. */
function byCallee(call: ts.CallExpression, index: number, frame: Frame): Value {
  if (dottedName(call.expression) === "Object.assign") {
    return index === 0 ? itemsOf(restOf(argumentsOf(call, frame), 1, call, frame), call, frame) : nothing;
  }
  return forEachOf(evaluate(call.expression, frame), (callee) => {
    if (callee.kind !== "closure" || timesEntered(callee.node, frame) > 0) return nothing;
    const parameter = parametersOf(callee.node)[index];
    if (parameter === undefined || mutationsOf(parameter).length === 0 || --frame.run.fuel < 0)
      return nothing;
    return applyMutations(mutationsOf(parameter), enter(callee, argumentsOf(call, frame), frame));
  });
}

export function mutationAt(reference: ts.Node): Mutation | undefined {
  const path: Access[] = [];
  let target = wrapped(reference);
  while (isAccess(target.parent) && target.parent.expression === target) {
    path.push(target.parent);
    target = wrapped(target.parent);
  }
  const node = target.parent;
  const last = path.at(-1);
  if (ts.isBinaryExpression(node) && node.left === target && isAssignment(node) && last) {
    const appends = node.operatorToken.kind === Kind.PlusEqualsToken;
    const added = (frame: Frame): Value =>
      appends ? concatenate([partOf(node.right, frame)], frame) : evaluate(node.right, frame);
    return { path, node, added };
  }
  if (ts.isVariableDeclaration(node) && node.initializer === target && ts.isIdentifier(node.name)) {
    return { path, node, added: (frame) => applyMutations(mutationsOf(node), frame) };
  }
  if (!ts.isCallExpression(node)) return undefined;
  if (node.expression === target) {
    const added = last && byMethod(keyOf(last), node);
    return added && { path: path.slice(0, -1), node, added };
  }
  const index = node.arguments.indexOf(target as ts.Expression);
  return { path, node, added: (frame) => byCallee(node, index, frame) };
}

const mutationsOf = perNode((declaration: ts.NamedDeclaration): Mutation[] =>
  referencesTo(declaration).flatMap((reference) => mutationAt(reference) ?? []),
);

function patchOf(mutation: Mutation, frame: Frame): Value {
  const { path, node, added } = mutation;
  let value: Lazy = () => remember(node, frame, () => added(frame), mutation);
  for (const access of path.toReversed()) {
    const key = keyOf(access);
    const keys = (): Value => {
      if (!ts.isBinaryExpression(node)) return nothing;
      return ts.isElementAccessExpression(access)
        ? evaluate(access.argumentExpression, frame)
        : exactly(key ?? "");
    };
    const patch: Value = [{ kind: "patch", key: /^\d+$/.test(key ?? "") ? undefined : key, keys, value }];
    value = () => patch;
  }
  return value();
}

export function applyMutations(mutations: readonly Mutation[], frame: Frame): Value {
  const [first] = mutations;
  if (first === undefined) return nothing;
  return remember(first.node, frame, () => union(mutations.map((each) => patchOf(each, frame))), mutations);
}

const directChangesOf = perNode((declaration: ts.NamedDeclaration) =>
  mutationsOf(declaration).filter(({ node, path }) => {
    if (ts.isBinaryExpression(node)) return true;
    const isMethod = ts.isCallExpression(node) && isAccess(node.expression);
    return isMethod && path.length === 0 && /^(?:push|unshift|append)$/.test(keyOf(node.expression) ?? "");
  }),
);

/** Adds what is pushed to, or set on, the object in a variable. */
export function withMutations(value: Value, declaration: ts.NamedDeclaration, frame: Frame): Value {
  if (value.every(({ kind }) => kind === "text" || kind === "module")) return value;
  // An unknown object is unsafe as it is, so only what could put SQL text into it is followed.
  const isOpaque = value.every(({ kind }) => kind === "unknown" || kind === "text");
  return union([value, applyMutations((isOpaque ? directChangesOf : mutationsOf)(declaration), frame)]);
}
