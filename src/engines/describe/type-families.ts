import type { SqlType } from "../../analysis/sql-type.js";

type Family = "number" | "boolean" | "moment" | "text" | "binary" | "json" | "array" | "composite" | "open";

const families: Readonly<Record<SqlType["kind"], Family>> = {
  integer: "number",
  float: "number",
  bigint: "number",
  decimal: "number",
  boolean: "boolean",
  date: "moment",
  time: "moment",
  timestamp: "moment",
  instant: "moment",
  text: "text",
  char: "text",
  enum: "text",
  set: "text",
  binary: "binary",
  json: "json",
  array: "array",
  composite: "composite",
  other: "open",
  unknown: "open",
};

/** Engines without such types keep booleans as numbers, and dates and JSON as text. */
const storedAs: Readonly<Partial<Record<Family, readonly Family[]>>> = {
  number: ["boolean"],
  boolean: ["number"],
  text: ["moment", "json"],
  moment: ["text"],
  json: ["text"],
};

/** Whether a value that the database calls `actual` can be read as `wanted`. Each value is still checked. */
export function canBeReadAs(actual: SqlType, wanted: SqlType): boolean {
  const [from, to] = [families[actual.kind], families[wanted.kind]];
  return from === to || from === "open" || to === "open" || storedAs[from]?.includes(to) === true;
}

const widths: readonly SqlType["kind"][] = ["integer", "bigint", "decimal", "float"];

/** A type that holds the values of both, where there is one. */
export function commonType(first: SqlType, second: SqlType): SqlType | undefined {
  if (JSON.stringify(first) === JSON.stringify(second)) return first;
  if (first.kind === "unknown" || second.kind === "unknown") return first.kind === "unknown" ? first : second;
  if (first.kind === "json" && second.kind === "json") return { kind: "json", name: first.name };
  if (first.kind === "array" && second.kind === "array") {
    const element = commonType(first.element, second.element);
    return (
      element && { ...first, element, nullableElements: first.nullableElements || second.nullableElements }
    );
  }
  const family = families[first.kind];
  if (family !== families[second.kind] || first.kind === "set" || second.kind === "set") return undefined;
  if (family === "number") return widths.indexOf(first.kind) < widths.indexOf(second.kind) ? second : first;
  if (family === "text")
    return [first, second].find((type) => type.kind === "text") ?? { kind: "text", name: first.name };
  return first.kind === second.kind && family !== "composite" ? first : undefined;
}
