import { applyLevels, levelOf, ruleCodes, type Levels } from "../../diagnostics/levels.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { findBrokenTokens } from "../../syntax/broken-tokens.js";
import type { Dialect } from "../../syntax/dialect.js";
import { isKeyword, isSignificant, significant, tokenize, type Token } from "../../syntax/lexer.js";
import { splitScript } from "../../syntax/split-script.js";
import { findUnsafeText } from "../../syntax/unsafe-text.js";
import { outlineOf } from "./blocks.js";
import { findDynamicSql } from "./dynamic-sql.js";
import { toDiagnostic, type SqlFinding } from "./finding.js";
import type { SqlLint } from "./lint-queries.js";
import { findNullComparisons } from "./null-comparison.js";
import { openBodies } from "./routine-bodies.js";
import { findCarelessStatements } from "./statement-rules.js";
import { readAllows, suppress } from "./suppressions.js";

/** A statement of a script, with the comments above it and those at the end of its last line. */
interface Unit {
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
  readonly end: number;
}

function unitsOf({ text }: SourceFile, dialect: Dialect): Unit[] {
  const statements = splitScript(text, dialect);
  let from = 0;
  return statements.map(({ span, text: sql }, index) => {
    const lineEnd = text.indexOf("\n", span.end);
    const end = Math.min(
      lineEnd === -1 ? text.length : lineEnd,
      statements[index + 1]?.span.start ?? Infinity,
    );
    const between = (start: number, stop: number): Token[] =>
      tokenize(text.slice(start, stop), dialect, start);
    const comments = [...between(from, span.start), ...between(span.end, end)];
    from = end;
    return { tokens: tokenize(sql, dialect, span.start), comments, end };
  });
}

function defines({ tokens }: Unit): boolean {
  return isKeyword(tokens.find(isSignificant), "CREATE", "ALTER", "COMMENT", "GRANT");
}

/**
 * Lints a file without headers. In a schema or a migration, a statement may change every row and a
 * migration tool may fill in `${name}`, so only dynamic SQL and `= NULL` count there.
 */
export function lintScript(source: SourceFile, dialect: Dialect, levels: Levels, isSchema: boolean): SqlLint {
  const units = unitsOf(source, dialect);
  const migrates = isSchema || units.some(defines);
  // A variable that one statement sets may be run by the next.
  const stream = units.flatMap(({ tokens, end }): Token[] => [
    ...tokens,
    { kind: "punctuation", text: ";", start: end, end },
  ]);
  const dynamic = findDynamicSql(source, stream, dialect).sort((a, b) => b.span.start - a.span.start);

  const findings = units.flatMap((unit): SqlFinding[] => {
    const { tokens } = unit;
    const opened = openBodies(tokens, dialect);
    const found: SqlFinding[] = [
      ...findNullComparisons(significant(opened), dialect),
      ...(isSchema || defines(unit) ? [] : findUnsafeText(tokens, dialect)),
      ...(migrates ? [] : findCarelessStatements(outlineOf(tokens))),
    ];
    while ((dynamic.at(-1)?.span.start ?? Infinity) < unit.end) found.push(dynamic.pop() as SqlFinding);
    const { allows, problems } = readAllows([...unit.comments, ...opened]);
    const unread = findBrokenTokens(tokens, dialect).filter(({ code }) => code === "unterminated");
    return [...unread, ...problems, ...suppress(found, allows, (code) => ruleCodes.includes(code))];
  });
  return {
    diagnostics: applyLevels(
      findings.map((finding) => toDiagnostic(finding, source)),
      levels,
    ),
    fixes: findings.flatMap(({ code, fix }) => (levelOf(code, levels) === "off" ? [] : (fix ?? []))),
  };
}
