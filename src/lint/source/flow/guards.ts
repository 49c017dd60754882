import { ts } from "ts-morph";
import {
  addTo,
  countBefore,
  dottedName,
  exits,
  isBinary,
  isFunction,
  Kind,
  perNode,
  walk,
} from "../code/nodes.js";
import { declarationOf } from "../code/scopes.js";
import { ifHarmless, inside, isSubject, narrowed, proven, type Subject } from "./conditions.js";
import { evaluate } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { argumentsOf } from "./invoke.js";
import { listOf, union, type Value } from "./value.js";

/** A check that leaves only harmless values. Assignments after `since` are not covered by it. */
export interface Guard {
  readonly value: Value;
  readonly since: number;
}

type Block = ts.Node & { readonly statements: readonly ts.Statement[] };

const checkingNames = /assert|check|valid|ensure|require|verify|invariant|guard|must/i;

/** Looking back over no more checks than this keeps the cost linear. */
const maxChecks = 16;

function testOf(statement: ts.Statement): ts.Node | undefined {
  if (ts.isIfStatement(statement) || ts.isSwitchStatement(statement) || ts.isForOfStatement(statement)) {
    return statement.expression;
  }
  if (!ts.isExpressionStatement(statement) || !ts.isCallExpression(statement.expression)) return undefined;
  return checkingNames.test(dottedName(statement.expression.expression) ?? "")
    ? statement.expression
    : undefined;
}

function namesIn(test: ts.Node, names = new Set<string>(), opensNames = true): Set<string> {
  walk(test, (node) => {
    if (!ts.isIdentifier(node)) return;
    names.add(node.text);
    const isFlag = opensNames && (node === test || ts.isPrefixUnaryExpression(node.parent));
    const declaration = isFlag ? declarationOf(node) : undefined;
    if (declaration && ts.isVariableDeclaration(declaration) && declaration.initializer) {
      namesIn(declaration.initializer, names, false);
    }
  });
  return names;
}

/** The statements of a block that may check something, by the names that they mention. */
const checksIn = perNode((block: Block) => {
  const checks = new Map<string, ts.Statement[]>();
  for (const statement of block.statements) {
    const test = testOf(statement);
    if (test) for (const name of namesIn(test)) addTo(checks, name, statement);
  }
  return checks;
});

/** Whether a branch leaves, or replaces the value that failed the check. */
function rejects(branch: ts.Node | undefined, subject: Subject): boolean {
  if (branch === undefined) return false;
  if (exits(branch)) return true;
  if (ts.isBlock(branch)) return branch.statements.some((each) => rejects(each, subject));
  const assignment = ts.isExpressionStatement(branch) ? branch.expression : branch;
  if (!isBinary(assignment, Kind.EqualsToken) || !isSubject(assignment.left, subject)) return false;
  // A variable's later assignments are followed; a property's are not.
  return (
    !subject.path.includes(".") ||
    ifHarmless(evaluate(assignment.right, subject.frame), subject) !== undefined
  );
}

function labelsOf(clauses: readonly ts.CaseOrDefaultClause[], subject: Subject): Value | undefined {
  if (!clauses.every(ts.isCaseClause)) return undefined;
  return ifHarmless(union(clauses.map(({ expression }) => evaluate(expression, subject.frame))), subject);
}

function afterCall(call: ts.CallExpression, subject: Subject): Value | undefined {
  const [first] = call.arguments;
  const asserts = /^(?:assert|assert\.ok|invariant)$/.test(dottedName(call.expression) ?? "");
  if (asserts) return first && proven(first, true, subject);
  const index = call.arguments.findIndex((each) => isSubject(each, subject));
  if (index === -1) return undefined;
  const inner = inside(
    evaluate(call.expression, subject.frame),
    index,
    argumentsOf(call, subject.frame),
    subject,
  );
  const body = inner && (inner.node.parent.parent as ts.FunctionLikeDeclaration).body;
  let returns = false;
  if (body)
    walk(body, (node) => void (returns ||= ts.isReturnStatement(node) || isBinary(node, Kind.EqualsToken)));
  // A check that returns, where it could throw, stops nothing in its caller.
  const guard = body && ts.isBlock(body) && !returns ? guardBefore(body, body.end, inner) : undefined;
  return guard?.value ?? narrowed(subject);
}

