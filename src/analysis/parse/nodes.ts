import type { Call, Expression, LiteralType, Select } from "../tree.js";

/** Thrown for text that cannot be put into the tree faithfully. */
export class Unreadable extends Error {}

/** Syntax errors, constructs without a place in the tree and overflowing stacks all end here. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function required<T>(value: T | undefined): T {
  if (value === undefined) throw new Unreadable();
  return value;
}

export function literal(type: LiteralType, text: string): Expression {
  return { kind: "literal", type, text };
}

export function unknown(operands: readonly Expression[]): Expression {
  return { kind: "unknown", operands };
}

export function call(name: string, values: readonly Expression[]): Call {
  return {
    kind: "call",
    schema: undefined,
    name,
    arguments: values,
    distinct: false,
    filter: undefined,
    orderBy: [],
    withinGroup: false,
    over: undefined,
  };
}

export const selectAll: Select = {
  kind: "select",
  with: [],
  distinct: false,
  distinctOn: [],
  items: [{ expression: { kind: "star", qualifier: [] }, alias: undefined }],
  from: undefined,
  where: undefined,
  groupBy: undefined,
  having: undefined,
  orderBy: [],
  limit: undefined,
  offset: undefined,
};

/** Every object in a tree, with its depth. */
export function visit(node: object, action: (node: object, depth: number) => void, depth = 0): void {
  const isList = Array.isArray(node);
  if (!isList) action(node, depth);
  for (const child of (isList ? node : Object.values(node)) as unknown[]) {
    if (typeof child === "object" && child !== null) visit(child, action, isList ? depth : depth + 1);
  }
}
