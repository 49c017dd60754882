import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { lintSql } from "../../lint/sql/lint-sql.js";
import { dialects } from "../../syntax/dialect.js";
import { select } from "../files/selection.js";
import type { Compilation } from "../pipeline.js";
import { configuredSources, lintSourceFiles, lintSqlFile } from "./lint-files.js";

/** The lint as `check` runs it, with what the database said. `seen` keeps projects from scanning a source twice. */
export async function lintCompilation(compilation: Compilation, seen: Set<string>): Promise<Diagnostic[]> {
  const { project, files } = compilation;
  const dialect = compilation.dialect ?? (project.dialect && dialects[project.dialect]);
  const levels = project.lint.rules ?? {};
  const sources = configuredSources(project).filter((file) => !seen.has(file));
  for (const file of sources) seen.add(file);
  return [
    ...files.flatMap(
      ({ source, descriptions }) =>
        lintSql(source, { dialect, levels, role: "queries", descriptions }).diagnostics,
    ),
    ...select(project.schema).files.flatMap(
      (file) => lintSqlFile(file, project.root, { dialect, levels, role: "schema" }).diagnostics,
    ),
    ...(await lintSourceFiles(sources, project)),
  ];
}
