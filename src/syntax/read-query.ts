import type { SourceFile } from "../diagnostics/source.js";
import { applyAllows } from "./allows.js";
import { findBrokenTokens } from "./broken-tokens.js";
import { commentLines, isBlockComment, type CommentLine } from "./comment-lines.js";
import type { Dialect } from "./dialect.js";
import { sortCommentLines, startsDirective } from "./directive-lines.js";
import { Directives } from "./directives.js";
import type { PgtypedHeader } from "./foreign/pgtyped-header.js";
import type { Header } from "./header.js";
import { problem, type Problem } from "./problem.js";
import type { Query } from "./query.js";
import { readBody } from "./read-body.js";
import type { Section } from "./sections.js";
import { splitStatements } from "./statements.js";
import { isSignificant, type Token } from "./token.js";
import { findUnsafeText } from "./unsafe-text.js";

/** Directives below a query's last line were most likely meant for the header under them. */
export function strayDirectives(tokens: readonly Token[]): Problem[] {
  return tokens
    .filter((token) => token.kind === "comment" && !isBlockComment(token))
    .flatMap(commentLines)
    .filter(startsDirective)
    .map((line) =>
      problem(
        "unused-directive",
        line,
        "this directive belongs to no query",
        "move it under its query's header",
      ),
    );
}

/** All comment lines above the SQL, and the directives beside it. */
function linesOf(tokens: readonly Token[], sqlStart: number): CommentLine[] {
  return tokens
    .filter((token) => token.kind === "comment" && !token.executable && !token.unterminated)
    .flatMap((token) =>
      commentLines(token).filter((line) => token.start < sqlStart || startsDirective(line)),
    );
}

function countProblem(
  section: Section,
  header: Header,
  statements: readonly (readonly Token[])[],
): Problem | undefined {
  const [first, second] = statements.flatMap(
    (tokens) => tokens.find((token) => isSignificant(token) || token.executable) ?? [],
  );
  if (header.problem !== undefined) return undefined;
  if (first === undefined) {
    return problem(
      "empty-query",
      header.nameSpan,
      `\`${header.name}\` has no SQL`,
      "write its statement under the header, or remove the header",
    );
  }
  if (second === undefined || header.mode === "multi") return undefined;
  const hint =
    section.header === undefined
      ? "put a header such as `-- name: GetPet :one` above each statement"
      : `give this one a header of its own, or write \`-- name: ${header.name} :multi\` to run them in one transaction`;
  return problem("multiple-statements", second, `\`${header.name}\` holds more than one statement`, hint);
}

/** The query is of use only where no problem is an error. */
export function readQuery(
  source: SourceFile,
  section: Section,
  header: Header | PgtypedHeader,
  dialect: Dialect,
): { query: Query; problems: Problem[] } {
  const { tokens } = section;
  const statements = splitStatements(tokens, dialect);
  const sqlStart = statements[0]?.[0]?.start ?? Infinity;
  const end = statements.at(-1)?.at(-1)?.end ?? tokens.at(-1)?.end ?? header.nameSpan.end;
  const lastBreak =
    tokens.find((token) => token.start >= end && token.text.includes("\n"))?.start ?? Infinity;
  const comments = sortCommentLines(
    linesOf(
      tokens.filter((token) => token.start < lastBreak),
      sqlStart,
    ),
  );
  const directives = new Directives(comments.directives, dialect);

  const pgtyped = "expansions" in header ? header : undefined;
  const found = [
    ...(pgtyped?.problems ?? []),
    ...comments.problems,
    ...directives.problems,
    ...strayDirectives(tokens.filter((token) => token.start >= lastBreak)),
    ...findBrokenTokens(tokens, dialect),
    ...findUnsafeText(tokens, dialect, new Set(directives.choices.keys())),
  ];
  const body = readBody(source.text, statements, directives, pgtyped?.expansions, found);
  const miscounted = countProblem(section, header, statements);
  if (miscounted !== undefined && !tokens.at(-1)?.unterminated) found.push(miscounted);
  const { name, nameSpan, mode, rowRequired } = header;
  const { columns, results, key, value, lobs, tuples, deprecated } = directives;
  const noResults =
    results.length === 1 &&
    results.every(({ name, columns, borrowed }) => /^none$/i.test(name) && !columns && !borrowed);
  const keyedOnly = key ?? value;
  if (header.problem !== undefined) found.push(header.problem);
  else if (keyedOnly !== undefined && mode !== "keyed" && mode !== "grouped") {
    found.push(
      problem(
        "unused-directive",
        keyedOnly.span,
        `\`@${key === undefined ? "value" : "key"}\` has no effect in this mode`,
        "use `:keyed` or `:grouped`, or remove it",
      ),
    );
  }

  const { allows, problems } = applyAllows(directives.allows, found);
  const span = { start: section.start, end };
  const query = {
    name,
    source,
    span,
    nameSpan,
    mode,
    rowRequired,
    doc: [...(pgtyped?.doc ?? []), ...comments.doc],
    ...body,
    columns,
    results: noResults ? [] : results,
    ...(noResults && { noResults }),
    allows,
    key,
    value,
    lobs,
    tuples,
    deprecated,
  };
  return { query, problems };
}
