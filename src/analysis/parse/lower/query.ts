import type { Node, SelectStmt, WithClause } from "libpg-query";
import type { CommonTable, Item, QueryNode, Select } from "../../tree.js";
import { required, unknown } from "../nodes.js";
import { lowerExpression, lowerExpressions, lowerOptional } from "./expression.js";
import { lowerGrouping } from "./grouping.js";
import { listItems, names, type Lowering } from "./lowering.js";
import { lowerFrom } from "./source.js";
import { lowerStatement } from "./statement.js";

const setOperators = { SETOP_UNION: "union", SETOP_INTERSECT: "intersect", SETOP_EXCEPT: "except" } as const;

export function lowerQueryNode(node: Node | undefined, lowering: Lowering): QueryNode {
  return lowerQuery(required(node && "SelectStmt" in node ? node.SelectStmt : undefined), lowering);
}

function lowerQuery(node: SelectStmt, outer: Lowering): QueryNode {
  const windows = (node.windowClause ?? []).flatMap((each) => ("WindowDef" in each ? [each.WindowDef] : []));
  const lowering = { ...outer, windows };
  const count = lowerOptional(node.limitCount, lowering);
  const clauses = {
    with: lowerWith(node.withClause, lowering),
    orderBy: lowerExpressions(node.sortClause, lowering),
    // With ties, the count is no upper bound.
    limit: count && node.limitOption === "LIMIT_OPTION_WITH_TIES" ? unknown([count]) : count,
    offset: lowerOptional(node.limitOffset, lowering),
  };
  if (node.op !== undefined && node.op !== "SETOP_NONE") {
    return {
      kind: "setOperation",
      operator: setOperators[node.op],
      all: node.all ?? false,
      left: lowerQuery(required(node.larg), lowering),
      right: lowerQuery(required(node.rarg), lowering),
      ...clauses,
    };
  }
  if (node.valuesLists) {
    const rows = node.valuesLists.map((row) => lowerExpressions(listItems(row), lowering));
    return { kind: "values", rows, ...clauses };
  }
  // Plain DISTINCT is a list of one empty node.
  const distinctOn = node.distinctClause?.filter((each) => Object.keys(each).length > 0);
  const select: Select = {
    kind: "select",
    distinct: distinctOn?.length === 0,
    distinctOn: lowerExpressions(distinctOn, lowering),
    items: lowerItems(node.targetList, lowering),
    from: lowerFrom(node.fromClause, lowering),
    where: lowerOptional(node.whereClause, lowering),
    groupBy: node.groupClause && lowerGrouping(node.groupClause, lowering),
    having: lowerOptional(node.havingClause, lowering),
    ...clauses,
  };
  return lowering.restore?.select(select) ?? select;
}

export function lowerItems(nodes: readonly Node[] | undefined, lowering: Lowering): Item[] {
  return (nodes ?? [])
    .flatMap((node) => ("ResTarget" in node ? [node.ResTarget] : []))
    .map(({ val, name }) => ({ expression: lowerExpression(val, lowering), alias: name }));
}

export function lowerWith(clause: WithClause | undefined, lowering: Lowering): CommonTable[] {
  return (clause?.ctes ?? [])
    .flatMap((node) => ("CommonTableExpr" in node ? [node.CommonTableExpr] : []))
    .map((table) => ({
      name: required(table.ctename),
      columns: names(table.aliascolnames),
      recursive: clause?.recursive ?? false,
      body: lowerStatement(table.ctequery, lowering),
    }));
}
