import type { Expression } from "../../tree.js";
import type { Grammar } from "../grammar.js";
import { call, literal, required, Unreadable } from "../nodes.js";
import { regroup, type Term } from "../restore/regroup.js";

export interface Reading {
  readonly grammar: Grammar;
  /** Quoted names and strings, by what the parser saw in their place. */
  readonly standIns: ReadonlyMap<string, string>;
}

/** The node, provided that it holds nothing else: what is not understood must not be dropped. */
export function only<Key extends string>(node: unknown, keys: readonly Key[]): Partial<Record<Key, unknown>> {
  if (typeof node !== "object" || node === null) throw new Unreadable();
  const known: readonly string[] = [...keys, "parentheses"];
  if (Object.entries(node).some(([key, value]) => value != null && !known.includes(key)))
    throw new Unreadable();
  return node;
}

export function listOf(nodes: unknown): readonly unknown[] {
  if (nodes != null && !Array.isArray(nodes)) throw new Unreadable();
  return nodes ?? [];
}

export function nameOf(name: unknown, { grammar, standIns }: Reading): string {
  if (typeof name !== "string") throw new Unreadable();
  return standIns.get(name) ?? grammar.fold(name);
}

export function pathOf(names: readonly unknown[], reading: Reading): string[] {
  return names.flatMap((name) => (name == null ? [] : nameOf(name, reading)));
}

interface Node {
  readonly type?: unknown;
  readonly value?: unknown;
  readonly parentheses?: unknown;
}

function lowerColumn(node: unknown, reading: Reading): Expression {
  const { db, schema, table, column } = only(node, ["type", "db", "schema", "table", "column"]);
  const qualifier = pathOf([db, schema, table], reading);
  if (column === "*") return { kind: "star", qualifier };
  const name = nameOf(column, reading);
  if (reading.grammar.bareFunctions.has(name.toUpperCase())) throw new Unreadable();
  return { kind: "column", path: [...qualifier, name] };
}

function lowerOperand(node: Node, reading: Reading): Expression {
  if (node.type === "column_ref") return lowerColumn(node, reading);
  if (node.type === "aggr_func") {
    const { name, args } = only(node, ["type", "name", "args"]);
    return call(nameOf(name, reading).toLowerCase(), [lowerExpression(only(args, ["expr"]).expr, reading)]);
  }
  const { value } = only(node, ["type", "value"]);
  const text = String(value);
  switch (node.type) {
    case "param":
      return { kind: "parameter", index: Number(required(/^p(\d+)$/.exec(text)?.[1])) - 1 };
    case "number":
      return literal("integer", required(/^-?\d{1,15}$/.exec(text)?.[0]));
    case "single_quote_string":
      return literal("string", required(reading.standIns.get(text)));
    case "null":
      return literal("null", "null");
    case "star":
      return { kind: "star", qualifier: [] };
    case "expr_list":
      return { kind: "row", items: listOf(value).map((item) => lowerExpression(item, reading)) };
    default:
      throw new Unreadable();
  }
}

/** Operands and operators in the order of the text. */
function termsOf(node: Node, reading: Reading, isTop = false): Term[] {
  if (node.type !== "binary_expr") return [lowerOperand(node, reading)];
  if (node.parentheses === true && !isTop) return [lowerExpression(node, reading)];
  const { operator, left, right } = only(node, ["type", "operator", "left", "right"]);
  const spelled = String(operator).toUpperCase();
  const name = reading.grammar.synonyms.get(spelled) ?? spelled.toLowerCase();
  const before = termsOf(left as Node, reading);
  if (name.endsWith("between")) {
    const [low, high] = listOf((right as Node).value).map((bound) => termsOf(bound as Node, reading));
    return [...before, name, ...required(low), "between and", ...required(high)];
  }
  if (!name.startsWith("is")) return [...before, name, ...termsOf(right as Node, reading)];
  if ((right as Node).type !== "null") throw new Unreadable();
  return [...before, name === "is" ? "is null" : "not is null"];
}

/** The parser reads `a OR b AND c` as `(a OR b) AND c`, so its grouping is thrown away and made anew. */
export function lowerExpression(node: unknown, reading: Reading): Expression {
  return regroup(termsOf(node as Node, reading, true), reading.grammar);
}
