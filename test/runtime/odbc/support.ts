import path from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { createOdbcDatabase, projectOn, type ServerName } from "../../engines/odbc/databases.js";
import { startProcess, type RunOptions, type RunResult } from "../../support/cli-process.js";
import type { Project } from "../../support/project.js";

export { available, runOdbc, serverNames, type ServerName } from "../../engines/odbc/databases.js";

export interface Running {
  project: Project;
  /** The connection string. */
  url: string;
  /** The generated `index.ts`, and its one module of queries. */
  index: any;
  q: any;
  pool: any;
}

/** Makes a database, generates `queries` for it and opens a pool. The result is filled before the first test. */
export function useGenerated(
  server: ServerName,
  statements: readonly string[],
  queries: Record<string, string>,
  settings: object = {},
): Running {
  const running = {} as Running;
  let drop: (() => Promise<void>) | undefined;
  beforeAll(async () => {
    const database = await createOdbcDatabase(server, statements);
    const { url } = database;
    drop = database.drop;
    const project = projectOn(url, queries, settings);
    const { diagnostics } = await project.runJson(["generate"]);
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    const index = await project.load("generated/index.ts");
    Object.assign(running, { project, url, index, q: index.q, pool: index.createPool(url, { max: 4 }) });
  });
  afterAll(async () => {
    await running.pool?.close();
    await drop?.();
  });
  return running;
}

/** Bundles a script that has `q`, `url` and the generated exports in scope, and runs it as its own process. */
export function runScript({ project, url }: Running, body: string, options?: RunOptions): Promise<RunResult> {
  const contents = `import { q, connect, createPool, transaction } from "./generated/index.ts";
    const url = ${JSON.stringify(url)};
    ${body}`;
  const outfile = path.join(project.dir, "script.mjs");
  buildSync({
    stdin: { contents, resolveDir: project.dir },
    bundle: true,
    format: "esm",
    platform: "node",
    outfile,
  });
  const { child, exited } = startProcess(process.execPath, ["--expose-gc", outfile], project.dir, options);
  onTestFinished(() => void child.kill("SIGKILL"));
  return exited;
}

export const range = (length: number, first = 1) => Array.from({ length }, (_, at) => first + at);

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export function failure(pending: Promise<unknown>): Promise<any> {
  return pending.then(
    (result) => expect.fail(`expected a failure, but got ${JSON.stringify(result)}`),
    (error) => error,
  );
}
