import type { Column, Request } from "../core/definition.js";
import { caller, type CallDefinition, type RawCall } from "../modes/call.js";
import { shortestSingle } from "../values/single.js";
import type { Connection } from "./connection.js";
import { connectionOf, driver, resultOf, valuesOf, type Database } from "./driver.js";
import { typeOf } from "./protocol/requests.js";

/** OUT and INOUT values pass through user variables, on a connection that the call has to itself. */
export interface CallPlan {
  /** The variables that take the first of the bound values, before the call. */
  readonly inputs: readonly string[];
  /** The variables that hold the OUT values afterwards, followed by that of the return value. */
  readonly outputs: readonly string[];
  /** The runtime's own variables, which are emptied so that no value outlives the call. */
  readonly own: readonly string[];
}

type Definition = CallDefinition<CallPlan>;

function assigning(variables: readonly string[], value: string): string {
  return `SET ${variables.map((variable) => `${variable} = ${value}`).join(", ")}`;
}

/** A variable holds a FLOAT as a double. */
function outValue(raw: unknown, column: Column | undefined): unknown {
  return raw !== null && column?.native?.["single"] === true ? shortestSingle(Math.fround(Number(raw))) : raw;
}

async function run(connection: Connection, request: Request, definition: Definition): Promise<RawCall> {
  const { inputs, outputs } = definition.plan;
  const keep = definition.prepare !== false;
  const values = valuesOf(request);
  const given = values.slice(0, inputs.length);
  // MySQL converts a variable to the type that it had when the statement first ran, which can lose digits.
  const types = given.map(typeOf).join();
  if (inputs.length > 0) await connection.run(assigning(inputs, "?"), given, keep, undefined, types);
  const reply = await connection.run(request.sql, values.slice(inputs.length), keep, undefined, types);
  const warnings = await connection.warningsOf(reply);
  // Not prepared, since MySQL would then keep the types that the variables had the first time.
  const read =
    outputs.length === 0 ? undefined : await connection.query(`SELECT ${outputs.join(", ")} LIMIT 1`);
  const columns = [...definition.out, definition.returnValue];
  const out = (read?.sets[0]?.rows[0] ?? []).map((raw, index) => outValue(raw, columns[index]));
  return {
    out,
    returnValue: out[definition.out.length],
    sets: reply.sets.map((set) => resultOf(set)),
    warnings,
  };
}

async function perform(db: Database, request: Request, definition: Definition): Promise<RawCall> {
  const connection = connectionOf(db);
  const { own } = definition.plan;
  try {
    return await connection.guarded(() => run(connection, request, definition));
  } finally {
    // This fails only with the connection, and its variables.
    if (own.length > 0) await connection.control(assigning(own, "NULL")).catch(() => undefined);
  }
}

export const call = caller(driver, perform);
