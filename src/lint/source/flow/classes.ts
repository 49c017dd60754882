import { ts } from "ts-morph";
import { addTo, fixedName, hasModifier, isFunction, keyOf, Kind, perNode, walk } from "../code/nodes.js";
import { baseOf, outlineOf } from "../code/outline.js";
import { driverOf } from "../drivers.js";
import { evaluate } from "./evaluate.js";
import { type Frame, frameAround, remember } from "./frame.js";
import { libraryOfType } from "./imports.js";
import { argumentsOf } from "./invoke.js";
import { memberOf, readMember } from "./members.js";
import { applyMutations, type Mutation, mutationAt } from "./mutations.js";
import { typedAt } from "./types.js";
import {
  type Argument,
  type Class,
  constant,
  forEachOf,
  type Instance,
  nothing,
  union,
  untyped,
  type Value,
} from "./value.js";
import { declaredValue } from "./variables.js";

type ClassNode = ts.ClassLikeDeclaration;

function isStatic(node: ts.Node): boolean {
  return hasModifier(node, ts.ModifierFlags.Static) || ts.isClassStaticBlockDeclaration(node);
}

/** The function or class member that gives `this` its meaning at `node`. */
function ownerOfThis(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(
    node.parent,
    (each) =>
      (isFunction(each) && !ts.isArrowFunction(each)) ||
      (ts.isClassElement(each) && ts.isClassLike(each.parent)),
  );
}

/** What the methods of a class or an object literal do to `this`, by the name of the property. */
const changesToThis = perNode((holder: ts.Node) => {
  const changes = new Map<string | undefined, Mutation[]>();
  walk(holder, (node) => {
    if (node.kind !== Kind.ThisKeyword || methodHolder(ownerOfThis(node)) !== holder) return;
    const mutation = mutationAt(node);
    // Under no name are `this[key] = …` and `Object.assign(this, …)`.
    if (mutation) addTo(changes, mutation.path[0] && keyOf(mutation.path[0]), mutation);
  });
  return changes;
});

function methodHolder(owner: ts.Node | undefined): ts.Node | undefined {
  return owner && ts.isPropertyAssignment(owner.parent) ? owner.parent.parent : owner?.parent;
}

/** What the object's own methods store under `key`. */
export function storedByMethods(holder: ts.Node, key: string | undefined, at: ts.Node, frame: Frame): Value {
  const changes = changesToThis(holder);
  const groups = key === undefined ? [...changes.values()] : [changes.get(key), changes.get(undefined)];
  return memberOf(union(groups.map((group) => applyMutations(group ?? [], frame))), key, at, frame);
}

const membersOf = perNode((node: ClassNode) => {
  const members = new Map<string | undefined, ts.NamedDeclaration[]>();
  for (const member of node.members) {
    if (ts.isConstructorDeclaration(member)) {
      const fields = member.parameters.filter((each) => ts.isParameterPropertyDeclaration(each, member));
      for (const field of fields) addTo(members, fixedName(field.name), field);
    } else if (
      ts.isPropertyDeclaration(member) ||
      (isFunction(member) && member.body && !ts.isSetAccessor(member))
    ) {
      addTo(members, fixedName(member.name), member);
    }
  }
  return members;
});

export const superCallOf = perNode((node: ClassNode): ts.CallExpression | undefined =>
  node.members
    .flatMap((member) => (ts.isConstructorDeclaration(member) ? (member.body?.statements ?? []) : []))
    .flatMap((statement) => (ts.isExpressionStatement(statement) ? statement.expression : []))
    .filter(ts.isCallExpression)
    .find((call) => call.expression.kind === Kind.SuperKeyword),
);

export function construct({ node, frame: parent }: Class, args: readonly Argument[], caller: Frame): Value {
  const frame: Frame = { run: caller.run, fn: node, args, parent, caller, known: new Map() };
  return [{ kind: "instance", node, frame }];
}

