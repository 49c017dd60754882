import type { CodeTable } from "./entry.js";

/** Giving a described query its TypeScript signature. */
export const typingCodes = {
  "untyped-parameter": {
    severity: "error",
    summary: "Neither the database nor the context gives a parameter its type. Declare it with `@param`.",
  },
  "conflicting-parameter": {
    severity: "error",
    summary: "One parameter is used as two types that no value fits. Use two parameters, or a cast.",
  },
  "unknown-type": {
    severity: "error",
    summary: "A directive names a SQL type that the database does not have.",
  },
  "untyped-column": {
    severity: "warning",
    summary:
      "Nothing says what type a column has, so it is `unknown`. Declare it with `@column`, or cast it.",
  },
  "cautious-types": {
    severity: "note",
    summary:
      "The database accepts the statement, but sqlwright cannot read it, so every column may be null. Use `@column` and `@param` for exact types.",
  },
  "directive-mismatch": {
    severity: "error",
    summary:
      "A directive contradicts the database: it names no column, or gives a type that the column cannot have.",
  },
  "mode-mismatch": {
    severity: "error",
    summary:
      "The mode does not fit the statement, such as `:one` on a statement without rows or `:value` with two columns.",
  },
  "duplicate-key": {
    severity: "error",
    summary: "Two columns, or two parameters, would have the same key. Give one another name.",
  },
  "name-collision": {
    severity: "error",
    summary: "Two queries of a file would export the same function or type. Rename one.",
  },
  "too-many-variants": {
    severity: "error",
    summary:
      "The `@if` blocks and choices of a query give more than 4,096 combinations, or more than 4,000,000 characters in all. Split the query.",
  },
  "variant-mismatch": {
    severity: "error",
    summary: "The variants of a query return different columns, so no one row type holds for all.",
  },
} as const satisfies CodeTable;
