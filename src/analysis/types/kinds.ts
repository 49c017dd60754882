import type { SqlType } from "../sql-type.js";

type Test = (type: SqlType | undefined) => boolean;

function oneOf(...kinds: readonly SqlType["kind"][]): Test {
  return (type) => type !== undefined && kinds.includes(type.kind);
}

export const isWhole = oneOf("integer", "bigint");
export const isNumber = oneOf("integer", "bigint", "decimal", "float");
export const isText = oneOf("text", "char", "enum");
export const isTemporal = oneOf("date", "time", "timestamp", "instant");

export function arrayOf(element: SqlType | undefined, nullableElements: boolean): SqlType {
  // An array of arrays has the type of its parts.
  if (element?.kind === "array") return { ...element, nullableElements: true };
  const known = element ?? { kind: "unknown", name: "unknown" };
  return { kind: "array", name: `${known.name}[]`, element: known, nullableElements };
}
