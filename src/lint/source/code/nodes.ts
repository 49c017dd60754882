import { ts } from "ts-morph";

export const Kind = ts.SyntaxKind;

export type FunctionNode = ts.FunctionLikeDeclaration;
export type Call = ts.CallExpression | ts.NewExpression;
export type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

const functionKinds = new Set([
  Kind.FunctionDeclaration,
  Kind.FunctionExpression,
  Kind.ArrowFunction,
  Kind.MethodDeclaration,
  Kind.Constructor,
  Kind.GetAccessor,
  Kind.SetAccessor,
]);

const wrapperKinds = new Set([
  Kind.ParenthesizedExpression,
  Kind.AsExpression,
  Kind.TypeAssertionExpression,
  Kind.NonNullExpression,
  Kind.SatisfiesExpression,
]);

export function isFunction(node: ts.Node): node is FunctionNode {
  return functionKinds.has(node.kind);
}

export function isCall(node: ts.Node): node is Call {
  return node.kind === Kind.CallExpression || node.kind === Kind.NewExpression;
}

export function isAccess(node: ts.Node): node is Access {
  return node.kind === Kind.PropertyAccessExpression || node.kind === Kind.ElementAccessExpression;
}

export function isBinary(node: ts.Node, operator: ts.SyntaxKind): node is ts.BinaryExpression & Binary {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === operator;
}

/** Keeps a failed `isBinary` from ruling out the other operators. */
interface Binary {
  readonly operator?: never;
  readonly matched: true;
}

export function isAssignment(node: ts.BinaryExpression): boolean {
  return node.operatorToken.kind >= Kind.FirstAssignment && node.operatorToken.kind <= Kind.LastAssignment;
}

/** The expression inside parentheses, casts and the `(0, f)` of compiled code. */
export function unwrap(node: ts.Node): ts.Node {
  for (;;) {
    if (wrapperKinds.has(node.kind)) node = (node as ts.ParenthesizedExpression).expression;
    else if (isBinary(node, Kind.CommaToken)) node = node.right;
    else return node;
  }
}

/** The expression with the parentheses and casts around it. */
export function wrapped(node: ts.Node): ts.Node {
  while (wrapperKinds.has(node.parent.kind)) node = node.parent;
  return node;
}

export function fixedName(name: ts.Node | undefined): string | undefined {
  if (name === undefined) return undefined;
  if (ts.isComputedPropertyName(name)) return literalText(name.expression);
  return ts.isMemberName(name) ? name.text : literalText(name);
}

export function literalText(node: ts.Node | undefined): string | undefined {
  return node && (ts.isStringLiteralLike(node) || ts.isNumericLiteral(node)) ? node.text : undefined;
}

export function keyOf(access: Access): string | undefined {
  return ts.isPropertyAccessExpression(access) ? access.name.text : literalText(access.argumentExpression);
}

/** `query` for both `query` and `this.db.query`. */
export function lastName(expression: ts.Node): string | undefined {
  const node = unwrap(expression);
  if (isAccess(node)) return keyOf(node);
  return ts.isIdentifier(node) ? node.text : undefined;
}

export function receiverOf(expression: ts.Node): ts.Node | undefined {
  const node = unwrap(expression);
  return isAccess(node) ? unwrap(node.expression) : undefined;
}

/** `a.b.c` for a chain of names, else undefined. */
export function dottedName(expression: ts.Node): string | undefined {
  let tail = "";
  let node = unwrap(expression);
  for (; isAccess(node); node = unwrap(node.expression)) {
    const key = keyOf(node);
    if (key === undefined) return undefined;
    tail = `.${key}${tail}`;
  }
  if (node.kind === Kind.ThisKeyword) return `this${tail}`;
  return ts.isIdentifier(node) ? node.text + tail : undefined;
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end && outer.getSourceFile() === inner.getSourceFile();
}

export function enclosingFunction(node: ts.Node): FunctionNode | undefined {
  return ts.findAncestor(node.parent, isFunction);
}

export function hasModifier(node: ts.Node, flags: ts.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node as ts.Declaration) & flags) !== 0;
}

/** Visits in source order, without recursion. `visit` returns false to leave out a node's children. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const pending = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    ts.forEachChild(node, collect);
    for (let child = children.pop(); child; child = children.pop()) pending.push(child);
  }
}

/** Computes a fact about a node once. Trees never change, so the answer holds as long as the tree lives. */
export function perNode<Key extends object, Fact>(compute: (node: Key) => Fact): (node: Key) => Fact {
  const facts = new WeakMap<Key, Fact>();
  return (node) => {
    if (!facts.has(node)) facts.set(node, compute(node));
    return facts.get(node) as Fact;
  };
}

export function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** How many of `items`, which are in source order, start before `position`. */
export function countBefore<Item>(
  items: readonly Item[],
  position: number,
  startOf: (item: Item) => number,
): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (startOf(items[middle] as Item) < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether control never runs on from `statement` to the next one. */
export function exits(statement: ts.Node | undefined): boolean {
  if (statement === undefined) return false;
  if (ts.isBlock(statement) || ts.isCaseOrDefaultClause(statement)) return exits(statement.statements.at(-1));
  if (ts.isIfStatement(statement)) return exits(statement.thenStatement) && exits(statement.elseStatement);
  if (ts.isExpressionStatement(statement) && ts.isCallExpression(statement.expression)) {
    return /^(process\.exit|ctx\.throw|assert\.fail)$/.test(
      dottedName(statement.expression.expression) ?? "",
    );
  }
  return (
    ts.isReturnStatement(statement) ||
    ts.isThrowStatement(statement) ||
    ts.isBreakOrContinueStatement(statement)
  );
}

/** What a function returns and yields. */
export const resultsOf = perNode((fn: FunctionNode): ts.Node[] => {
  if (fn.body === undefined) return [];
  if (!ts.isBlock(fn.body)) return [fn.body];
  const results: ts.Node[] = [];
  walk(fn.body, (node) => {
    if ((ts.isReturnStatement(node) || ts.isYieldExpression(node)) && node.expression) {
      results.push(node.expression);
    }
    return !isFunction(node);
  });
  return results;
});

/** The parameters that take arguments: TypeScript's `this` parameter takes none. */
export function parametersOf(fn: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return fn.parameters.filter(({ name }) => fixedName(name) !== "this");
}
