import type { Span } from "../../diagnostics/source.js";
import type { Problem, ResultSet, StatementRequest } from "../statement.js";
import { columnList, describeSlot, type SlotShape } from "./describe-slot.js";
import type { Slot } from "./paths.js";
import { resultLines } from "./result-lines.js";
import type { Routine, RoutineHost } from "./routine.js";
import { cursorPlaces, traceSets } from "./trace-sets.js";

export interface SetsQuestion {
  readonly request: Pick<StatementRequest, "declaredSets" | "wantsNoSets">;
  readonly routine: Routine;
  /** Where a problem points: the routine's name in the call. */
  readonly span: Span | undefined;
  /** The query's own names for cursor parameters, by the index of the routine's parameter. */
  readonly cursorNames?: ReadonlyMap<number, string>;
  /** Why the source does not tell, where the engine already knows that it does not. */
  readonly doubt?: string | undefined;
}

export interface InferredSets {
  /**
   * For `StatementShape.sets`: a returned cursor, then OUT cursors in the order of the parameters, then
   * the sets that the routine sends by itself. A set whose shape was declared has no columns.
   */
  readonly sets: readonly ResultSet[];
  /** With an error among them, `sets` is not to be used. */
  readonly problems: readonly Problem[];
}

/** A name that two sets share would give two row types one name. */
function namesOf(slots: readonly Slot[]): (string | undefined)[] {
  const keys = slots.map(({ name }) => name?.toLowerCase());
  return slots.map(({ name }, at) =>
    keys.indexOf(keys[at]) === keys.lastIndexOf(keys[at]) ? name : undefined,
  );
}

async function differingCounts(host: RoutineHost, lists: readonly (readonly Slot[])[]): Promise<string> {
  const texts = lists.slice(0, 3).map(async (slots) => {
    const shapes = await Promise.all(slots.map((slot) => describeSlot(host, slot)));
    return (
      shapes.map(({ columns }) => (columns.length === 0 ? "(…)" : columnList(columns))).join(" then ") ||
      "no set"
    );
  });
  return `their number differs by branch: it returns ${(await Promise.all(texts)).join(", or ")}`;
}

/** The result sets of a call, from the routine's source. Nothing is run. */
export async function inferSets(host: RoutineHost, question: SetsQuestion): Promise<InferredSets> {
  const { request, routine, span, cursorNames } = question;
  const { declaredSets } = request;
  const trace = await traceSets(host, routine, question.doubt);
  const places = cursorPlaces(routine);
  const cursors = trace.cursors.map((slot, at) => ({
    ...slot,
    name: cursorNames?.get(places[at] ?? -1) ?? slot.name,
  }));
  const isCertain = trace.doubt === undefined && trace.sent.length === 1;
  if (request.wantsNoSets && cursors.length === 0) return { sets: [], problems: [] };

  // Where the number of sets is open, lines that all give a shape settle it.
  const wanted = declaredSets.length - cursors.length;
  const isSettled = declaredSets.length > 0 && wanted >= 0 && declaredSets.every(Boolean);
  const traced = trace.sent.find(({ length }) => isSettled && length === wanted) ?? trace.sent[0] ?? [];
  const takesMore = host.dialect.name !== "postgres" || routine.returnsCursors === "many";
  const count = isSettled && (!isCertain || (takesMore && wanted > traced.length)) ? wanted : traced.length;
  const slots = [...cursors, ...Array.from({ length: count }, (_, at) => traced[at] ?? { sources: [] })];
  const names = namesOf(slots);
  const shapes = await Promise.all(
    slots.map(async (slot, at): Promise<SlotShape> =>
      declaredSets[at] ? { columns: [] } : describeSlot(host, slot),
    ),
  );
  const sets = shapes.map(({ columns }, at): ResultSet => ({
    ...(names[at] !== undefined && { name: names[at] }),
    columns,
  }));

  const unknown = shapes.findIndex((shape) => shape.doubt !== undefined);
  if (unknown === -1 && (isCertain || isSettled)) return { sets, problems: [] };
  const subject =
    unknown === -1 || !isCertain
      ? "the result sets"
      : names[unknown] === undefined
        ? `the columns of set ${unknown + 1}`
        : `the columns of the set \`${names[unknown]}\``;
  const why =
    isCertain || isSettled
      ? shapes[unknown]?.doubt
      : (trace.doubt ?? (await differingCounts(host, trace.sent)));
  const first = Math.min([...declaredSets, false].indexOf(false), Math.max(0, sets.length - 1));
  // Where nothing at all was learnt, one line shows the form.
  const offered = sets.length === 0 && trace.doubt !== undefined ? [{ columns: [] }] : sets;
  const notes = [
    ...(trace.doubt !== undefined &&
    cursors.length === 0 &&
    offered.every(({ columns }) => columns.length === 0)
      ? ["if there are none, write `@result none`"]
      : []),
    ...(shapes.some((shape) => shape.isGuessed)
      ? ["correct the types that come from variables, which are guesses"]
      : []),
    ...(why?.includes("by branch") ? ["a call that takes another branch then throws"] : []),
  ];
  const hint = await resultLines(host, offered, first, notes);
  const message = `cannot tell ${subject} of \`${routine.name}\` without running it: ${why ?? ""}`;
  return { sets, problems: [{ code: "undeclared-result", message, hint, span }] };
}
