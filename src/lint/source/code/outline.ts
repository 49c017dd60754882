import { ts } from "ts-morph";
import { handedFunction } from "./handed-function.js";
import {
  addTo,
  type Call,
  dottedName,
  fixedName,
  isAccess,
  isBinary,
  isCall,
  isFunction,
  Kind,
  lastName,
  literalText,
  perNode,
  receiverOf,
  unwrap,
  walk,
  wrapped,
} from "./nodes.js";

/** What one pass over a file tells, with no types. */
export interface Outline {
  /** The calls that have an argument, in source order. */
  readonly calls: readonly Call[];
  /** From a name to the names that may stand for it, or for a function that calls it. */
  readonly leadsTo: ReadonlyMap<string, readonly string[]>;
  readonly functionNames: ReadonlySet<string>;
  readonly imports: ReadonlySet<string>;
  /** By the name of the class that they extend. */
  readonly subclasses: ReadonlyMap<string, readonly ts.ClassLikeDeclaration[]>;
  /** `exports.name = value`, and `module.exports = value` under the empty name. */
  readonly commonExports: ReadonlyMap<string, readonly ts.Node[]>;
  readonly hasExports: boolean;
}

/** Stands for the name of a method that is chosen at run time. */
export const computedName = "[]";

/** `db.query` for `promisify(db.query).bind(db)`. */
export function functionBehind(expression: ts.Node): ts.Node {
  const node = unwrap(expression);
  if (!ts.isCallExpression(node)) return node;
  const name = lastName(node.expression);
  const inner = name === "bind" ? receiverOf(node.expression) : name === "promisify" && node.arguments[0];
  return inner ? functionBehind(inner) : node;
}

/** `query` for `db.query(…)` and for `db.query.call(…)`. */
export function calledName(call: Call): string | undefined {
  const callee = functionBehind(call.expression);
  const name = lastName(callee);
  if (name === undefined && ts.isElementAccessExpression(callee)) return computedName;
  const receiver = name === "call" || name === "apply" ? receiverOf(callee) : undefined;
  return receiver ? lastName(functionBehind(receiver)) : name;
}

/** `query` for `list.map(db.query)`. */
export function handedName(call: Call): string | undefined {
  const handed = handedFunction(call);
  return handed && lastName(functionBehind(handed.node));
}

/** The module that `require("x")` or `import("x")` names. */
export function requiredModule(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const callee = node.expression;
  const loads = callee.kind === Kind.ImportKeyword || (ts.isIdentifier(callee) && callee.text === "require");
  return loads ? literalText(node.arguments[0]) : undefined;
}

export function baseOf(node: ts.ClassLikeDeclaration): ts.Expression | undefined {
  return node.heritageClauses?.find(({ token }) => token === Kind.ExtendsKeyword)?.types[0]?.expression;
}

/** The name that an expression is stored under. */
function storedName(node: ts.Node): string | undefined {
  const { parent } = wrapped(node);
  if (ts.isExportAssignment(parent)) return "default";
  if (isBinary(parent, Kind.EqualsToken)) {
    return dottedName(parent.left) === "module.exports" ? "default" : lastName(parent.left);
  }
  const stores =
    ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent);
  return stores ? fixedName(parent.name) : undefined;
}

function namesOf(fn: ts.FunctionLikeDeclaration): string[] {
  const isDefault = ts.isFunctionDeclaration(fn) && fn.modifiers?.some((m) => m.kind === Kind.DefaultKeyword);
  const own = fixedName(ts.isConstructorDeclaration(fn) ? fn.parent.name : fn.name);
  return [own, isDefault ? "default" : storedName(fn)].filter((name) => name !== undefined);
}

/** The name whose function an expression may hand on. */
function nameBehind(expression: ts.Node): string | undefined {
  const node = functionBehind(expression);
  if (requiredModule(node) !== undefined) return "default";
  if (!ts.isCallExpression(node)) return lastName(node);
  return ts.isIdentifier(node.expression) ? node.expression.text : undefined;
}

function isExport(node: ts.Node): boolean {
  if (ts.isExportDeclaration(node)) {
    return !(node.exportClause && ts.isNamedExports(node.exportClause) && !node.exportClause.elements[0]);
  }
  return node.kind === Kind.ExportKeyword || node.kind === Kind.ExportAssignment;
}

export const outlineOf = perNode((file: ts.SourceFile): Outline => {
  const calls: Call[] = [];
  const leadsTo = new Map<string, string[]>();
  const functionNames = new Set<string>();
  const imports = new Set<string>();
  const subclasses = new Map<string, ts.ClassLikeDeclaration[]>();
  const commonExports = new Map<string, ts.Node[]>();
  let hasExports = false;
  const open: { end: number; names: string[] }[] = [];

  function link(from: string | undefined, to: string | undefined): void {
    if (from !== undefined && to !== undefined && from !== to) addTo(leadsTo, from, to);
  }

  function noteCall(call: Call): void {
    const required = requiredModule(call);
    if (required !== undefined) imports.add(required);
    if (!call.arguments?.length) return;
    calls.push(call);
    if (call.arguments.every((each) => ts.isLiteralExpression(each) || isFunction(each))) return;
    while ((open.at(-1)?.end ?? Infinity) <= call.pos) open.pop();
    for (const callee of [calledName(call), handedName(call)]) {
      for (const { names } of open) for (const name of names) link(callee, name);
    }
  }

  function noteStore(value: ts.Node | undefined): void {
    if (value) link(nameBehind(value), storedName(value));
  }

  function noteAssignment({ left, right }: ts.BinaryExpression): void {
    noteStore(right);
    const target = isAccess(left) && /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(dottedName(left) ?? "");
    if (!target) return;
    hasExports = true;
    addTo(commonExports, target[1] ?? "", right);
  }

  walk(file, (node) => {
    if (node.kind === Kind.Identifier) return false;
    if (isCall(node)) noteCall(node);
    else if (isFunction(node)) {
      const names = namesOf(node);
      for (const name of names) functionNames.add(name);
      while ((open.at(-1)?.end ?? Infinity) <= node.pos) open.pop();
      open.push({ end: node.end, names });
    } else if (
      ts.isVariableDeclaration(node) ||
      ts.isPropertyAssignment(node) ||
      ts.isPropertyDeclaration(node)
    ) {
      noteStore(node.initializer);
    } else if (isBinary(node, Kind.EqualsToken)) noteAssignment(node);
    else if (ts.isExportAssignment(node)) noteStore(node.expression);
    else if (ts.isImportOrExportSpecifier(node) || ts.isBindingElement(node)) {
      link(fixedName(node.propertyName), fixedName(node.name));
    } else if (ts.isImportClause(node)) link("default", node.name?.text);
    else if (
      ts.isImportDeclaration(node) ||
      ts.isExportDeclaration(node) ||
      ts.isExternalModuleReference(node)
    ) {
      const specifier = literalText("expression" in node ? node.expression : node.moduleSpecifier);
      if (specifier !== undefined) imports.add(specifier);
    } else if (ts.isClassLike(node)) {
      const base = baseOf(node);
      if (base) addTo(subclasses, lastName(base) ?? "", node);
    }
    hasExports ||= isExport(node);
    return true;
  });
  return { calls, leadsTo, functionNames, imports, subclasses, commonExports, hasExports };
});
