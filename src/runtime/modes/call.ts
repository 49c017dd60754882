import { bind } from "../core/bind.js";
import type { CallOptions, Column, Definition, RawResult, Request, Warning } from "../core/definition.js";
import type { Driver } from "../core/driver.js";
import { ResultError } from "../core/errors.js";
import { perform } from "../core/perform.js";
import { checkShape, readObjects, readTuples, readValue } from "../core/rows.js";
import type { Counted } from "../core/trace.js";

/** `Plan` is what the engine's own `call` needs to know, written down when the call was described. */
export interface CallDefinition<Plan> extends Definition {
  readonly out: readonly Column[];
  readonly returnValue?: Column;
  readonly sets: readonly (readonly Column[])[];
  readonly plan: Plan;
  /** Gives a part of the result in place of the whole. */
  readonly pick?: (query: string, result: CallResult) => unknown;
}

export interface CallResult {
  readonly out: unknown;
  readonly sets: readonly (readonly unknown[])[];
  readonly returnValue?: unknown;
}

export interface RawCall {
  /** One value for each of the definition's `out`. */
  readonly out: readonly unknown[];
  readonly returnValue?: unknown;
  /** Every set that has columns, in order; row counts and messages between them are left out. */
  readonly sets: readonly RawResult[];
  readonly warnings?: readonly Warning[] | undefined;
}

export type PerformCall<Db, Plan> = (
  connection: Db,
  request: Request,
  definition: CallDefinition<Plan>,
) => Promise<RawCall>;

export type Call<Db, Plan> = <Result>(
  db: Db,
  definition: CallDefinition<Plan>,
  params: object | undefined,
  options: CallOptions | undefined,
) => Promise<Result>;

function readCall(definition: CallDefinition<unknown>, raw: RawCall): CallResult {
  const { name, returnValue } = definition;
  if (raw.sets.length !== definition.sets.length) {
    const counts = `expected ${String(definition.sets.length)} result set(s) but got ${String(raw.sets.length)}`;
    throw new ResultError(
      name,
      "shape",
      `${counts}. Check the query's \`@result\` lines, and run \`sqlwright generate\`.`,
    );
  }
  const sets = raw.sets.map((set, index) => {
    const columns = definition.sets[index] ?? [];
    checkShape(name, columns, set.names, true);
    return (definition.tuples === true ? readTuples : readObjects)(name, columns, set.rows);
  });
  const [out] = readObjects(name, definition.out, [raw.out]);
  if (returnValue === undefined) return { out, sets };
  return { out, sets, returnValue: readValue(name, returnValue, raw.returnValue ?? null) };
}

/** Makes an engine's `call` from the part that talks to its driver. */
export function caller<Db extends object, Plan>(
  driver: Driver<Db>,
  performCall: PerformCall<Db, Plan>,
): Call<Db, Plan> {
  return async <Result>(
    db: Db,
    definition: CallDefinition<Plan>,
    params: object | undefined,
    options: CallOptions | undefined,
  ): Promise<Result> => {
    const request = bind(definition, params);
    const work = (connection: Db): Promise<RawCall> => performCall(connection, request, definition);
    const counts = ({ sets, warnings }: RawCall): Counted[] => [
      ...sets.map(({ rows }) => ({ rowCount: rows.length })),
      { rowCount: 0, warnings },
    ];
    const raw = await perform(
      driver,
      db,
      { name: definition.name, requests: [request], work, counts },
      options,
    );
    const result = readCall(definition, raw);
    return (definition.pick === undefined ? result : definition.pick(definition.name, result)) as Result;
  };
}
