import type { Dialect } from "../../syntax/dialect.js";
import { matchCall } from "../routines/match-call.js";
import type { WrittenArgument, WrittenCall } from "../routines/read-call.js";
import type { RoutineName } from "../routines/routine.js";
import type { Catalog, RoutineArgument, RoutineRow } from "./catalog.js";
import type { Inquiry } from "./inquiry.js";
import { signatureOf } from "./routine-sources.js";
import { failed, type Prepared } from "./session.js";
import { cutName } from "./tokens.js";

export interface Match {
  readonly routine: RoutineRow;
  /** For each written argument, the routine's. */
  readonly targets: readonly RoutineArgument[];
}

export function isOutput({ mode }: RoutineArgument): boolean {
  return mode === "o" || mode === "b";
}

/** In the order of the search path, on which a routine hides a later one with the same arguments. */
export async function visibleRoutines(
  catalog: Catalog,
  { schema, name }: RoutineName,
): Promise<RoutineRow[]> {
  const signatures = new Set<string>();
  return (await catalog.routines(cutName(name))).filter((routine) => {
    const signature = routine.arguments
      .flatMap(({ mode, type }) => (mode === "o" && !routine.isProcedure ? [] : type))
      .join();
    const isReachable = schema === "" ? routine.rank !== null : routine.schema === cutName(schema);
    return isReachable && !signatures.has(signature) && signatures.add(signature);
  });
}

export function align(routine: RoutineRow, call: WrittenCall, dialect: Dialect): Match[] {
  const signature = signatureOf(routine);
  return matchCall(call, [signature], dialect).map(({ targets }) => ({
    routine,
    targets: targets.flatMap((target) => routine.arguments[signature.parameters.indexOf(target)] ?? []),
  }));
}

/** A polymorphic argument takes any type, and a row description gives a domain as its base. */
async function accepts(catalog: Catalog, declared: number, actual: number | undefined): Promise<boolean> {
  if (declared === actual) return true;
  const type = await catalog.type(declared);
  return type?.form === "p" || (type?.form === "d" && (await accepts(catalog, type.base, actual)));
}

async function returnsFields(
  catalog: Catalog,
  { routine }: Match,
  { fields = [] }: Prepared,
): Promise<boolean> {
  const outputs = routine.arguments.filter(isOutput);
  if (outputs.length !== fields.length) return false;
  if (outputs.some(({ name }, at) => name !== "" && name !== fields[at]?.name)) return false;
  const fits = await Promise.all(
    outputs.map(({ type }, at) => accepts(catalog, type, fields[at]?.dataTypeID)),
  );
  return fits.every(Boolean);
}

async function typeOf(
  catalog: Catalog,
  { marker, sql }: WrittenArgument,
  prepared: Prepared,
): Promise<number | undefined> {
  if (marker !== undefined) return prepared.parameterTypes[marker.parameter];
  const reply = await catalog.prepare(`SELECT ${sql}`);
  return failed(reply) ? undefined : reply.fields?.[0]?.dataTypeID;
}

/** How many values have exactly the type of their argument, which is the server's first criterion too. */
function exactTypes(
  { routine, targets }: Match,
  call: WrittenCall,
  types: readonly (number | undefined)[],
): number {
  return targets.filter((target, at) => {
    const isElement = target.mode === "v" && call.arguments[at]?.variadic === false;
    return types[at] === (isElement ? routine.variadicType : target.type);
  }).length;
}

/**
 * The server has already chosen among the overloads, but does not say which. These are the routines
 * that agree best with its answer, in the order of the search path.
 */
export async function findRoutines(
  { catalog, dialect }: Inquiry,
  call: WrittenCall,
  prepared: Prepared,
  kind: "procedure" | "function",
): Promise<Match[]> {
  const visible = (await visibleRoutines(catalog, call)).filter(
    ({ isProcedure }) => isProcedure === (kind === "procedure"),
  );
  const aligned = visible.flatMap((routine) => align(routine, call, dialect));
  if (aligned.length <= 1) return aligned;
  const fits = await Promise.all(
    aligned.map(async (match) => kind === "function" || returnsFields(catalog, match, prepared)),
  );
  const matches = aligned.filter((_, at) => fits[at]);
  const types = await Promise.all(call.arguments.map((argument) => typeOf(catalog, argument, prepared)));
  const best = Math.max(...matches.map((match) => exactTypes(match, call, types)));
  return matches.filter((match) => exactTypes(match, call, types) === best);
}
