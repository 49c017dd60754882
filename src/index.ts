import path from "node:path";
import type { Diagnostic } from "./diagnostics/diagnostic.js";
import type { QueryReport } from "./emit/report.js";
import type { Invocation } from "./project/config/invocation.js";
import { exitStatus, type Outcome } from "./project/outcome.js";

export type { Diagnostic, QueryReport };

/** The command line's flags. Paths are relative to `cwd`. */
export interface Options extends Omit<Invocation, "cwd" | "schema" | "queries"> {
  /** Default: the process's working folder. */
  readonly cwd?: string | undefined;
  readonly schema?: string | readonly string[] | undefined;
  readonly queries?: string | readonly string[] | undefined;
}

export interface OfflineOptions extends Options {
  /** Use the snapshot in place of the database. */
  readonly offline?: boolean | undefined;
}

export interface LintOptions extends Options {
  /** Files, folders or globs. Default: what the config names, else `cwd`. */
  readonly paths?: readonly string[] | undefined;
  readonly fix?: boolean | undefined;
}

/** No function here throws, prints or exits: whatever goes wrong is among the diagnostics. */
export interface Result {
  /** No diagnostic is an error. */
  readonly ok: boolean;
  /** The command's exit status. */
  readonly status: 0 | 1 | 2;
  readonly diagnostics: readonly Diagnostic[];
}

export interface GenerateResult extends Result {
  readonly written: readonly string[];
  readonly removed: readonly string[];
}

export interface DescribeResult extends Result {
  readonly queries: readonly QueryReport[];
}

function invocationOf<Given extends Options>(options: Given): Omit<Given, keyof Invocation> & Invocation {
  const { cwd, schema, queries } = options;
  const listed = (paths: Options["schema"]): readonly string[] | undefined =>
    typeof paths === "string" ? [paths] : paths;
  return { ...options, cwd: path.resolve(cwd ?? ""), schema: listed(schema), queries: listed(queries) };
}

function resultOf(outcome: Outcome): Result {
  const status = exitStatus(outcome);
  return { ok: status === 0, status, diagnostics: outcome.diagnostics };
}

/** Writes the output folder. */
export async function generate(options: OfflineOptions = {}): Promise<GenerateResult> {
  const outcome = await (await import("./project/generate.js")).generate(invocationOf(options));
  return { ...resultOf(outcome), written: outcome.written, removed: outcome.removed };
}

/** Writes nothing; fails on a bad query, a lint error or stale output. */
export async function check(options: OfflineOptions = {}): Promise<Result> {
  return resultOf(await (await import("./project/check.js")).check(invocationOf(options)));
}

/** Finds unsafe SQL, with no database. */
export async function lint(options: LintOptions = {}): Promise<Result> {
  return resultOf(await (await import("./project/lint.js")).lint(invocationOf(options)));
}

/** What was inferred for each query that could be described. */
export async function describe(options: OfflineOptions = {}): Promise<DescribeResult> {
  const outcome = await (await import("./project/describe.js")).describe(invocationOf(options));
  return { ...resultOf(outcome), queries: outcome.queries };
}
