import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Progress } from "./compile-files.js";
import type { Invocation } from "./config/invocation.js";
import { loadProjects } from "./config/load-projects.js";
import { abortedBy, rebase, sortDiagnostics, type Outcome } from "./outcome.js";
import { Pipeline, type Compilation } from "./pipeline.js";

export interface RunOptions extends Invocation {
  readonly offline?: boolean | undefined;
  readonly progress?: Progress | undefined;
}

/** What a command does with a compiled project. Paths in its diagnostics are relative to the project's root. */
export type Step = (compilation: Compilation) => readonly Diagnostic[] | Promise<readonly Diagnostic[]>;

/** All the projects of a config, with a pipeline for each. */
export class Workspace {
  readonly options: RunOptions;
  readonly #lasting: boolean;
  #pipelines: readonly Pipeline[] = [];

  constructor(options: RunOptions, { lasting }: { readonly lasting: boolean }) {
    this.options = options;
    this.#lasting = lasting;
  }

  /** Reads the config afresh. Never throws, and one project's failure does not stop the next. */
  async run(step: Step): Promise<Outcome> {
    try {
      await this.#reload();
    } catch (error) {
      return abortedBy(error);
    }
    const outcomes: Outcome[] = [];
    for (const pipeline of this.#pipelines) outcomes.push(await this.#runOne(pipeline, step));
    return {
      diagnostics: sortDiagnostics(outcomes.flatMap((outcome) => outcome.diagnostics)),
      aborted: outcomes.some((outcome) => outcome.aborted),
    };
  }

  async #reload(): Promise<void> {
    const previous = this.#pipelines;
    this.#pipelines = loadProjects(this.options).map(
      (project) =>
        previous.find((pipeline) => JSON.stringify(pipeline.project) === JSON.stringify(project)) ??
        new Pipeline(project, { lasting: this.#lasting, offline: this.options.offline === true }),
    );
    const dropped = previous.filter((pipeline) => !this.#pipelines.includes(pipeline));
    await Promise.all(dropped.map(({ database }) => database.close()));
  }

  async #runOne(pipeline: Pipeline, step: Step): Promise<Outcome> {
    let compiled: readonly Diagnostic[] = [];
    let outcome: Outcome;
    try {
      const compilation = await pipeline.compile(this.options.progress ?? (() => undefined));
      compiled = compilation.diagnostics;
      outcome = { diagnostics: await step(compilation), aborted: false };
    } catch (error) {
      outcome = abortedBy(error);
    }
    const diagnostics = [...compiled, ...outcome.diagnostics];
    return {
      ...outcome,
      diagnostics: diagnostics.map((one) => rebase(one, pipeline.project.root, this.options.cwd)),
    };
  }

  async hasDrifted(): Promise<boolean> {
    return (await Promise.all(this.#pipelines.map(({ database }) => database.hasDrifted()))).includes(true);
  }

  async close(): Promise<void> {
    await Promise.all(this.#pipelines.map(({ database }) => database.close()));
  }
}

export async function runOnce<Result>(
  options: RunOptions,
  use: (workspace: Workspace) => Promise<Result>,
): Promise<Result> {
  const workspace = new Workspace(options, { lasting: false });
  try {
    return await use(workspace);
  } finally {
    await workspace.close();
  }
}
