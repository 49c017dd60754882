import type { Engine, EngineOptions } from "../../../src/engines/engine.js";
import { openPostgres } from "../../../src/engines/postgres/open.js";
import type {
  Problem,
  RequestParameter,
  StatementRequest,
  StatementShape,
} from "../../../src/engines/statement.js";

export function options(given: Partial<EngineOptions>): EngineOptions {
  return {
    url: undefined,
    schema: [],
    scratchUrl: undefined,
    setup: [],
    dialect: undefined,
    library: undefined,
    root: process.cwd(),
    cacheFolder: undefined,
    timeoutMs: 20_000,
    ...given,
  };
}

export async function open(given: Partial<EngineOptions>): Promise<Engine> {
  const { engine, diagnostics } = await openPostgres(options(given));
  if (engine === undefined) throw new Error(JSON.stringify(diagnostics));
  return engine;
}

export interface Extras extends Partial<Pick<StatementRequest, "declaredSets" | "isCall">> {
  readonly parameters?: readonly Partial<RequestParameter>[];
}

export function request(sql: string, { parameters = [], ...rest }: Extras = {}): StatementRequest {
  const markers = [...sql.matchAll(/\$(\d+)/g)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
    parameter: Number(match[1]) - 1,
  }));
  const blank = {
    name: undefined,
    declared: undefined,
    direction: undefined,
    nullable: undefined,
    list: false,
  };
  const length = new Set(markers.map(({ parameter }) => parameter)).size;
  return {
    sql,
    markers,
    parameters: Array.from({ length }, (_, at) => ({ ...blank, ...parameters[at] })),
    declaredSets: [],
    isCall: false,
    ...rest,
  };
}

export async function shapeOf(engine: Engine, sql: string, extras?: Extras): Promise<StatementShape> {
  const [outcome] = await engine.describe([request(sql, extras)]);
  if (outcome?.shape === undefined) throw new Error(JSON.stringify(outcome?.problems));
  return outcome.shape;
}

/** Each with `at`, the statement's text from where it points. */
export async function problemsOf(
  engine: Engine,
  sql: string,
  extras?: Extras,
): Promise<(Problem & { at: string })[]> {
  const [outcome] = await engine.describe([request(sql, extras)]);
  return (outcome?.problems ?? []).map((problem) => ({ ...problem, at: sql.slice(problem.span?.start) }));
}

export async function declared(engine: Engine, text: string): Promise<Partial<RequestParameter>> {
  const [type] = await engine.resolveTypes([text]);
  return { declared: type && { text, type } };
}
