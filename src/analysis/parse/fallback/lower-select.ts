import type { Expression, Item, Join, Select, Source } from "../../tree.js";
import { required, selectAll, Unreadable } from "../nodes.js";
import { listOf, lowerExpression, nameOf, only, pathOf, type Reading } from "./lower-expression.js";

const joinTypes: Readonly<Record<string, Join["type"]>> = {
  JOIN: "inner",
  "INNER JOIN": "inner",
  "CROSS JOIN": "inner",
  "LEFT JOIN": "left",
  "LEFT OUTER JOIN": "left",
  "RIGHT JOIN": "right",
  "RIGHT OUTER JOIN": "right",
};

/** The grammars take a keyword that they do not know for an alias, and `NATURAL` would be lost that way. */
const joinWords = /^(?:natural|cross|full|outer|left|right|exception|straight_join|asof|semi|anti)$/i;

function aliasOf(name: unknown, reading: Reading): string | undefined {
  if (name == null) return undefined;
  if (typeof name === "string" && joinWords.test(name)) throw new Unreadable();
  return nameOf(name, reading);
}

function lowerFrom(entries: unknown, reading: Reading): Source | undefined {
  return listOf(entries).reduce<Source | undefined>((left, entry) => {
    // The rows of a temporal table's past obey the same columns as its present.
    const fields = [
      "server",
      "db",
      "schema",
      "table",
      "as",
      "join",
      "on",
      "temporal_table",
      "table_hint",
    ] as const;
    const { server, db, schema, table, as, join, on } = only(entry, fields);
    const name = aliasOf(as, reading);
    const right: Source = {
      kind: "table",
      path: pathOf([server, db, schema, required(table ?? undefined)], reading),
      alias: name === undefined ? undefined : { name, columns: [] },
    };
    if (left === undefined) return right;
    const type = typeof join === "string" ? required(joinTypes[join.toUpperCase()]) : "inner";
    // A comma binds looser than a join, which only a RIGHT JOIN would show.
    if (type === "right" && left.kind === "join") throw new Unreadable();
    const condition = on == null ? undefined : lowerExpression(on, reading);
    return { kind: "join", type, left, right, on: condition, using: [], natural: false, alias: undefined };
  }, undefined);
}

function lowerItem(column: unknown, reading: Reading): Item {
  const { expr, as } = only(column, ["type", "expr", "as"]);
  // Transact-SQL's `alias = value` reads as a comparison here.
  if (reading.grammar.features.has("alias first") && (expr as { type?: unknown }).type === "binary_expr")
    throw new Unreadable();
  return { expression: lowerExpression(expr, reading), alias: aliasOf(as, reading) };
}

/** Lowers node-sql-parser's tree of one SELECT over named tables, without groups or subqueries. */
export function lowerSelect(ast: unknown, reading: Reading): Select {
  const [statement, ...others] = [ast].flat();
  const clauses = ["type", "columns", "into", "from", "where", "orderby", "limit", "locking_read"] as const;
  const { type, columns, from, where, orderby, limit } = only(statement, clauses);
  if (type !== "select" || others.length > 0) throw new Unreadable();
  const lower = (node: unknown): Expression => lowerExpression(node, reading);
  const { seperator, value } = only(limit ?? {}, ["seperator", "value"]);
  const bounds = listOf(value).map(lower);
  const [count, offset] = seperator === "," ? bounds.reverse() : bounds;
  return {
    ...selectAll,
    items: listOf(columns).map((column) => lowerItem(column, reading)),
    from: lowerFrom(from, reading),
    where: where == null ? undefined : lower(where),
    orderBy: listOf(orderby).map((entry) => lower(only(entry, ["expr", "type"]).expr)),
    limit: count,
    offset,
  };
}
