import type { Span } from "../../diagnostics/source.js";
import type { Problem, ResultSet, StatementRequest } from "../statement.js";
import type { Routine, RoutineHost } from "./routine.js";

export interface SetsQuestion {
  readonly request: Pick<StatementRequest, "declaredSets">;
  readonly routine: Routine;
  /** Where a problem points: the routine's name in the call. */
  readonly span: Span | undefined;
  /** The query's own names for cursor parameters, by the index of the routine's parameter. */
  readonly cursorNames?: ReadonlyMap<number, string>;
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

/** The result sets of a call, from the routine's source. Nothing is run. */
export function inferSets(
  _host: RoutineHost,
  { request, routine, span }: SetsQuestion,
): Promise<InferredSets> {
  const sets = request.declaredSets.map(() => ({ columns: [] }));
  if (routine.maxSets === 0 || (sets.length > 0 && request.declaredSets.every(Boolean))) {
    return Promise.resolve({ sets, problems: [] });
  }
  const message = `cannot tell the result sets of \`${routine.name}\``;
  const hint = "declare each under the header: `-- @result rows (id INTEGER NOT NULL)`";
  return Promise.resolve({ sets, problems: [{ code: "undeclared-result", message, hint, span }] });
}
