import { hasErrors, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { applyLevels, levelOf, ruleCodes, type Levels } from "../../diagnostics/levels.js";
import type { SourceFile } from "../../diagnostics/source.js";
import type { Description } from "../../engines/description.js";
import type { Dialect } from "../../syntax/dialect.js";
import { significant } from "../../syntax/lexer.js";
import type { Fix } from "../../syntax/problem.js";
import type { AllowDirective, Query } from "../../syntax/query.js";
import { readQueries, type Reading } from "../../syntax/read-queries.js";
import { outlineOf } from "./blocks.js";
import { findDynamicSql } from "./dynamic-sql.js";
import { toDiagnostic, type SqlFinding } from "./finding.js";
import { findNullComparisons } from "./null-comparison.js";
import { findQueryFaults } from "./query-rules.js";
import { openBodies } from "./routine-bodies.js";
import { findCarelessStatements } from "./statement-rules.js";
import { readAllows, suppress } from "./suppressions.js";

export interface SqlLint {
  readonly diagnostics: readonly Diagnostic[];
  readonly fixes: readonly Fix[];
}

/** Without the catalog these find less, so an `@allow` for them may be in use all the same. */
const catalogRules = ["nullable-not-in", "nullable-comparison"];

function allowsOf({ query, tokens }: Reading, dialect: Dialect): AllowDirective[] {
  const own = new Set(tokens);
  return [
    ...query.allows,
    ...readAllows(openBodies(tokens, dialect).filter((token) => !own.has(token))).allows,
  ];
}

function place(findings: readonly SqlFinding[], source: SourceFile, levels: Levels): Diagnostic[] {
  return applyLevels(
    findings.map((finding) => toDiagnostic(finding, source)),
    levels,
  );
}

/** The queries that pass the injection rules, which are all that `generate` applies. */
export function readSafeQueries(
  source: SourceFile,
  dialect: Dialect,
  levels: Levels,
): { queries: Query[]; diagnostics: Diagnostic[] } {
  const { queries, readings, diagnostics } = readQueries(source, dialect, levels);
  const unsafe = new Set<Query>();
  for (const reading of readings) {
    const found = findDynamicSql(source, reading.tokens, dialect);
    if (found.length === 0) continue;
    const placed = place(
      suppress(found, allowsOf(reading, dialect), () => false),
      source,
      levels,
    );
    if (hasErrors(placed)) unsafe.add(reading.query);
    for (const diagnostic of placed) diagnostics.push(diagnostic);
  }
  return { queries: queries.filter((query) => !unsafe.has(query)), diagnostics };
}

/** A `:name` among `?` or `$1` would trade one error for another. */
function fixesOf({ query, problems }: Reading, levels: Levels): Fix[] {
  const isPositional = query.parameters.some(({ span }) =>
    /^(?:\?|[$:]\d)/.test(query.source.text.slice(span.start, span.start + 2)),
  );
  return problems.flatMap(({ code, fix }) =>
    fix === undefined || levelOf(code, levels) === "off" || (isPositional && code === "interpolation")
      ? []
      : fix,
  );
}

/** Every rule, on a file of queries. `descriptions` are by the query's name. */
export function lintQueries(
  source: SourceFile,
  dialect: Dialect,
  levels: Levels,
  descriptions?: ReadonlyMap<string, Description>,
): SqlLint {
  const { readings, diagnostics } = readQueries(source, dialect, levels);
  const findings = readings.flatMap((reading) => {
    const { query, tokens } = reading;
    const description = descriptions?.get(query.name);
    const outline = outlineOf(tokens);
    const found = [
      ...findDynamicSql(source, tokens, dialect),
      ...findNullComparisons(significant(openBodies(tokens, dialect)), dialect),
      ...findCarelessStatements(outline),
      ...findQueryFaults({ query, tokens: significant(tokens), outline, dialect, description }),
    ];
    const checked = (code: string): boolean =>
      ruleCodes.includes(code) && (description !== undefined || !catalogRules.includes(code));
    return suppress(found, allowsOf(reading, dialect), checked);
  });
  return {
    diagnostics: [...applyLevels(diagnostics, levels), ...place(findings, source, levels)],
    fixes: readings.flatMap((reading) => fixesOf(reading, levels)),
  };
}
