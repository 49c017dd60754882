import { hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import { modulePaths } from "../emit/modules.js";
import type { EmitOptions } from "../emit/options.js";
import { describeQueries } from "../engines/describe/describe-queries.js";
import { readSafeQueries } from "../lint/sql/lint-queries.js";
import { dialects, type Dialect } from "../syntax/dialect.js";
import {
  compileFiles,
  type CompiledFile,
  type Describer,
  type Progress,
  type QueryFile,
} from "./compile-files.js";
import { Database, requireDatabase, type Session } from "./database.js";
import { findQueryFiles, findSchemaFiles, type Inputs } from "./files/find-inputs.js";
import { relativePath } from "./files/paths.js";
import { readSource } from "./files/read-source.js";
import type { Project } from "./project.js";
import { offlineDescriber } from "./snapshot/offline.js";

export interface Compilation {
  readonly project: Project;
  /** Absent where the schema did not load, so that nothing is known about the output. */
  readonly options: EmitOptions | undefined;
  /** As the server reads SQL. Absent with `options`. */
  readonly dialect: Dialect | undefined;
  readonly files: readonly CompiledFile[];
  /** The module paths of the files with errors, whose last good output stays. */
  readonly failed: readonly string[];
  /** Paths are relative to the project's root. */
  readonly diagnostics: readonly Diagnostic[];
}

interface QueryFiles {
  readonly readable: QueryFile[];
  readonly unreadable: { readonly modulePath: string; readonly problem: Diagnostic }[];
}

function readQueryFiles({ queries, base }: Inputs, root: string): QueryFiles {
  // Some file systems keep accents decomposed; the output must not depend on that.
  const nameOf = (file: string): string => relativePath(base, file).normalize();
  const paths = modulePaths(queries.map(nameOf));
  const files: QueryFiles = { readable: [], unreadable: [] };
  for (const file of queries) {
    const modulePath = paths.get(nameOf(file));
    if (modulePath === undefined) throw new Error(`no module path for ${nameOf(file)}`);
    const { source, problem } = readSource(file, root);
    if (source === undefined) files.unreadable.push({ modulePath, problem });
    else files.readable.push({ modulePath, source });
  }
  return files;
}

/** What the text alone shows, for when there is no database to ask. */
function syntaxDiagnostics(
  files: readonly QueryFile[],
  { dialect = "postgres", lint }: Project,
): Diagnostic[] {
  return files.flatMap(
    ({ source }) => readSafeQueries(source, dialects[dialect], lint.rules ?? {}).diagnostics,
  );
}

export interface PipelineOptions {
  /** It will run again, so a live schema may change between runs. */
  readonly lasting: boolean;
  /** The snapshot stands in for the database. */
  readonly offline: boolean;
}

/** Compiles one project, any number of times: the engine stays open, and unchanged files are not redone. */
export class Pipeline {
  readonly project: Project;
  readonly database: Database;
  readonly #offline: boolean;
  #session: Session | undefined;
  #compiled = new Map<string, CompiledFile>();

  constructor(project: Project, { lasting, offline }: PipelineOptions) {
    this.project = project;
    this.database = new Database(project, lasting);
    this.#offline = offline;
  }

  /** There is no describer where the schema did not load. */
  async #open(
    progress: Progress,
  ): Promise<{ inputs: Inputs; describer: Describer | undefined; diagnostics: readonly Diagnostic[] }> {
    const { project } = this;
    if (this.#offline)
      return { inputs: findQueryFiles(project), describer: offlineDescriber(project), diagnostics: [] };
    requireDatabase(project);
    const schema = findSchemaFiles(project);
    const inputs = findQueryFiles(project);
    progress(schema.length > 0 ? "Loading the schema" : "Connecting");
    const session = await this.database.session(schema);
    if (session !== this.#session) this.#compiled.clear();
    this.#session = session;
    const { engine, diagnostics } = session;
    const describer: Describer | undefined = engine && {
      engine: project.engine,
      dialect: engine.dialect,
      describe: (queries) => describeQueries(engine, queries),
    };
    return { inputs, describer, diagnostics };
  }

  async compile(progress: Progress): Promise<Compilation> {
    const { project } = this;
    const { inputs, describer, diagnostics: loading } = await this.#open(progress);
    const { readable, unreadable } = readQueryFiles(inputs, project.root);
    const early = [...loading, ...unreadable.map(({ problem }) => problem)];
    if (describer === undefined) {
      const diagnostics = [...early, ...syntaxDiagnostics(readable, project)];
      return { project, options: undefined, dialect: undefined, files: [], failed: [], diagnostics };
    }

    const { engine, dialect } = describer;
    const options = { ...project.emit, engine, dialect: dialect.name };
    const changed = readable.filter((file) => !this.#isCompiled(file));
    const compiled = await compileFiles(changed, describer, options, project.lint.rules ?? {}, progress);
    for (const file of compiled) this.#compiled.set(file.source.path, file);
    const files = readable.flatMap(({ source }) => this.#compiled.get(source.path) ?? []);
    this.#compiled = new Map(files.map((file) => [file.source.path, file]));

    const failed = [...unreadable, ...files.filter((file) => hasErrors(file.diagnostics))];
    return {
      project,
      options,
      dialect,
      files,
      failed: failed.map((file) => file.modulePath),
      diagnostics: [...early, ...files.flatMap((file) => file.diagnostics)],
    };
  }

  #isCompiled({ source, modulePath }: QueryFile): boolean {
    const known = this.#compiled.get(source.path);
    return known?.source.text === source.text && known.modulePath === modulePath;
  }
}
