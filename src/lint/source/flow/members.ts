import { ts } from "ts-morph";
import { dottedName, fixedName, isFunction, lastName, receiverOf } from "../code/nodes.js";
import { lookUp } from "../code/scopes.js";
import { libraryOfMember, textKeys } from "../drivers.js";
import { classMember, storedByMethods } from "./classes.js";
import { evaluate } from "./evaluate.js";
import { type Frame, giveUp, remember } from "./frame.js";
import { exportOf } from "./imports.js";
import { invoke } from "./invoke.js";
import { indexType, memberType, narrowed } from "./types.js";
import {
  constant,
  exactly,
  forEachOf,
  isConstant,
  type Literal,
  nothing,
  numberAt,
  once,
  type Possibility,
  union,
  type Unknown,
  untyped,
  type Value,
} from "./value.js";
import { declaredValue } from "./variables.js";

const requestNames = /^_?(?:req|request|ctx|context|event|c|url)$/;
const requestParts =
  /^(?:body|query|params|headers|cookies|searchParams|queryStringParameters|pathParameters|req|json|text|formData)$/;

function isOutsideData(base: Unknown, key: string | undefined, at: ts.Node): boolean {
  if (dottedName(at) === "process.argv") return true;
  const name = ts.isParameter(base.origin) ? fixedName(base.origin.name) : lastName(base.origin);
  // Database code has its own `request.query` and `ctx.text`, so the vaguer names count only with `body`.
  const isRequest = /^_?req$/.test(name ?? "") || !/^(?:query|text|params)$/.test(key ?? "");
  return isRequest && requestNames.test(name ?? "") && requestParts.test(key ?? "");
}

/** `sort` in both `sort.by` and `const { by } = sort`. */
function ownerOf(read: ts.Node): ts.Node | undefined {
  return ts.isBindingElement(read) ? read.parent.parent.initializer : receiverOf(read);
}

function unknownMember(base: Unknown, key: string | undefined, at: ts.Node, frame: Frame): Value {
  if (key === "length") return numberAt(at);
  if (base.bound && textKeys.includes(key ?? "")) return constant;
  return untyped(at, {
    type: once(() =>
      memberType(narrowed(base.type(), base.cast ? undefined : ownerOf(at), frame.run), key, frame.run),
    ),
    outside: base.outside || isOutsideData(base, key, at),
    cast: base.cast,
    library: libraryOfMember(key) ?? base.library,
    member: key,
  });
}

/** Reads a method, an accessor or a property of an object literal or of a class. */
export function readMember(member: ts.NamedDeclaration, self: Value, at: ts.Node, frame: Frame): Value {
  if (isFunction(member)) {
    const method: Value = [{ kind: "closure", node: member, frame, self }];
    return ts.isGetAccessor(member) ? remember(member, frame, () => invoke(method, [], at, frame)) : method;
  }
  const { initializer } = member as ts.PropertyAssignment;
  const source = ts.isShorthandPropertyAssignment(member) ? member.name : initializer;
  return evaluate(source, frame);
}

const spreadsBeingRead = new Set<ts.Node>();

/** Reads from the source of `{ ...other }`, which may lead back to the same object. */
function spreadValue(spread: ts.SpreadAssignment, frame: Frame, read: (source: Value) => Value): Value {
  if (spreadsBeingRead.has(spread)) return nothing;
  if (--frame.run.fuel < 0 || spreadsBeingRead.size > 200) return giveUp(spread, frame);
  const source = evaluate(spread.expression, frame);
  spreadsBeingRead.add(spread);
  try {
    return read(source);
  } finally {
    spreadsBeingRead.delete(spread);
  }
}

function usesThis(property: ts.ObjectLiteralElementLike): boolean {
  return (
    isFunction(property) ||
    (ts.isPropertyAssignment(property) && ts.isFunctionExpression(property.initializer))
  );
}

