import type { Expression, Source, StatementNode } from "./tree.js";

export type Node = Expression | Source | StatementNode;

export function isQuery(node: Node): boolean {
  return node.kind === "select" || node.kind === "setOperation" || node.kind === "values";
}

/** Every node in `root`, without those inside a node that `enters` refuses. It does not recurse. */
export function nodesIn(root: unknown, enters: (node: Node) => boolean = () => true): Node[] {
  const nodes: Node[] = [];
  const pending = [root];
  while (pending.length > 0) {
    const next = pending.pop();
    if (typeof next !== "object" || next === null) continue;
    if ("kind" in next) {
      nodes.push(next as Node);
      if (!enters(next as Node)) continue;
    }
    if (Array.isArray(next)) for (const item of next) pending.push(item);
    else for (const key in next) if (typeof next[key as never] === "object") pending.push(next[key as never]);
  }
  return nodes;
}
