import type { Levels } from "../../diagnostics/levels.js";
import type { SourceFile } from "../../diagnostics/source.js";
import type { Description } from "../../engines/description.js";
import { dialects, type Dialect } from "../../syntax/dialect.js";
import { readSections } from "../../syntax/sections.js";
import { splitScript } from "../../syntax/split-script.js";
import { guessDialect } from "./guess-dialect.js";
import { lintQueries, type SqlLint } from "./lint-queries.js";
import { lintScript } from "./lint-script.js";

export interface SqlLintOptions {
  /** Guessed from the text where it is not known. */
  readonly dialect: Dialect | undefined;
  /** What the config takes the file for, if it speaks of it. */
  readonly role: "queries" | "schema" | undefined;
  readonly levels: Levels;
  readonly descriptions?: ReadonlyMap<string, Description> | undefined;
}

function holdsQueries({ text }: SourceFile, dialect: Dialect): boolean {
  if (readSections(text, dialect).length > 1) return true;
  const statements = splitScript(text, dialect);
  return (
    statements.length === 1 &&
    /^(?:select|insert|update|delete|with|merge|call|replace|values)\b/i.test(statements[0]?.text ?? "")
  );
}

export function lintSql(source: SourceFile, options: SqlLintOptions): SqlLint {
  const { role, levels, descriptions } = options;
  const dialect = options.dialect ?? dialects[guessDialect(source.text)];
  return role === "queries" || (role === undefined && holdsQueries(source, dialect))
    ? lintQueries(source, dialect, levels, descriptions)
    : lintScript(source, dialect, levels, role === "schema");
}
