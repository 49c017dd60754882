import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { SqlLintOptions } from "../lint/sql/lint-sql.js";
import { dialects } from "../syntax/dialect.js";
import type { Invocation } from "./config/invocation.js";
import { findConfig, loadProjects } from "./config/load-projects.js";
import { defaults } from "./config/settings.js";
import { select } from "./files/selection.js";
import { findLintFiles, sourceFile, sqlFile } from "./lint/find-lint-files.js";
import { configuredSources, lintSourceFiles, lintSqlFile, nothingMatches } from "./lint/lint-files.js";
import { abortedBy, rebase, sortDiagnostics, type Outcome } from "./outcome.js";
import type { Project } from "./project.js";

export interface LintOptions extends Invocation {
  /** Files, folders or globs. Without any: what the config names, else the working folder. */
  readonly paths?: readonly string[] | undefined;
  /** Turns interpolation in `.sql` files into placeholders, where the meaning is certain. */
  readonly fix?: boolean | undefined;
}

export interface LintOutcome extends Outcome {
  readonly fileCount: number;
  readonly fixCount: number;
}

interface Owner {
  readonly project: Project;
  readonly role: SqlLintOptions["role"];
}

/** The project that speaks of each file. `unmatched` are the patterns of the config that match nothing. */
function findOwners(
  projects: readonly Project[],
  withSources: boolean,
): { owners: Map<string, Owner>; unmatched: string[] } {
  const owners = new Map<string, Owner>();
  const unmatched: string[] = [];
  for (const project of projects) {
    const [schema, queries] = [select(project.schema), select(project.queries)];
    unmatched.push(...schema.unmatched, ...(queries.files.length === 0 ? queries.unmatched : []));
    const groups = [
      ["schema", schema.files],
      ["queries", queries.files],
      [undefined, withSources ? configuredSources(project) : []],
    ] as const;
    for (const [role, files] of groups) {
      for (const file of files) if (!owners.has(file)) owners.set(file, { project, role });
    }
  }
  return { owners, unmatched };
}

async function lintAll(options: LintOptions): Promise<LintOutcome> {
  const { cwd, paths = [], fix } = options;
  const projects = loadProjects(options);
  const configured =
    findConfig(options) !== undefined || options.queries !== undefined || options.schema !== undefined;
  const byConfig = configured && paths.length === 0;
  const known = findOwners(configured ? projects : [], byConfig);
  const { files, unmatched } = byConfig
    ? { files: [...known.owners.keys()], unmatched: known.unmatched }
    : findLintFiles(
        { folder: cwd, patterns: paths.length === 0 ? ["."] : paths },
        configured ? projects.map(({ out }) => out) : [],
      );
  // A config that only sets up the lint has no queries where the default looks for them.
  const missing =
    byConfig && files.length > 0 ? unmatched.filter((pattern) => pattern !== defaults.queries) : unmatched;

  const diagnostics: Diagnostic[] =
    missing.length > 0 ? [...abortedBy(nothingMatches(missing)).diagnostics] : [];
  let fixCount = 0;
  for (const project of projects) {
    const own = files.filter((file) => (known.owners.get(file)?.project ?? projects[0]) === project);
    const dialect = project.dialect && dialects[project.dialect];
    const found = own
      .filter((file) => sqlFile.test(file) || known.owners.get(file)?.role)
      .flatMap((file) => {
        const linted = lintSqlFile(
          file,
          project.root,
          { dialect, role: known.owners.get(file)?.role, levels: project.lint.rules ?? {} },
          fix,
        );
        fixCount += linted.fixed;
        return linted.diagnostics;
      });
    const inSources = await lintSourceFiles(
      own.filter((file) => sourceFile.test(file)),
      project,
    );
    for (const diagnostic of [...found, ...inSources])
      diagnostics.push(rebase(diagnostic, project.root, cwd));
  }
  return {
    diagnostics: sortDiagnostics(diagnostics),
    aborted: missing.length > 0,
    fileCount: files.length,
    fixCount,
  };
}

/** Finds unsafe SQL. It needs no database and no config. */
export function lint(options: LintOptions): Promise<LintOutcome> {
  return lintAll(options).catch((error: unknown) => ({ ...abortedBy(error), fileCount: 0, fixCount: 0 }));
}
