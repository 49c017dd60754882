import type { Description } from "../../engines/description.js";
import type { Dialect } from "../../syntax/dialect.js";
import { isKeyword, readMarker, type Token } from "../../syntax/lexer.js";
import { problem, spanOf, type Problem } from "../../syntax/problem.js";
import type { Query } from "../../syntax/query.js";
import type { Outline } from "./blocks.js";
import { findComparisons } from "./null-comparison.js";
import { isOrdered, pagingHint } from "./statement-rules.js";

/** One query as the rules see it. */
export interface QueryView {
  readonly query: Query;
  /** Without white space. */
  readonly tokens: readonly Token[];
  readonly outline: Outline;
  readonly dialect: Dialect;
  /** Where the database was asked. */
  readonly description: Description | undefined;
}

function nameOf(token: Token | undefined): string | undefined {
  return token?.kind === "marker" ? readMarker(token).name : undefined;
}

/** `:x IS NULL`, with or without a cast between: its author has thought of null. */
function testedForNull(tokens: readonly Token[]): Set<string | undefined> {
  const tested = tokens.filter((token, at) => {
    if (token.kind !== "marker") return false;
    const following = tokens.slice(at + 1, at + 10);
    const test = following.findIndex((next) => isKeyword(next, "IS", "ISNULL", "NOTNULL"));
    return (
      test !== -1 &&
      !following.slice(0, test).some((next) => isKeyword(next, "AND", "OR", "THEN") || next.kind === "marker")
    );
  });
  return new Set(tested.map(nameOf));
}

function nullableComparisons({ query, tokens, outline, dialect, description }: QueryView): Problem[] {
  const nullable = new Set(
    query.parameters
      .filter(
        ({ mark, declared }, at) =>
          mark === "optional" ||
          declared?.nullable === true ||
          description?.parameters[at]?.nullable === true,
      )
      .flatMap(({ name }) => name ?? []),
  );
  if (nullable.size === 0) return [];
  const tested = testedForNull(tokens);
  return findComparisons(tokens, dialect).flatMap((at) =>
    [tokens[at - 1], tokens[at + 1]].flatMap((marker) => {
      const name = nameOf(marker);
      if (marker === undefined || name === undefined || !nullable.has(name) || tested.has(name)) return [];
      if (outline.conditions.get(marker)?.includes(name)) return [];
      const hint = `write \`(:${name} IS NULL OR …)\` or \`/* @if ${name} */\` to leave the test out, or mark it \`:${name}!\``;
      return problem(
        "nullable-comparison",
        marker,
        `\`:${name}\` may be null, and then this comparison is never true`,
        hint,
      );
    }),
  );
}

function nullableNotIn({ query, tokens, description }: QueryView): Problem[] {
  if (!description?.statements.some((statement) => statement.nullableNotIn === true)) return [];
  const at = tokens.findIndex(
    (token, index) =>
      isKeyword(token, "NOT") &&
      isKeyword(tokens[index + 1], "IN") &&
      isKeyword(tokens[index + 3], "SELECT", "WITH"),
  );
  const span = at === -1 ? query.nameSpan : spanOf(tokens[at] as Token, tokens[at + 1]);
  const hint = "write `NOT EXISTS (…)`, or add `IS NOT NULL` to the subquery";
  return [
    problem(
      "nullable-not-in",
      span,
      "the subquery of a `NOT IN` may give NULL, and then no row matches",
      hint,
    ),
  ];
}

function unorderedPage({ query, outline }: QueryView): Problem[] {
  const [statement] = outline.blocks;
  if (query.mode !== "page" || statement === undefined || isOrdered(statement)) return [];
  return [
    problem(
      "unordered-paging",
      query.nameSpan,
      "without ORDER BY, pages may overlap or leave rows out",
      pagingHint,
    ),
  ];
}

/** The rules that need a query's header or parameters. */
export function findQueryFaults(view: QueryView): Problem[] {
  return [...nullableComparisons(view), ...nullableNotIn(view), ...unorderedPage(view)];
}
