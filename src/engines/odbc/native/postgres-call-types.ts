import type { Dialect } from "../../../syntax/dialect.js";
import type { Catalog } from "../../postgres/catalog.js";
import { align, isOutput, visibleRoutines, type Match } from "../../postgres/find-procedure.js";
import type { WrittenCall } from "../../routines/read-call.js";
import type { Connection, DriverColumn } from "../connection.js";
import { parameterOids } from "./postgres-requests.js";

function targetType({ routine, targets }: Match, call: WrittenCall, at: number): number {
  const isElement = targets[at]?.mode === "v" && call.arguments[at]?.variadic === false;
  return isElement ? routine.variadicType : (targets[at]?.type ?? 0);
}

/** The driver names only the commonest types, so a name counts for a procedure and never against one. */
async function outputScore(
  catalog: Catalog,
  { routine }: Match,
  columns: readonly DriverColumn[],
): Promise<number> {
  const outputs = routine.arguments.filter(isOutput);
  if (
    outputs.length !== columns.length ||
    outputs.some(({ name }, at) => name !== "" && name !== columns[at]?.name)
  )
    return -Infinity;
  const types = await Promise.all(outputs.map(({ type }) => catalog.type(type)));
  return types.filter((type, at) => type?.name === columns[at]?.typeName).length;
}

/** Among overloads: the one whose OUT values the server described, then the one that the arguments fit exactly. */
async function choose(
  connection: Connection,
  catalog: Catalog,
  call: WrittenCall,
  matches: readonly Match[],
  columns: readonly DriverColumn[],
): Promise<Match | undefined> {
  if (matches.length <= 1) return matches[0];
  const numbers = call.arguments.flatMap(({ tokens }) =>
    tokens.filter(({ kind }) => kind === "marker").map(({ text }) => Number(text.slice(1))),
  );
  const count = Math.max(0, ...numbers);
  // An argument of no type comes out as text, which is what the server prefers for it too.
  const probes = call.arguments.map(({ sql }, at) => `COALESCE(${sql}, $${count + at + 1})`);
  const [types] = await parameterOids(connection, [`SELECT ${probes.join(", ")}`]);
  const scores = await Promise.all(
    matches.map(async (match) => {
      const exact = call.arguments.filter((_, at) => types?.[count + at] === targetType(match, call, at));
      return (await outputScore(catalog, match, columns)) * (call.arguments.length + 1) + exact.length;
    }),
  );
  return matches[scores.indexOf(Math.max(...scores))];
}

/**
 * The OIDs of a CALL's parameters and then of its OUT values, with 0 for one that is polymorphic.
 * SQL's PREPARE takes no CALL, so a SELECT stands in that casts each argument as the procedure would.
 */
export async function callTypes(
  connection: Connection,
  catalog: Catalog,
  dialect: Dialect,
  call: WrittenCall,
  columns: readonly DriverColumn[],
): Promise<number[] | undefined> {
  const procedures = (await visibleRoutines(catalog, call)).filter(({ isProcedure }) => isProcedure);
  const match = await choose(
    connection,
    catalog,
    call,
    procedures.flatMap((routine) => align(routine, call, dialect)),
    columns,
  );
  if (match === undefined) return undefined;
  const casts = await Promise.all(
    call.arguments.map(async ({ sql }, at) => {
      const type = await catalog.type(targetType(match, call, at));
      return type === undefined || type.form === "p" ? sql : `CAST(${sql} AS ${type.cast})`;
    }),
  );
  const [parameters] = await parameterOids(connection, [`SELECT ${casts.join(", ")}`]);
  const outputs = match.routine.arguments
    .filter(isOutput)
    .map(async ({ type }) => ((await catalog.type(type))?.form === "p" ? 0 : type));
  return parameters ? [...parameters, ...(await Promise.all(outputs))] : undefined;
}
