import type { WrittenArgument, WrittenCall } from "./call-syntax.js";
import type { Catalog, RoutineArgument, RoutineRow } from "./catalog.js";
import { failed, type Prepared } from "./session.js";

export interface Match {
  readonly routine: RoutineRow;
  /** For each written argument, the routine's. */
  readonly targets: readonly RoutineArgument[];
}

export function isOutput({ mode }: RoutineArgument): boolean {
  return mode === "o" || mode === "b";
}

export function isReachable(routine: RoutineRow, { schema }: WrittenCall): boolean {
  return schema === "" ? routine.rank !== null : routine.schema === schema;
}

/** Undefined where the number or the names of the arguments rule the routine out. */
function align(routine: RoutineRow, call: WrittenCall): Match | undefined {
  const declared = routine.arguments;
  const variadic = declared.find(({ mode }) => mode === "v");
  const targets: RoutineArgument[] = [];
  for (const [at, { name }] of call.arguments.entries()) {
    const target =
      name === undefined ? (declared[at] ?? variadic) : declared.find((one) => one.name === name);
    if (target === undefined || (target !== variadic && targets.includes(target))) return undefined;
    targets.push(target);
  }
  const inputs = declared.filter(({ mode }) => mode !== "o");
  const optional = inputs.slice(inputs.length - routine.defaults);
  return declared.every((one) => targets.includes(one) || optional.includes(one))
    ? { routine, targets }
    : undefined;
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
 * The server has already chosen among the overloads, but does not say which. These are the procedures
 * that agree best with its answer, in the order of the search path.
 */
export async function findProcedures(
  catalog: Catalog,
  call: WrittenCall,
  prepared: Prepared,
): Promise<Match[]> {
  const signatures = new Set<string>();
  const visible = (await catalog.routines(call.name)).filter((routine) => {
    // A procedure hides one with the same arguments later in the search path.
    const signature = JSON.stringify(routine.arguments);
    return (
      routine.isProcedure &&
      isReachable(routine, call) &&
      !signatures.has(signature) &&
      signatures.add(signature)
    );
  });
  const aligned = visible.flatMap((routine) => align(routine, call) ?? []);
  if (aligned.length <= 1) return aligned;
  const fits = await Promise.all(aligned.map((match) => returnsFields(catalog, match, prepared)));
  const matches = aligned.filter((_, at) => fits[at]);
  const types = await Promise.all(call.arguments.map((argument) => typeOf(catalog, argument, prepared)));
  const best = Math.max(...matches.map((match) => exactTypes(match, call, types)));
  return matches.filter((match) => exactTypes(match, call, types) === best);
}
