import { unquoteString } from "../../syntax/lexer.js";
import { declare, declareParameters } from "./declare.js";
import { readBody } from "./grammar/read-body.js";
import type { Block } from "./grammar/steps.js";
import { Unreadable } from "./grammar/token-reader.js";
import type { Inference } from "./inference.js";
import { matchCall } from "./match-call.js";
import { doubted, handleOf, mostSent, withHandle, type Path } from "./paths.js";
import type { WrittenCall } from "./read-call.js";
import type { Routine } from "./routine.js";
import {
  bindingsOf,
  keyIn,
  loneVariable,
  variableNamed,
  type Binding,
  type Frame,
  type Scope,
  type Variable,
} from "./scope.js";
import { catalogName, nameKey, textOf } from "./tokens.js";
import { Exits, walkBlock, type Place } from "./walk.js";

/** A routine that is ready to be walked. */
export interface Entry {
  readonly block: Block;
  readonly scope: Scope;
  readonly parameters: readonly (Variable | undefined)[];
}

type Subprogram = Extract<Binding, { kind: "routine" }>;

/** The id under which a function leaves the cursor that it returns. */
export function returnedCursor(frame: Frame): string {
  return `${frame.id}/return`;
}

function subprogramsNamed(scope: Scope, name: string): Subprogram[] {
  return bindingsOf(scope, nameKey(name, scope.frame.dialect)).filter(
    (binding) => binding.kind === "routine",
  );
}

function subprogramRoutine({ declaration, home }: Subprogram): Routine {
  const { routine, dialect } = home.scope.frame;
  const parameters = declaration.parameters.map(({ name, type, direction = "in", initial }) => ({
    name: catalogName(name, dialect),
    direction,
    type: textOf(type),
    optional: initial !== undefined,
  }));
  return { ...routine, name: catalogName(declaration.name, dialect), parameters };
}

function enterSubprogram({ declaration, home }: Subprogram, frame: Frame): Entry {
  const scope = declare(
    { frame, outer: home.scope },
    declaration.parameters,
    keyIn(home.scope, declaration.name),
  );
  const parameters = declaration.parameters.map(({ name }) => variableNamed(scope, name));
  return { block: declaration.body, scope, parameters };
}

/** A string says why the routine cannot be read. */
export function enter(inference: Inference, routine: Routine, id: string, caller?: Frame): Entry | string {
  const { name, source, dialect = inference.host.dialect } = routine;
  if (source === undefined || source.trim() === "") {
    return `the source of \`${name}\` is hidden, or in a language that cannot be read`;
  }
  let body;
  try {
    body = readBody(source, dialect);
  } catch (error) {
    if (error instanceof Unreadable) return `the source of \`${name}\` cannot be read at ${error.message}`;
    throw error;
  }
  const columnsWin = body.columnsWin || !["postgres", "mysql", "sqlserver"].includes(dialect.name);
  const frame = { id, routine, dialect, tokens: body.tokens, columnsWin, caller };
  if (!body.isPackage) return { block: body.block, ...declareParameters(frame) };
  const names = ({ parameters }: Routine): string =>
    parameters.map((one) => nameKey(one.name, dialect)).join();
  const [only, ...others] = subprogramsNamed(declare({ frame }, body.block.declarations), name).filter(
    (subprogram) => names(subprogramRoutine(subprogram)) === names(routine),
  );
  if (only === undefined || others.length > 0)
    return `\`${name}\` cannot be singled out in the body of its package`;
  return enterSubprogram(only, frame);
}

/** Every way out of a routine but an error becomes `next`. */
export async function walkRoutine(
  { block, scope }: Entry,
  paths: readonly Path[],
  place: Omit<Place, "scope">,
): Promise<Exits> {
  const exits = await walkBlock(block, paths, { ...place, scope, resumes: false });
  const result = new Exits().add("raise", exits.take("raise")).add("next", exits.take("next", "return"));
  // A label on the routine itself may be left; a GOTO that is still looking for its label goes back.
  result.add("next", exits.take(`leave ${nameKey(scope.frame.routine.name, scope.frame.dialect)}`));
  const back = exits.takeRest();
  const ended = [...result.take("next"), ...back];
  const { id, routine } = scope.frame;
  const repeats = back.length > 0 ? "loops with GOTO" : place.inference.recursive.has(id) && "is recursive";
  // Repeating matters only where the routine sends sets.
  if (!repeats || mostSent(ended) === mostSent(paths)) return result.add("next", ended);
  return result.add(
    "next",
    ended.map((path) => doubted(path, `\`${routine.name}\` ${repeats}`)),
  );
}

