import { ts } from "ts-morph";
import {
  countBefore,
  enclosingFunction,
  isAssignment,
  isBinary,
  isFunction,
  Kind,
  perNode,
  wrapped,
} from "../code/nodes.js";
import { referencesTo } from "../code/scopes.js";
import { operandsOf } from "./evaluate.js";

/** An assignment to a variable. Only `set` ends what the variable held before. */
export type Write =
  | {
      readonly kind: "set" | "maybe" | "append" | "count";
      readonly node: ts.Node;
      readonly sources: readonly ts.Node[];
    }
  | { readonly kind: "pattern"; readonly node: ts.Node; readonly source: ts.Node }
  | { readonly kind: "loop"; readonly node: ts.ForInOrOfStatement };

const patternKinds = new Set([
  Kind.ArrayLiteralExpression,
  Kind.ObjectLiteralExpression,
  Kind.PropertyAssignment,
  Kind.ShorthandPropertyAssignment,
  Kind.SpreadElement,
  Kind.SpreadAssignment,
]);

function assignmentOf(node: ts.BinaryExpression, name: string): Write {
  const sources = [node.right];
  switch (node.operatorToken.kind) {
    case Kind.EqualsToken: {
      const [first, ...rest] = operandsOf(node.right, Kind.PlusToken);
      const appends = first && ts.isIdentifier(first) && first.text === name && rest.length > 0;
      return appends ? { kind: "append", node, sources: rest } : { kind: "set", node, sources };
    }
    case Kind.PlusEqualsToken:
      return { kind: "append", node, sources };
    case Kind.BarBarEqualsToken:
    case Kind.AmpersandAmpersandEqualsToken:
    case Kind.QuestionQuestionEqualsToken:
      return { kind: "maybe", node, sources };
    default:
      return { kind: "count", node, sources };
  }
}

function writeAt(reference: ts.Identifier): Write | undefined {
  let target = wrapped(reference);
  const { parent } = target;
  if (ts.isBinaryExpression(parent) && parent.left === target && isAssignment(parent)) {
    return assignmentOf(parent, reference.text);
  }
  if (ts.isVariableDeclaration(parent) && parent.name === target) {
    const loop = parent.parent.parent;
    if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) return { kind: "loop", node: loop };
    return parent.initializer && { kind: "set", node: parent, sources: [parent.initializer] };
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    const steps = parent.operator === Kind.PlusPlusToken || parent.operator === Kind.MinusMinusToken;
    return steps ? { kind: "count", node: parent, sources: [] } : undefined;
  }
  while (patternKinds.has(target.parent.kind)) target = target.parent;
  const node = target.parent;
  if (isBinary(node, Kind.EqualsToken) && node.left === target)
    return { kind: "pattern", node, source: node.right };
  const isLoop = ts.isForOfStatement(node) || ts.isForInStatement(node);
  return isLoop && node.initializer === target ? { kind: "loop", node } : undefined;
}

/** A loop's variable is set before its body runs. */
function endOf({ node, kind }: Write): number {
  return kind === "loop" ? node.expression.end : node.end;
}

const writesOf = perNode((declaration: ts.NamedDeclaration) => {
  const all = referencesTo(declaration).flatMap((reference) => writeAt(reference) ?? []);
  all.sort((a, b) => endOf(a) - endOf(b));
  const home = all.length > 0 ? enclosingFunction(declaration) : undefined;
  return { all, home, elsewhere: all.filter(({ node }) => enclosingFunction(node) !== home) };
});

function covers(outer: ts.Node, inner: ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end;
}

/** Whether running `statement` always assigns one of `sets`. */
function alwaysSets(statement: ts.Node | undefined, sets: ReadonlySet<ts.Node>): boolean {
  if (statement === undefined) return false;
  if (ts.isExpressionStatement(statement)) return sets.has(statement.expression);
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.some((each) => sets.has(each));
  if (ts.isBlock(statement)) return statement.statements.some((each) => alwaysSets(each, sets));
  if (!ts.isIfStatement(statement)) return ts.isThrowStatement(statement) || ts.isReturnStatement(statement);
  return alwaysSets(statement.thenStatement, sets) && alwaysSets(statement.elseStatement, sets);
}

/** The outermost node around `write` that is not around `use`; undefined if no way leads from there to `use`. */
function branchOf(write: ts.Node, use: ts.Node): ts.Node | undefined {
  let node = write;
  for (; !covers(node.parent, use); node = node.parent) {
    if (ts.isBlock(node) && node.statements.some(ts.isReturnStatement) && !isFunction(node.parent)) {
      if (!ts.findAncestor(node, ts.isTryStatement)) return undefined;
    }
  }
  return ts.isIfStatement(node.parent) && node.parent.thenStatement === node ? undefined : node;
}

/** The outermost loop around `use` that starts after `position`. */
function loopAround(use: ts.Node, position: number): ts.Node | undefined {
  let loop: ts.Node | undefined;
  for (let node = use; node.parent && node.pos >= position; node = node.parent) {
    if (ts.isIterationStatement(node, false)) loop = node;
  }
  return loop;
}

export interface Reaching {
  readonly writes: readonly Write[];
  readonly keepsInitial: boolean;
}

/** The assignments whose value `use` may see, in source order; all of them if there is no `use`. */
export function writesReaching(declaration: ts.NamedDeclaration, use: ts.Node | undefined): Reaching {
  const { all, home, elsewhere } = writesOf(declaration);
  if (use === undefined || all.length === 0) return { writes: all, keepsInitial: true };
  const user = enclosingFunction(use);
  const found = new Set<Write>();
  const sets = new Set<ts.Node>();
  const count = countBefore(all, use.pos + 1, endOf);
  let ended: ts.Node | undefined;
  for (let index = count - 1; index >= 0 && !ended; index--) {
    const write = all[index] as Write;
    const branch = branchOf(write.node, use);
    if (branch === undefined) continue;
    found.add(write);
    if (write.kind !== "set") continue;
    sets.add(write.node);
    if (enclosingFunction(write.node) === user && alwaysSets(branch, sets)) ended = branch;
  }
  // A function may run at any time, and a loop comes round again.
  if (user !== home && !ended) return { writes: all, keepsInitial: true };
  const isVar =
    ts.isVariableDeclaration(declaration) &&
    !declaration.initializer &&
    !(declaration.parent.flags & ts.NodeFlags.BlockScoped);
  const loop = loopAround(use, ended?.end ?? (isVar ? (home?.pos ?? 0) : declaration.end));
  const again = loop
    ? all.slice(countBefore(all, loop.pos, endOf), countBefore(all, loop.end + 1, endOf))
    : [];
  const anyTime = elsewhere.filter(({ node }) => enclosingFunction(node) !== user);
  return { writes: [...new Set([...[...found].reverse(), ...again, ...anyTime])], keepsInitial: !ended };
}
