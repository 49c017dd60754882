import type { CodeEntry, CodeTable } from "./entry.js";

function error(summary: string): CodeEntry {
  return { severity: "error", summary };
}

/** Reading query files. */
export const syntaxCodes = {
  interpolation: error("A value would be pasted into the SQL text. Write a `:name` placeholder."),
  "quoted-placeholder": error(
    "A placeholder stands inside quotes, where it is plain text. Remove the quotes.",
  ),
  "placeholder-as-identifier": error(
    "A placeholder stands for a table, a column or a keyword, and only values can be bound. List the alternatives with `@choice`.",
  ),
  "mixed-markers": error("One query uses more than one of `:name`, `?` and `$1`. Keep to one style."),
  "marker-gap": error("Numbered markers do not run from 1 without a gap. Renumber them."),
  "conflicting-parameter": error(
    "A parameter is both optional and required, or both a list and a single value. Use it one way, or use two names.",
  ),
  "malformed-header": error("A header is not of the form `-- name: GetPet :one`."),
  "missing-header": error("SQL stands above the first header of a file. Give it a header of its own."),
  "unknown-mode": error(
    "The mode in a header does not exist. The hint names the nearest one, or all of them.",
  ),
  "duplicate-query": error("Two queries of one file would give one function name. Rename one."),
  "empty-query": error("A header has no SQL under it. Write the statement, or remove the header."),
  "multiple-statements": error("A query holds several statements. Give each a header, or use `:multi`."),
  "unknown-directive": error(
    "A comment line starts with an `@word` that is neither a directive nor a JSDoc tag.",
  ),
  "malformed-directive": error(
    "A directive is incomplete, repeated or not in its form. The hint shows the form.",
  ),
  "unknown-parameter": error("A directive names a parameter that the query does not have. Correct the name."),
  "unused-directive": { severity: "warning", summary: "A directive has no effect. Move or remove it." },
  "unbalanced-block": error(
    "An `@if` has no `@end` in its statement, an `@end` has no `@if`, or blocks nest more than 32 deep.",
  ),
  "too-large": error(
    "A SQL file has more than 1,000,000 tokens. Split it. Where it holds no queries, `lint` skips it with a warning.",
  ),
  unterminated: error("A string, quoted name or comment is never closed."),
  "typographic-character": error(
    "A curly quote, a long dash or a no-break space stands outside a literal, as after pasting from a document. Type the plain character.",
  ),
} as const satisfies CodeTable;
