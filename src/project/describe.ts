import path from "node:path";
import { reportQuery, type QueryReport } from "../emit/report.js";
import { relativePath } from "./files/paths.js";
import type { Outcome } from "./outcome.js";
import { runOnce, type RunOptions } from "./workspace.js";

export interface DescribeOutcome extends Outcome {
  /** Every query that could be described, even where others failed. */
  readonly queries: readonly QueryReport[];
}

export async function describe(options: RunOptions): Promise<DescribeOutcome> {
  const queries: QueryReport[] = [];
  const outcome = await runOnce(options, (workspace) =>
    workspace.run(({ project, files }) => {
      for (const { source, signatures } of files) {
        const file = relativePath(options.cwd, path.resolve(project.root, source.path));
        for (const signature of signatures) queries.push({ ...reportQuery(signature), file });
      }
      return [];
    }),
  );
  return { ...outcome, queries };
}
