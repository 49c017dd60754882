import type { Node, WindowDef } from "libpg-query";
import type { Expression, Source, StatementNode } from "../../tree.js";

/** Turns what PostgreSQL made of a translated statement back into what its own dialect means. */
export interface Restorer {
  /** Called once for each run of operators, with the operands inside it already restored. */
  expression(expression: Expression): Expression;
  /** Called for each source but a join, after its parts. */
  source(source: Source): Source;
  statement(statement: StatementNode): StatementNode;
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