function afterLoop(loop: ts.ForOfStatement, subject: Subject): Value | undefined {
  const node = ts.isVariableDeclarationList(loop.initializer)
    ? loop.initializer.declarations[0]?.name
    : undefined;
  const check = ts.isBlock(loop.statement) ? loop.statement.statements[0] : loop.statement;
  if (!node || !ts.isIdentifier(node) || !check || !isSubject(loop.expression, subject)) return undefined;
  let skips = false;
  walk(
    loop.statement,
    (each) => void (skips ||= ts.isBreakOrContinueStatement(each) || isBinary(each, Kind.EqualsToken)),
  );
  const items = skips ? undefined : after(check, { ...subject, node, path: node.text });
  return items && listOf(items);
}

/** What the subject is among once `statement` has run to its end. */
function after(statement: ts.Statement, subject: Subject): Value | undefined {
  if (ts.isForOfStatement(statement)) return afterLoop(statement, subject);
  if (ts.isIfStatement(statement)) {
    const { expression, thenStatement, elseStatement } = statement;
    if (rejects(thenStatement, subject)) return proven(expression, false, subject);
    return rejects(elseStatement, subject) ? proven(expression, true, subject) : undefined;
  }
  if (ts.isSwitchStatement(statement)) {
    const { clauses } = statement.caseBlock;
    const last = clauses
      .find(ts.isDefaultClause)
      ?.statements.flatMap((each) => (ts.isBlock(each) ? each.statements : each));
    const stops = last?.some((each) => !ts.isBreakStatement(each) && rejects(each, subject));
    return stops && isSubject(statement.expression, subject)
      ? labelsOf(clauses.filter(ts.isCaseClause), subject)
      : undefined;
  }
  const test = testOf(statement);
  return test && ts.isCallExpression(test) ? afterCall(test, subject) : undefined;
}

function guardBefore(block: Block, position: number, subject: Subject): Guard | undefined {
  const checks =
    checksIn(block).get(subject.path.split(".")[0] ?? "") ??
    checksIn(block).get(subject.path.split(".")[1] ?? "") ??
    [];
  const count = countBefore(checks, position + 1, ({ end }) => end);
  for (const statement of checks.slice(Math.max(0, count - maxChecks), count).reverse()) {
    const value = after(statement, subject);
    if (value) return { value, since: (testOf(statement) ?? statement).end };
  }
  return undefined;
}

/** The labels that lead into a `case`, its own and those that fall through to it. */
function inClause(clause: ts.CaseOrDefaultClause, subject: Subject): Value | undefined {
  const { clauses, parent } = clause.parent;
  if (!isSubject(parent.expression, subject)) return undefined;
  const end = countBefore(clauses, clause.pos + 1, ({ pos }) => pos);
  let start = end - 1;
  while (start > 0 && !exits(clauses[start - 1])) start--;
  return labelsOf(clauses.slice(start, end), subject);
}

/** The condition that must give a certain outcome for `node` to run. */
function conditionFor(node: ts.Node): [ts.Node, boolean] | undefined {
  const { parent } = node;
  if (ts.isIfStatement(parent) && node !== parent.expression)
    return [parent.expression, node === parent.thenStatement];
  if (ts.isConditionalExpression(parent) && node !== parent.condition)
    return [parent.condition, node === parent.whenTrue];
  if (isBinary(parent, Kind.AmpersandAmpersandToken) && node === parent.right) return [parent.left, true];
  return isBinary(parent, Kind.BarBarToken) && node === parent.right ? [parent.left, false] : undefined;
}

/** The nearest check on the way to `reference` that limits it to harmless values. */
export function guardOf(reference: ts.Node, frame: Frame): Guard | undefined {
  const path = dottedName(reference);
  // Neither a method nor the object that holds it is checked against a list.
  if (
    path === undefined ||
    (ts.isCallExpression(reference.parent) && reference.parent.expression === reference)
  ) {
    return undefined;
  }
  const subject: Subject = { path, node: reference, frame, depth: 0 };
  const home = ts.isIdentifier(reference) ? declarationOf(reference)?.parent : undefined;
  for (let node = reference; node.parent && !(node === home && isFunction(node)); node = node.parent) {
    const { parent } = node;
    const condition = conditionFor(node);
    const value = condition && proven(...condition, subject);
    if (value) return { value, since: condition[0].end };
    const guard = "statements" in parent ? guardBefore(parent as Block, node.pos, subject) : undefined;
    if (guard) return guard;
    const labels = ts.isCaseOrDefaultClause(parent) ? inClause(parent, subject) : undefined;
    if (labels) return { value: labels, since: parent.parent.pos };
  }
  return undefined;
}
