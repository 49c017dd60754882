import { ts } from "ts-morph";
import { fixedName, hasModifier, isFunction } from "../code/nodes.js";
import { declarationOf } from "../code/scopes.js";
import { evaluate, partOf } from "./evaluate.js";
import { type Frame, frameAround, remember } from "./frame.js";
import { guardOf } from "./guards.js";
import { importedValue, libraryOfType } from "./imports.js";
import { restOf } from "./invoke.js";
import { contentsOf, itemsOf, keysOf, memberAt, memberOf } from "./members.js";
import { withMutations } from "./mutations.js";
import { parameterValue } from "./parameters.js";
import { concatenate } from "./text.js";
import { typedAt } from "./types.js";
import { constant, isConstant, listOf, nothing, numberAt, union, untyped, type Value } from "./value.js";
import { type Write, writesReaching } from "./writes.js";

function elementValue(element: ts.BindingElement, frame: Frame): Value {
  const pattern = element.parent;
  const whole = initialValue(pattern.parent, frame);
  const key = element.propertyName ?? element.name;
  let value: Value;
  if (element.dotDotDotToken) {
    value = ts.isArrayBindingPattern(pattern) ? listOf(itemsOf(whole, element, frame)) : whole;
  } else if (ts.isArrayBindingPattern(pattern)) {
    value = memberOf(whole, String(pattern.elements.indexOf(element)), element, frame);
  } else if (ts.isComputedPropertyName(key)) {
    value = memberAt(whole, evaluate(key.expression, frame), element, frame);
  } else value = memberOf(whole, fixedName(key), element, frame);
  return element.initializer ? union([value, evaluate(element.initializer, frame)]) : value;
}

function loopValue(loop: ts.ForInOrOfStatement, at: ts.Node, frame: Frame): Value {
  return (ts.isForOfStatement(loop) ? itemsOf : keysOf)(evaluate(loop.expression, frame), at, frame);
}

function variableValue(node: ts.VariableDeclaration, frame: Frame): Value {
  const loop = node.parent.parent;
  if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) return loopValue(loop, node, frame);
  if (ts.isCatchClause(node.parent)) return untyped(node);
  const library = libraryOfType(node.type);
  if (node.initializer) {
    const value = evaluate(node.initializer, frame);
    return library ? value.map((each) => (each.kind === "unknown" ? { ...each, library } : each)) : value;
  }
  const isAmbient = hasModifier(node, ts.ModifierFlags.Ambient) || node.getSourceFile().isDeclarationFile;
  return isAmbient ? typedAt(node, frame, { outside: true, library }) : nothing;
}

/** What a declaration gives its name, before any assignment. */
function initialValue(node: ts.NamedDeclaration, frame: Frame): Value {
  return remember(node, frame, () => {
    if (ts.isVariableDeclaration(node)) return variableValue(node, frame);
    if (ts.isBindingElement(node)) return elementValue(node, frame);
    if (ts.isParameter(node)) return parameterValue(node, frame);
    if (isFunction(node)) {
      return node.body
        ? [{ kind: "closure", node, frame }]
        : typedAt(node, frame, { member: fixedName(node.name) });
    }
    if (ts.isClassLike(node)) {
      return hasModifier(node, ts.ModifierFlags.Ambient)
        ? typedAt(node, frame)
        : [{ kind: "class", node, frame }];
    }
    if (ts.isEnumDeclaration(node)) return constant;
    if (ts.isModuleDeclaration(node)) {
      return node.body && ts.isModuleBlock(node.body)
        ? [{ kind: "literal", node: node.body, frame }]
        : untyped(node);
    }
    return importedValue(node, frame);
  });
}

function writtenValue(write: Write, frame: Frame): Value {
  switch (write.kind) {
    case "loop":
      return loopValue(write.node, write.node.initializer, frame);
    case "pattern":
      return contentsOf(evaluate(write.source, frame), write.node, frame, 3);
    case "count":
      return write.sources.every((each) => isConstant(evaluate(each, frame)))
        ? constant
        : numberAt(write.node);
    default:
      return union(write.sources.map((each) => evaluate(each, frame)));
  }
}

function afterWrites(start: Value, writes: readonly Write[], at: ts.Node, frame: Frame): Value {
  const set = union([
    start,
    ...writes.map((each) => (each.kind === "append" ? nothing : writtenValue(each, frame))),
  ]);
  const appended = writes.flatMap((each) => (each.kind === "append" ? each.sources : []));
  if (appended.length === 0) return set;
  const text = concatenate([{ value: set, at }, ...appended.map((each) => partOf(each, frame))], frame);
  return text.map((each) => (each.kind === "text" ? { ...each, exact: false } : each));
}

/** Everything that a declared name may hold, at any time. */
export function declaredValue(declaration: ts.NamedDeclaration, from: Frame): Value {
  const frame = frameAround(declaration, from);
  const { writes } = writesReaching(declaration, undefined);
  const value = afterWrites(initialValue(declaration, frame), writes, declaration.name ?? declaration, frame);
  return withMutations(value, declaration, frame);
}

function globalValue(node: ts.Identifier, frame: Frame): Value {
  if (node.text === "undefined") return nothing;
  if (/^(?:NaN|Infinity|__dirname|__filename)$/.test(node.text)) return constant;
  if (node.text !== "arguments") return typedAt(node, frame, { member: node.text });
  return frame.fn ? restOf(frame.args, 0, node, frame) : untyped(node);
}

export function evaluateName(node: ts.Identifier, from: Frame): Value {
  const declaration = declarationOf(node);
  if (declaration === undefined) return globalValue(node, from);
  const frame = frameAround(declaration, from);
  const { writes, keepsInitial } = writesReaching(declaration, node);
  const start = keepsInitial ? initialValue(declaration, frame) : nothing;
  const value = withMutations(afterWrites(start, writes, node, frame), declaration, frame);
  const guard = isConstant(value) ? undefined : guardOf(node, from);
  if (guard === undefined) return value;
  const later = writes.filter((write) => write.node.end > guard.since && write.node.pos < node.pos);
  return afterWrites(guard.value, later, node, frame);
}
