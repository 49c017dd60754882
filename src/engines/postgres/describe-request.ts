import { inferSets } from "../routines/infer-sets.js";
import { readCall } from "../routines/read-call.js";
import type { Routine } from "../routines/routine.js";
import type { StatementOutcome, StatementRequest } from "../statement.js";
import { unescape } from "./call-escape.js";
import type { CallOutcome, Cursors } from "./call.js";
import { describeStatement } from "./describe.js";
import type { Inquiry } from "./inquiry.js";
import type { PostgresHost } from "./routine-host.js";

/** Stands for a routine that cannot be singled out, with the cursors that the server describes. */
function unknownRoutine({ name, names, manyRows }: Cursors): Routine {
  const parameters = names.map((name = "") => ({ name, direction: "out" as const, type: "", cursor: true }));
  return { schema: "", name, parameters, source: undefined, ...(manyRows && { returnsCursors: "many" }) };
}

async function describeWithSets(
  inquiry: Inquiry,
  host: PostgresHost,
  request: StatementRequest,
): Promise<StatementOutcome> {
  const { shape, problems, cursors }: CallOutcome = await describeStatement(inquiry, request);
  if (cursors === undefined) return { shape, problems };
  const { origin, names, span } = cursors;
  const routine = typeof origin === "string" ? unknownRoutine(cursors) : await host.readRoutine(origin);
  const places = routine.parameters.flatMap(({ cursor, direction }, at) =>
    cursor && direction !== "in" ? [at] : [],
  );
  const cursorNames = new Map(
    names.flatMap((name, at) => (name === undefined ? [] : [[places[at] ?? -1, name]])),
  );
  const doubt = typeof origin === "string" ? origin : undefined;
  const inferred = await inferSets(host, { request, routine, span, cursorNames, doubt });
  const all = [...problems, ...inferred.problems];
  return { shape: shape && all.length === 0 ? { ...shape, sets: inferred.sets } : undefined, problems: all };
}

/** Describes a user's statement. A call may be written as an escape, and gets its cursors' columns from the source. */
export async function describeRequest(
  inquiry: Inquiry,
  host: PostgresHost,
  request: StatementRequest,
): Promise<StatementOutcome> {
  const call = request.sql.startsWith("{") ? readCall(request, inquiry.dialect) : undefined;
  if (call === undefined) return describeWithSets(inquiry, host, request);
  const unescaped = await unescape(inquiry, request, call);
  return unescaped.restore(await describeWithSets(inquiry, host, unescaped.request));
}
