import type { Node, WindowDef } from "libpg-query";
import type { Change, Expression, Select, Source } from "../../tree.js";

/** Turns what PostgreSQL made of a translated statement back into what it meant, from the leaves up. */
export interface Restorer {
  expression(expression: Expression): Expression;

  source(source: Source): Source;
  select(select: Select): Select;
  change(change: Change): Change;
}

export interface Lowering {
  readonly restore: Restorer | undefined;
  /** The WINDOW clause of the query at hand. */
  readonly windows: readonly WindowDef[];
}

export function names(nodes: readonly Node[] | undefined): string[] {
  return (nodes ?? []).flatMap((node) => ("String" in node ? [node.String.sval ?? ""] : []));
}

export function listItems(node: Node | undefined): Node[] {
  return node !== undefined && "List" in node ? (node.List.items ?? []) : [];
}
