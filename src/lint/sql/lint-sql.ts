import { diagnose } from "../../diagnostics/diagnostic.js";
import type { Levels } from "../../diagnostics/levels.js";
import type { SourceFile } from "../../diagnostics/source.js";
import type { Description } from "../../engines/description.js";
import { dialects, type Dialect } from "../../syntax/dialect.js";
import { readSections } from "../../syntax/sections.js";
import { splitScript } from "../../syntax/split-script.js";
import { hasTooManyTokens, tooManyTokens } from "../../syntax/token-limit.js";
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

/** Most likely a dump. Its COPY data is never read, and so does not count. */
function lintLongScript(source: SourceFile, dialect: Dialect, { role, levels }: SqlLintOptions): SqlLint {
  const statements = splitScript(source.text, dialect).map(({ text }) => text);
  return hasTooManyTokens(statements.join(";"), dialect)
    ? { diagnostics: [{ ...diagnose(tooManyTokens, source), severity: "warning" }], fixes: [] }
    : lintScript(source, dialect, levels, role === "schema");
}

export function lintSql(source: SourceFile, options: SqlLintOptions): SqlLint {
  const { role, levels, descriptions } = options;
  const dialect = options.dialect ?? dialects[guessDialect(source.text)];
  if (role !== "queries" && hasTooManyTokens(source.text, dialect))
    return lintLongScript(source, dialect, options);
  return role === "queries" || (role === undefined && holdsQueries(source, dialect))
    ? lintQueries(source, dialect, levels, descriptions)
    : lintScript(source, dialect, levels, role === "schema");
}