function activeFrame(routine: Routine, frame: Frame | undefined): Frame | undefined {
  const identity = ({ schema, name, parameters }: Routine): string =>
    JSON.stringify([schema, name, parameters.map(({ name, type }) => [name, type])]);
  return frame === undefined || identity(frame.routine) === identity(routine)
    ? frame
    : activeFrame(routine, frame.caller);
}

/** The callee's cursor parameters stand for the caller's variables while it runs. */
async function walkCall(
  entry: Entry,
  call: WrittenCall,
  places: readonly number[],
  paths: readonly Path[],
  place: Place,
): Promise<Exits> {
  const { frame } = entry.scope;
  let entering = paths;
  const comingBack: [Variable, Variable][] = [];
  call.arguments.forEach(({ tokens }, at) => {
    const parameter = entry.parameters[places[at] ?? -1];
    const [first] = tokens;
    const variable = loneVariable(place.scope, tokens);
    if (parameter === undefined) return;
    if (variable !== undefined) {
      entering = entering.map((path) => withHandle(path, parameter.id, handleOf(path, variable.id)));
      if (frame.routine.parameters[places[at] ?? -1]?.direction !== "in")
        comingBack.push([variable, parameter]);
    } else if (parameter.isCursor && first?.kind === "string") {
      entering = entering.map((path) =>
        withHandle(path, parameter.id, `'${unquoteString(first, frame.dialect)}`),
      );
    }
  });
  const inner = await walkRoutine(entry, entering, place);
  const leave = (path: Path): Path => {
    const back = comingBack.reduce(
      (current, [to, from]) => withHandle(current, to.id, handleOf(path, from.id)),
      path,
    );
    const isKept = (id: string): boolean => !id.startsWith(`${frame.id}/`) || id === returnedCursor(frame);
    const handles = [...back.handles].filter(([id]) => isKept(id));
    return { ...back, handles: new Map(handles) };
  };
  return new Exits().add("next", inner.take("next").map(leave)).add("raise", inner.take("raise").map(leave));
}

/** Walks the routine that a call in the source means. A string says why it cannot be followed. */
export async function followCall(
  call: WrittenCall,
  paths: readonly Path[],
  place: Place,
): Promise<{ readonly exits: Exits; readonly frame: Frame } | string> {
  const { inference, scope } = place;
  const caller = scope.frame;
  if (inference.callsLeft-- <= 0) return "it makes too many nested calls to follow";
  const local = new Map(
    (call.schema === "" ? subprogramsNamed(scope, call.name) : []).map((one) => [
      subprogramRoutine(one),
      one,
    ]),
  );
  const routines =
    local.size > 0 ? [...local.keys()] : await inference.host.findRoutines(call, caller.routine);
  const matches = matchCall(call, routines, caller.dialect);
  const [match] = matches;
  const calls = `\`${caller.routine.name}\` calls \`${call.name}\``;
  if (match === undefined) return `${calls}, which was not found`;
  const { routine, targets } = match;
  const id = `${caller.id}>${call.nameSpan.start}`;
  const sendsNothing = (one: Routine): boolean =>
    one.maxSets === 0 && !one.returnsCursors && one.parameters.every(({ cursor }) => !cursor);
  // In Db2 a routine without sets of its own may still call one that returns TO CLIENT.
  if (
    local.size === 0 &&
    matches.every((one) => sendsNothing(one.routine)) &&
    (matches.length > 1 || routine.source === undefined)
  ) {
    return { exits: new Exits().add("next", paths), frame: { ...caller, id } };
  }
  if (matches.length > 1) return `${calls}, which has several overloads that fit`;
  const active = activeFrame(routine, caller);
  if (active !== undefined) {
    if (caller.dialect.name === "postgres" || routine.parameters.some(({ cursor }) => cursor))
      return `${calls}, which is recursive`;
    inference.recursive.add(active.id);
    return { exits: new Exits().add("next", paths), frame: { ...caller, id } };
  }
  const subprogram = local.get(routine);
  const entry = subprogram
    ? enterSubprogram(subprogram, { ...caller, id, routine, caller })
    : enter(inference, routine, id, caller);
  if (typeof entry === "string") return entry;
  const places = targets.map((target) => routine.parameters.indexOf(target));
  return { exits: await walkCall(entry, call, places, paths, place), frame: entry.scope.frame };
}
