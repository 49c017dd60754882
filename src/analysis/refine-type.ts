import type { SqlType } from "./sql-type.js";

/** The type that a server gave, with what only the rules know of the same value. */
export function refineType(given: SqlType, found: SqlType | undefined): SqlType {
  if (found === undefined) return given;
  if (given.kind === "unknown") return found;
  if (found.kind === "json") {
    if (given.kind === "json") return found.shape === undefined ? given : { ...given, shape: found.shape };
    // MariaDB and SQLite keep JSON as text.
    if (given.kind === "text" || given.kind === "binary") return found;
  }
  if (given.kind === "array" && found.kind === "array" && found.element.kind !== "array") {
    const element = given.element.kind === "json" ? refineType(given.element, found.element) : given.element;
    return { ...given, element, nullableElements: given.nullableElements && found.nullableElements };
  }
  return given;
}
