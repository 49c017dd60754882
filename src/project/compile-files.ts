import { hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Levels } from "../diagnostics/levels.js";

import type { SourceFile } from "../diagnostics/source.js";
import { emitModule, type EmittedModule } from "../emit/modules.js";
import type { EmitOptions } from "../emit/options.js";
import { signQuery, type Signature } from "../emit/signature.js";
import type { Described } from "../engines/describe/describe-queries.js";
import type { Description } from "../engines/description.js";
import type { EngineName } from "../engines/engine.js";
import { readSafeQueries } from "../lint/sql/lint-queries.js";

import type { Dialect } from "../syntax/dialect.js";
import type { Query } from "../syntax/query.js";
import { withoutTrailingBlanks } from "../syntax/trailing-blanks.js";

/** A database, or its snapshot. */
export interface Describer {
  readonly engine: EngineName;
  readonly dialect: Dialect;
  describe(queries: readonly Query[]): Promise<Described[]>;
}

export type Progress = (activity: string) => void;

export interface QueryFile {
  readonly source: SourceFile;
  /** Relative to the output folder. */
  readonly modulePath: string;
}

export interface CompiledFile extends QueryFile {
  /** Those of its queries that are sound, even where others are not. */
  readonly signatures: readonly Signature[];
  /** By the name in the header. */
  readonly descriptions: ReadonlyMap<string, Description>;
  /** Absent where the file has an error, or no query. */
  readonly module: EmittedModule | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

async function compileBatch(
  files: readonly QueryFile[],
  describer: Describer,
  options: EmitOptions,
  levels: Levels,
): Promise<CompiledFile[]> {
  const { dialect } = describer;
  const read = files.map((file) => ({
    file,
    ...readSafeQueries(withoutTrailingBlanks(file.source, dialect), dialect, levels),
  }));
  const all = read.flatMap(({ queries }) => queries);

  const answers = all.length === 0 ? [] : await describer.describe(all);
  const answerTo = new Map(all.map((query, index) => [query, answers[index]]));

  return read.map(({ file, queries, diagnostics: found }) => {
    const diagnostics = [...found];
    const descriptions = new Map<string, Description>();
    const signatures = queries.flatMap((query) => {
      const answer = answerTo.get(query);
      if (answer?.description) descriptions.set(query.name, answer.description);
      const signed = answer?.description && signQuery(query, answer.description, options);
      diagnostics.push(...(answer?.diagnostics ?? []), ...(signed?.diagnostics ?? []));
      return signed?.signature ?? [];
    });
    // Emitted even beside an error, since this stage has faults of its own to report.
    const emitted =
      signatures.length === 0
        ? undefined
        : emitModule({ path: file.modulePath, source: file.source, signatures }, options);
    diagnostics.push(...(emitted?.diagnostics ?? []));
    return {
      ...file,
      signatures,
      descriptions,
      module: hasErrors(diagnostics) ? undefined : emitted?.module,
      diagnostics,
    };
  });
}

/** Characters of SQL. A batch costs a few round trips, and all its trees are in memory at once. */
const batchLength = 200_000;

/** Takes files through every stage, asking the database about many at a time. */
export async function compileFiles(
  files: readonly QueryFile[],
  describer: Describer,
  options: EmitOptions,
  levels: Levels,
  progress: Progress,
): Promise<CompiledFile[]> {
  const compiled: CompiledFile[] = [];
  while (compiled.length < files.length) {
    let [end, length] = [compiled.length, 0];
    while (end < files.length && length < batchLength) length += files[end++]?.source.text.length ?? 0;
    progress(`Describing ${end} of ${files.length} files`);
    for (const file of await compileBatch(files.slice(compiled.length, end), describer, options, levels))
      compiled.push(file);
  }
  return compiled;
}
