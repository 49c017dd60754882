import type { CodeTable } from "./entry.js";

/** The lint of `.sql` files. Of these, only `dynamic-sql` in a query stops `generate`. */
export const sqlLintCodes = {
  "dynamic-sql": {
    severity: "error",
    summary:
      "A value is pasted into text that `EXECUTE`, `PREPARE` or `sp_executesql` then runs. Pass it with `USING` or as a parameter.",
  },
  "missing-where": {
    severity: "error",
    summary: "An UPDATE or DELETE has no WHERE, or only one inside `@if`, so it changes every row.",
  },
  "null-comparison": {
    severity: "error",
    summary: "`= NULL` and `<> NULL` are never true. Write `IS NULL` or `IS NOT NULL`.",
  },
  "nullable-comparison": {
    severity: "warning",
    summary: "A parameter that may be null is compared with `=` or `<>`, and then matches no row.",
  },
  "nullable-not-in": {
    severity: "warning",
    summary:
      "The subquery of a `NOT IN` may give NULL, and then no row matches. Write `NOT EXISTS`. It needs the catalog, so only `check` reports it.",
  },
  "unordered-paging": {
    severity: "warning",
    summary: "A query takes a page of rows without ORDER BY, so pages may overlap or leave rows out.",
  },
  "insert-without-columns": {
    severity: "warning",
    summary: "An INSERT lists no columns, so it breaks or misplaces values when the table changes.",
  },
  "select-star": {
    severity: "warning",
    offByDefault: true,
    summary: "`SELECT *` ties the code to every column of the table. List the columns.",
  },
} as const satisfies CodeTable;
