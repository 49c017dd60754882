import type { UserFunction } from "../catalog.js";
import type { Context } from "../context.js";
import type { Call } from "../tree.js";

/** The catalog knows functions by name alone, so its types may not be those of a call that names a schema. */
export function userFunction(call: Call, { schema }: Context): UserFunction | undefined {
  const found = call.schema === undefined ? schema.functions.get(call.name) : undefined;
  return found?.builtIn === true ? undefined : found;
}

/** Undefined where the call may be to a function of the user's. */
export function builtInName(call: Call, context: Context): string | undefined {
  return call.schema === undefined && userFunction(call, context) === undefined ? call.name : undefined;
}

/** Whether the call makes its query one that groups. */
export function isAggregate(call: Call, { facts, schema }: Context): boolean {
  const { name } = call;
  if (call.over !== undefined) return false;
  if (call.withinGroup || call.distinct || call.filter !== undefined) return true;
  if (schema.functions.get(name)?.aggregate === true) return true;
  // With several arguments, SQLite's `max` and `min` are ordinary functions.
  if (facts.aggregates.has(name)) return call.arguments.length < 2 || !facts.functions.has(name);
  return (
    name === "count" || name === "count_big" || facts.jsonForms.get(name)?.endsWith("Aggregate") === true
  );
}

export function returnsSet({ name }: Call, { facts, schema }: Context): boolean {
  return facts.setFunctions.has(name) || schema.functions.get(name)?.returnsSet === true;
}
