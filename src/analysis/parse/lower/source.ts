import type { Alias as AliasNode, JoinExpr, Node, RangeFunction, RangeVar } from "libpg-query";
import type { Alias, Join, Source, TableSource } from "../../tree.js";
import { required } from "../nodes.js";
import { innerExpressions, lowerExpression, lowerOptional } from "./expression.js";
import { listItems, names, type Lowering } from "./lowering.js";
import { lowerQueryNode } from "./query.js";

const joinTypes: Readonly<Record<string, Join["type"]>> = {
  JOIN_INNER: "inner",
  JOIN_LEFT: "left",
  JOIN_RIGHT: "right",
  JOIN_FULL: "full",
};

const comma = {
  kind: "join",
  type: "inner",
  on: undefined,
  using: [],
  natural: false,
  alias: undefined,
} as const;

export function lowerFrom(nodes: readonly Node[] | undefined, lowering: Lowering): Source | undefined {
  const sources = nodes?.map((node) => lowerSource(node, lowering));
  return sources?.reduce((left, right) => ({ ...comma, left, right }));
}

export function lowerTable(node: RangeVar | undefined): TableSource {
  const { catalogname, schemaname, relname, alias } = required(node);
  const path = [catalogname, schemaname, relname].filter((name) => name !== undefined);
  return { kind: "table", path, alias: lowerAlias(alias) };
}

export function lowerSource(node: Node | undefined, lowering: Lowering): Source {
  const source = lowerNode(required(node), lowering);
  return lowering.restore?.source(source) ?? source;
}

function lowerNode(node: Node, lowering: Lowering): Source {
  if ("RangeVar" in node) return lowerTable(node.RangeVar);
  if ("JoinExpr" in node) return lowerJoin(node.JoinExpr, lowering);
  if ("RangeFunction" in node) return lowerFunction(node.RangeFunction, lowering);
  if ("RangeSubselect" in node) {
    const { subquery, lateral = false, alias } = node.RangeSubselect;
    return { kind: "derived", query: lowerQueryNode(subquery, lowering), lateral, alias: lowerAlias(alias) };
  }
  if ("RangeTableSample" in node) return lowerSource(node.RangeTableSample.relation, lowering);
  const table =
    "JsonTable" in node ? node.JsonTable : "RangeTableFunc" in node ? node.RangeTableFunc : undefined;
  const alias = lowerAlias(required(table).alias);
  return { kind: "unknown", operands: innerExpressions(node, lowering), alias };
}

function lowerAlias(node: AliasNode | undefined): Alias | undefined {
  return node && { name: required(node.aliasname), columns: names(node.colnames) };
}

function lowerJoin(node: JoinExpr, lowering: Lowering): Join {
  return {
    kind: "join",
    type: required(joinTypes[required(node.jointype)]),
    left: lowerSource(node.larg, lowering),
    right: lowerSource(node.rarg, lowering),
    on: lowerOptional(node.quals, lowering),
    using: names(node.usingClause),
    natural: node.isNatural ?? false,
    alias: lowerAlias(node.alias),
  };
}

function lowerFunction(node: RangeFunction, lowering: Lowering): Source {
  const operands = (node.functions ?? []).map((entry) => lowerExpression(listItems(entry)[0], lowering));
  const [call] = operands;
  const alias = lowerAlias(node.alias);
  if (operands.length > 1 || call?.kind !== "call") return { kind: "unknown", operands, alias };
  const columns = node.coldeflist?.flatMap((each) =>
    "ColumnDef" in each ? (each.ColumnDef.colname ?? []) : [],
  );
  return {
    kind: "function",
    call,
    ordinality: node.ordinality ?? false,
    alias: columns ? { name: alias?.name ?? call.name, columns } : alias,
  };
}
