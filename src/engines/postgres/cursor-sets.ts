import type { Span } from "../../diagnostics/source.js";
import type { Problem, ResultSet, StatementRequest } from "../statement.js";

export interface Cursor {
  /** The marker's name, else the routine's own; undefined where it has neither. */
  readonly name: string | undefined;
  readonly span: Span | undefined;
}

export interface CursorSets {
  readonly sets: readonly ResultSet[];
  readonly problems: readonly Problem[];
}

/** A cursor has no columns until the routine runs. Inference from the routine's source belongs here. */
function undeclaredSet({ name, span }: Cursor, position: number): Problem {
  const label = name !== undefined && /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : `set${position + 1}`;
  return {
    code: "undeclared-result",
    message: `PostgreSQL cannot tell the columns of the cursor \`${name ?? label}\` without running the routine`,
    hint: `declare them under the header, one line for each cursor in order: \`-- @result ${label} (id INTEGER NOT NULL, name TEXT)\` or \`-- @result ${label} AS SELECT …\``,
    span,
  };
}

export function cursorSets(request: StatementRequest, cursors: readonly Cursor[]): CursorSets {
  return {
    sets: cursors.map(({ name }) => ({ ...(name !== undefined && { name }), columns: [] })),
    problems: cursors.flatMap((cursor, at) => (request.declaredSets[at] ? [] : [undeclaredSet(cursor, at)])),
  };
}