function literalMember(literal: Literal, key: string | undefined, at: ts.Node, self: Value): Value {
  const { node, frame } = literal;
  if (ts.isModuleBlock(node)) {
    const declaration = key === undefined ? undefined : lookUp(key, node);
    return declaration ? declaredValue(declaration, frame) : untyped(at);
  }
  const values = node.properties.some(usesThis) ? [storedByMethods(node, key, at, frame)] : [];
  for (const property of node.properties.toReversed()) {
    if (ts.isSpreadAssignment(property)) {
      values.push(spreadValue(property, frame, (source) => memberOf(source, key, at, frame)));
      continue;
    }
    const name = fixedName(property.name);
    if (ts.isSetAccessor(property) || (key !== undefined && name !== undefined && name !== key)) continue;
    values.push(readMember(property, self, at, frame));
    if (key !== undefined && name === key) break;
  }
  return union(values);
}

/** A property of a value; with no `key`, any of its properties. */
export function memberOf(value: Value, key: string | undefined, at: ts.Node, frame: Frame): Value {
  if (value.length > 1 && (frame.run.reads -= value.length) < 0) return giveUp(at, frame);
  return forEachOf(value, (each) => {
    switch (each.kind) {
      case "text":
        if (key === "length") return isConstant([each]) ? constant : numberAt(at);
        return isConstant([each]) ? constant : [each];
      case "unknown":
        return unknownMember(each, key, at, frame);
      case "list":
        if (key === "length" || key === "size")
          return each.slots && value.length === 1 ? constant : numberAt(at);
        if (key === "raw") return [each];
        if (key === undefined || !/^\d+$/.test(key)) return key === undefined ? each.items : nothing;
        return each.slots ? (each.slots[Number(key)] ?? nothing) : each.items;
      case "literal":
        return literalMember(each, key, at, value);
      case "patch":
        return key === undefined || each.key === undefined || each.key === key ? each.value() : nothing;
      case "class":
      case "instance":
        return classMember(each, key, at, value);
      case "module":
        return key === undefined ? untyped(at) : exportOf(each.file, key, at, frame);
      case "closure":
        return nothing;
    }
  });
}

/** `value[key]` */
export function memberAt(value: Value, key: Value, at: ts.Node, frame: Frame): Value {
  const [only] = key;
  // A number may be a counter that has moved on since.
  const isFixed = key.length === 1 && only?.kind === "text" && only.exact && !/^\d+$/.test(only.sample);
  return memberOf(value, isFixed ? only.sample : undefined, at, frame);
}

/** What a loop over the value gives. */
export function itemsOf(value: Value, at: ts.Node, frame: Frame): Value {
  return forEachOf(value, (each) => (each.kind === "text" ? [each] : memberOf([each], undefined, at, frame)));
}

function literalKeys({ node, frame }: Literal, at: ts.Node): Value {
  if (ts.isModuleBlock(node)) return constant;
  const keys = node.properties.map((property) => {
    if (ts.isSpreadAssignment(property))
      return spreadValue(property, frame, (from) => keysOf(from, at, frame));
    if (ts.isComputedPropertyName(property.name)) return evaluate(property.name.expression, frame);
    return exactly(fixedName(property.name) ?? "");
  });
  return union(keys);
}

export function keysOf(value: Value, at: ts.Node, frame: Frame): Value {
  return forEachOf(value, (each) => {
    if (each.kind === "literal") return literalKeys(each, at);
    if (each.kind === "patch") return each.keys();
    // An object may have more keys than its type names.
    if (each.kind === "unknown")
      return untyped(at, { outside: each.outside, type: once(() => indexType(each.type(), frame.run)) });
    return each.kind === "list" && each.keyed ? memberOf(each.items, "0", at, frame) : constant;
  });
}

/** Every key and value inside a value, down to `depth` levels. */
export function contentsOf(value: Value, at: ts.Node, frame: Frame, depth: number): Value {
  return forEachOf(value, (each: Possibility) => {
    if (each.kind !== "list" && each.kind !== "literal" && each.kind !== "patch") return [each];
    if (depth === 0) return nothing;
    const inner = union([keysOf([each], at, frame), memberOf([each], undefined, at, frame)]);
    return contentsOf(inner, at, frame, depth - 1);
  });
}
