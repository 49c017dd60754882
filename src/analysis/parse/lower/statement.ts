import type { InsertStmt, MergeStmt, Node, ResTarget, ReturningClause, WithClause } from "libpg-query";
import type { Assignment, Change, Insert, Merge, StatementNode } from "../../tree.js";
import { required, unknown } from "../nodes.js";
import { innerExpressions, lowerExpression, lowerOptional } from "./expression.js";
import { names, type Lowering } from "./lowering.js";
import { lowerItems, lowerQueryNode, lowerWith } from "./query.js";
import { lowerFrom, lowerSource, lowerTable } from "./source.js";

export function lowerStatement(given: Node | undefined, lowering: Lowering): StatementNode {
  const node = required(given);
  if ("ViewStmt" in node) return lowerQueryNode(node.ViewStmt.query, lowering);
  if ("SelectStmt" in node) return lowerQueryNode(node, lowering);
  const change = lowerChange(node, lowering);
  return lowering.restore?.change(change) ?? change;
}

function lowerChange(node: Node, lowering: Lowering): Change {
  if ("InsertStmt" in node) return lowerInsert(node.InsertStmt, lowering);
  if ("MergeStmt" in node) return lowerMerge(node.MergeStmt, lowering);
  const update = "UpdateStmt" in node ? node.UpdateStmt : undefined;
  const deletion = "DeleteStmt" in node ? node.DeleteStmt : undefined;
  const change = required(update ?? deletion);
  return {
    kind: update ? "update" : "delete",
    table: lowerTable(change.relation),
    from: lowerFrom(update?.fromClause ?? deletion?.usingClause, lowering),
    assignments: lowerAssignments(update?.targetList, lowering),
    where: lowerOptional(change.whereClause, lowering),
    limit: undefined,
    ...lowerClauses(change, lowering),
  };
}

function lowerClauses(
  node: { withClause?: WithClause; returningClause?: ReturningClause },
  lowering: Lowering,
): Pick<Change, "with" | "returning"> {
  return {
    with: lowerWith(node.withClause, lowering),
    returning: node.returningClause && lowerItems(node.returningClause.exprs, lowering),
  };
}

function targets(nodes: readonly Node[] | undefined): ResTarget[] {
  return (nodes ?? []).flatMap((node) => ("ResTarget" in node ? [node.ResTarget] : []));
}

function lowerInsert(node: InsertStmt, lowering: Lowering): Insert {
  const conflict = node.onConflictClause;
  const updates = conflict?.action === "ONCONFLICT_UPDATE";
  const where = lowerOptional(conflict?.whereClause, lowering);
  return {
    kind: "insert",
    table: lowerTable(node.relation),
    columns: node.cols && targets(node.cols).map(({ name }) => required(name)),
    source: node.selectStmt && lowerQueryNode(node.selectStmt, lowering),
    maySkip: conflict !== undefined && (!updates || where !== undefined),
    upsert: updates ? { assignments: lowerAssignments(conflict.targetList, lowering), where } : undefined,
    ...lowerClauses(node, lowering),
  };
}

function lowerAssignments(nodes: readonly Node[] | undefined, lowering: Lowering): Assignment[] {
  return targets(nodes).flatMap((target, index, all) => {
    const value = required(target.val);
    if (!("MultiAssignRef" in value)) return [lowerAssignment(target, value, lowering)];
    const { source, colno = 1, ncolumns = 1 } = value.MultiAssignRef;
    if (source && "RowExpr" in source) {
      return [lowerAssignment(target, source.RowExpr.args?.[colno - 1], lowering)];
    }
    if (colno > 1) return [];
    const columns = all.slice(index, index + ncolumns).map(({ name }) => [required(name)]);
    return [{ columns, value: lowerExpression(source, lowering) }];
  });
}

function lowerAssignment(target: ResTarget, node: Node | undefined, lowering: Lowering): Assignment {
  const { name, indirection } = target;
  const value = lowerExpression(node, lowering);
  // In a translated statement `t.a` is a table's column. On PostgreSQL it is a part of the column `t`.
  if (!indirection || lowering.restore) return { columns: [[required(name), ...names(indirection)]], value };
  return { columns: [[required(name)]], value: unknown([value, ...innerExpressions(indirection, lowering)]) };
}

function lowerMerge(node: MergeStmt, lowering: Lowering): Merge {
  const clauses = (node.mergeWhenClauses ?? []).flatMap((each) =>
    "MergeWhenClause" in each ? [each.MergeWhenClause] : [],
  );
  const conditions = [node.joinCondition, ...clauses.map(({ condition }) => condition)];
  const assignments = clauses.flatMap(({ targetList, values }): Assignment[] => {
    if (!values) return lowerAssignments(targetList, lowering);
    const columns = targets(targetList);
    return values.map((value, index) => {
      const column = columns[index];
      if (column) return lowerAssignment(column, value, lowering);
      return { columns: [], value: lowerExpression(value, lowering) };
    });
  });
  return {
    kind: "merge",
    table: lowerTable(node.relation),
    from: lowerSource(node.sourceRelation, lowering),
    conditions: conditions.flatMap((condition) => lowerOptional(condition, lowering) ?? []),
    assignments,
    ...lowerClauses(node, lowering),
  };
}
