import { Inference } from "./inference.js";
import { enter, returnedCursor, walkRoutine } from "./nested-calls.js";
import { mostSent, sourcesOf, startingPath, union, type Path, type Slot, type Source } from "./paths.js";
import type { Routine, RoutineHost } from "./routine.js";

export interface Trace {
  /** The cursors of the routine's signature, whose number is certain. */
  readonly cursors: readonly Slot[];
  /** The sets that it sends by itself: one list for each number of them. The first is the longest that no error leads to. */
  readonly sent: readonly (readonly Slot[])[];
  /** Why there may be other numbers still. */
  readonly doubt: string | undefined;
}

/** -1 stands for the cursor that a function returns. */
export function cursorPlaces({ parameters, returnsCursors }: Routine): number[] {
  if (returnsCursors === "many") return [];
  const places = parameters.flatMap(({ cursor, direction }, at) =>
    cursor && direction !== "in" ? [at] : [],
  );
  return returnsCursors === "one" ? [-1, ...places] : places;
}

function sentByCount(paths: readonly Path[]): Slot[][] {
  const byCount = new Map<number, Slot[]>();
  for (const { sent } of paths) {
    const known = byCount.get(sent.length) ?? sent;
    const joined = sent.map(({ sources, name }, at) => ({
      sources: union(known[at]?.sources, sources),
      name: known[at]?.name === name ? name : undefined,
    }));
    byCount.set(sent.length, joined);
  }
  const usual = mostSent(paths.filter(({ handled }) => !handled));
  return [...byCount.values()].sort(
    (a, b) => Number(b.length === usual) - Number(a.length === usual) || b.length - a.length,
  );
}

/** Follows every way through the routine, to find the statements behind each of its sets. */
export async function traceSets(host: RoutineHost, routine: Routine, unknown?: string): Promise<Trace> {
  const inference = new Inference(host);
  const entry = unknown ?? enter(inference, routine, "");
  const cursorsFrom = (sourcesAt: (place: number) => readonly Source[]): Slot[] =>
    cursorPlaces(routine).map((place) => ({
      sources: sourcesAt(place),
      name: routine.parameters[place]?.name || undefined,
    }));
  if (typeof entry === "string") {
    const sendsNone =
      routine.maxSets === 0 || (host.dialect.name === "postgres" && routine.returnsCursors !== "many");
    return {
      cursors: cursorsFrom(() => [{ doubt: entry }]),
      sent: [[]],
      doubt: sendsNone ? undefined : entry,
    };
  }
  const ended = (
    await walkRoutine(entry, [startingPath], { inference, guarded: false, resumes: false })
  ).take("next");
  // A call that swallows an error and stops short has failed, as one that raises it has.
  const sound = ended.filter(({ failed }) => !failed);
  const paths = ended.filter(
    ({ failed, sent }) => !failed || sound.length === 0 || sent.length >= mostSent(sound),
  );
  const cursors = cursorsFrom((place) => {
    const id = entry.parameters[place]?.id ?? returnedCursor(entry.scope.frame);
    return ended.reduce<readonly Source[]>((sources, path) => union(sources, sourcesOf(path, id)), []);
  });
  const sent = paths.length === 0 ? [[]] : sentByCount(paths);
  const { maxSets = Infinity } = routine;
  const own = Math.max(
    0,
    ...paths.map((path) => path.sent.filter(({ cursor }) => cursor?.startsWith("/")).length),
  );
  if (own > maxSets)
    return {
      cursors,
      sent,
      doubt: `it opens ${own} cursor(s) WITH RETURN, but was created with DYNAMIC RESULT SETS ${maxSets}`,
    };
  const doubt = paths.find((path) => path.doubt !== undefined)?.doubt;
  return { cursors, sent, doubt: maxSets === 0 && mostSent(paths) === 0 ? undefined : doubt };
}