/** The part of a class or an instance that its base class makes. */
function basePart({ kind, node, frame }: Class | Instance): Value {
  const base = baseOf(node);
  if (base === undefined) return nothing;
  const classes = evaluate(base, frameAround(node, frame));
  if (kind === "class") return classes;
  const call = superCallOf(node);
  const build = (each: Class): Value => {
    if (call) return construct(each, argumentsOf(call, frame), frame);
    return frame.fn === node ? construct(each, frame.args, frame) : [{ ...each, kind: "instance" }];
  };
  return remember(
    base,
    frame,
    () => forEachOf(classes, (each) => (each.kind === "class" ? build(each) : [each])),
    node.members,
  );
}

/** An abstract field holds what the subclasses in sight give it. */
function abstractField(member: ts.PropertyDeclaration, key: string, at: ts.Node, frame: Frame): Value {
  const { top, workspace } = frame.run;
  const name = member.parent.name?.text ?? "";
  const subclasses = workspace.files.flatMap((file) => outlineOf(file).subclasses.get(name) ?? []);
  if (subclasses.length === 0) return typedAt(member, frame);
  const instances: Value = subclasses.map((node) => ({ kind: "instance", node, frame: top }));
  return remember(member, top, () => memberOf(instances, key, at, top));
}

function fieldValue(
  member: ts.NamedDeclaration,
  stored: Value,
  self: Value,
  at: ts.Node,
  frame: Frame,
): Value {
  if (ts.isParameter(member)) return declaredValue(member, frame);
  if (!ts.isPropertyDeclaration(member) || member.initializer) return readMember(member, self, at, frame);
  if (hasModifier(member, ts.ModifierFlags.Abstract))
    return abstractField(member, fixedName(member.name) ?? "", at, frame);
  // A field that the class never sets is filled from outside, as by a framework.
  const isSet = stored.some(({ kind }) => kind !== "patch");
  return isSet ? nothing : typedAt(member, frame, { library: libraryOfType(member.type) });
}

const maxBaseClasses = 32;

export function classMember(
  object: Class | Instance,
  key: string | undefined,
  at: ts.Node,
  self: Value,
  depth = 0,
): Value {
  const { node, frame } = object;
  if (key === undefined || depth > maxBaseClasses) return untyped(at);
  if (object.kind === "class" && key === "name") return constant;
  const members = (membersOf(node).get(key) ?? []).filter(
    (each) => isStatic(each) === (object.kind === "class"),
  );
  const stored = members.some(isFunction) ? nothing : storedByMethods(node, key, at, frame);
  if (members.length > 0)
    return union([...members.map((each) => fieldValue(each, stored, self, at, frame)), stored]);
  const inherited = forEachOf(basePart(object), (base) => {
    if (base.kind === "class" || base.kind === "instance") return classMember(base, key, at, self, depth + 1);
    if (base.kind === "patch" || stored.some(({ kind }) => kind !== "patch")) return nothing;
    const library = base.kind === "unknown" && driverOf(base.library) ? base.library : undefined;
    return typedAt(at, frame, { member: key, library });
  });
  return union([inherited, stored]);
}

export function evaluateThis(node: ts.Node, from: Frame): Value {
  const owner = ownerOfThis(node);
  const holder = methodHolder(owner);
  if (owner === undefined || holder === undefined) return untyped(node);
  const frame = frameAround(node, from);
  for (let each: Frame | undefined = frame; each; each = each.parent) {
    if (each.fn === owner && each.self) return each.self;
  }
  const home = frameAround(owner, frame);
  if (ts.isObjectLiteralExpression(holder)) return evaluate(holder, home);
  if (!ts.isClassLike(holder)) return typedAt(node, frame);
  return [{ kind: isStatic(owner) ? "class" : "instance", node: holder, frame: home }];
}

export function evaluateSuper(node: ts.Node, frame: Frame): Value {
  const owner = ownerOfThis(node);
  if (owner === undefined || !ts.isClassLike(owner.parent)) return untyped(node);
  return basePart({
    kind: isStatic(owner) ? "class" : "instance",
    node: owner.parent,
    frame: frameAround(owner, frame),
  });
}
