import { diagnose, hasErrors, locate, type Diagnostic } from "../diagnostics/diagnostic.js";
import { levelOf, type Level, type Levels } from "../diagnostics/levels.js";
import type { SourceFile } from "../diagnostics/source.js";
import { silenceable } from "./allows.js";
import { findBrokenTokens } from "./broken-tokens.js";
import type { Dialect } from "./dialect.js";
import { readPgtypedHeader } from "./foreign/pgtyped-header.js";
import { readHeader, type Header } from "./header.js";
import { problem, spanOf, type Problem } from "./problem.js";
import type { Query } from "./query.js";
import { readQuery, strayDirectives } from "./read-query.js";
import { readSections, type Section } from "./sections.js";
import { isSignificant, type Token } from "./token.js";
import { hasTooManyTokens, tooManyTokens } from "./token-limit.js";

/** Of each severity, for one query. A file that is not SQL at all would otherwise bury the report. */
const mostProblems = 50;

/** A query as it was read, whether or not it is sound. */
export interface Reading {
  readonly query: Query;
  /** All that follows its header. */
  readonly tokens: readonly Token[];
  readonly problems: readonly Problem[];
}

/** No setting lowers a fault that leaves no query to go on with. */
function levelFor({ code }: Problem, levels: Levels): Level {
  return levelOf(code, silenceable.has(code) ? levels : {});
}

function report(source: SourceFile, problems: readonly Problem[], levels: Levels): Diagnostic[] {
  const inOrder = problems.toSorted((a, b) => a.span.start - b.span.start);
  const counts = { error: 0, warning: 0, note: 0 };
  return inOrder.flatMap((found) => {
    const severity = levelFor(found, levels);
    if (severity === "off" || counts[severity]++ >= mostProblems) return [];
    return { ...diagnose(found, source, found.span), severity };
  });
}

function firstSql(section: Section): Token | undefined {
  return section.tokens.find((token) => (isSignificant(token) && token.text !== ";") || token.executable);
}

function headerFromFileName(source: SourceFile, sql: Token): Header {
  const name = source.path.slice(source.path.lastIndexOf("/") + 1).replace(/\.[^.]*$/, "");
  return { name, nameSpan: spanOf(sql), mode: undefined, rowRequired: false };
}

/** What stands above the first header may only be comments. */
function checkPreamble(section: Section, dialect: Dialect): Problem[] {
  const broken = findBrokenTokens(section.tokens, dialect);
  if (broken.length > 0) return broken;
  const sql = firstSql(section);
  if (sql === undefined) return strayDirectives(section.tokens);
  const hint = "put a header such as `-- name: GetPet :one` above it, or move it to a schema file";
  return [problem("missing-header", sql, "this SQL belongs to no query", hint)];
}

/** `GetPet`, `getPet` and `get_pet` all give `getPet`. */
function functionKey(name: string): string {
  return name.replace(/(?:^|[_-]+)(.?)/gu, (_, letter: string) => letter.toUpperCase());
}

function duplicate(source: SourceFile, header: Header, earlier: Header): Diagnostic {
  const message =
    header.name === earlier.name
      ? `there is already a query named \`${header.name}\` in this file`
      : `\`${header.name}\` and \`${earlier.name}\` would give the same function name`;
  return {
    ...diagnose({ code: "duplicate-query", message, hint: "rename one of them" }, source, header.nameSpan),
    related: [{ ...locate(source, earlier.nameSpan), message: "the first is here" }],
  };
}

/** The queries of a file. One with an error is left out, and the others are kept. */
export function readQueries(
  source: SourceFile,
  dialect: Dialect,
  levels: Levels = {},
): { queries: Query[]; readings: Reading[]; diagnostics: Diagnostic[] } {
  if (hasTooManyTokens(source.text, dialect))
    return { queries: [], readings: [], diagnostics: [diagnose(tooManyTokens, source)] };
  const readings: Reading[] = [];
  const queries: Query[] = [];
  const diagnostics: Diagnostic[] = [];
  const headers = new Map<string, Header>();
  const sections = readSections(source.text, dialect);
  for (const section of sections) {
    const sql = sections.length === 1 ? firstSql(section) : undefined;
    const header =
      section.header === undefined
        ? sql && headerFromFileName(source, sql)
        : (section.pgtyped ? readPgtypedHeader : readHeader)(section.header);
    if (header === undefined) {
      diagnostics.push(...report(source, checkPreamble(section, dialect), levels));
      continue;
    }
    const key = functionKey(header.name);
    const earlier = header.name === "" ? undefined : headers.get(key);
    if (earlier === undefined) headers.set(key, header);
    else diagnostics.push(duplicate(source, header, earlier));
    const { query, problems } = readQuery(source, section, header, dialect);
    const reported = report(source, problems, levels);
    diagnostics.push(...reported);
    readings.push({ query, tokens: section.tokens, problems });
    if (earlier === undefined && !hasErrors(reported)) queries.push(query);
  }
  return { queries, readings, diagnostics };
}
