import type { Diagnostic } from "../../src/diagnostics/diagnostic.js";
import type { DialectName } from "../../src/syntax/dialect-name.js";
import { dialects } from "../../src/syntax/dialect.js";
import type { Part, Query } from "../../src/syntax/query.js";
import { readQueries } from "../../src/syntax/read-queries.js";

export function read(text: string, dialect: DialectName = "postgres"): ReturnType<typeof readQueries> {
  return readQueries({ path: "sql/list_pets.sql", text }, dialects[dialect]);
}

/** The only query of a text that has no fault. */
export function readOne(text: string, dialect?: DialectName): Query {
  const { queries, diagnostics } = read(text, dialect);
  const [query] = queries;
  if (query === undefined || queries.length > 1 || diagnostics.length > 0) {
    throw new Error(`${queries.length} queries, ${JSON.stringify(diagnostics)}`);
  }
  return query;
}

function underlined({ excerpt = "", column = 1, endColumn = 1 }: Diagnostic): string {
  return Array.from(excerpt)
    .slice(column - 1, endColumn - 1)
    .join("");
}

/** Each diagnostic as its code and the text that it points at. */
export function faults(text: string, dialect?: DialectName): string[] {
  return read(text, dialect).diagnostics.map((diagnostic) => `${diagnostic.code} ${underlined(diagnostic)}`);
}

function outlinePart(part: Part): string {
  switch (part.kind) {
    case "text":
      return part.text;
    case "marker":
      return `<${part.parameter}>`;
    case "list":
      return `<${part.negated ? "not in" : "in"} ${part.parameter}>`;
    case "choice":
      return `<choice ${part.choice}>`;
    case "conditional":
      return `<if ${part.parameter}>${part.parts.map(outlinePart).join("")}</if>`;
  }
}

/** Each statement, with all but its text in angle brackets. */
export function outline(query: Pick<Query, "statements">): string[] {
  return query.statements.map(({ parts }) => parts.map(outlinePart).join(""));
}
