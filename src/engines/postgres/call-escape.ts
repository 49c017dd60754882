import { rewriteMarkers } from "../rewrite-markers.js";
import type { WrittenCall } from "../routines/read-call.js";
import { wrongDirections } from "../routines/wrong-directions.js";
import type { Marker, ParameterShape, Problem, StatementOutcome, StatementRequest } from "../statement.js";
import { isOutput, visibleRoutines } from "./find-procedure.js";
import type { Inquiry } from "./inquiry.js";
import { tokensOf } from "./tokens.js";

/** The statement that `{call …}` stands for, and the way back from its outcome. */
export interface Unescaped {
  readonly request: StatementRequest;
  readonly restore: (outcome: StatementOutcome) => StatementOutcome;
}

function noReturnValue({ name, returnMarker }: WrittenCall): Problem {
  const message = `\`${name}\` has no return value`;
  return { code: "unclear-call", message, hint: `write \`{call ${name}(…)}\``, span: returnMarker };
}

/** PostgreSQL has no call escape: a procedure takes CALL, and a function SELECT. */
export async function unescape(
  inquiry: Inquiry,
  request: StatementRequest,
  call: WrittenCall,
): Promise<Unescaped> {
  const { returnMarker, nameSpan } = call;
  const routines = await visibleRoutines(inquiry.catalog, call);
  const isProcedure =
    routines.some((routine) => routine.isProcedure) &&
    (returnMarker === undefined || routines.every((routine) => routine.isProcedure));
  const hasColumns = routines.some((routine) => routine.arguments.some(isOutput));
  const verb = isProcedure ? "CALL " : hasColumns ? "SELECT * FROM " : "SELECT ";

  const tokens = tokensOf(request.sql, inquiry.dialect);
  const end = (tokens.at(-1)?.text === "}" ? tokens.at(-2) : tokens.at(-1))?.end ?? 0;
  const shift = verb.length - nameSpan.start;
  const own = request.markers.filter((marker) => marker !== returnMarker);
  const kept = [...new Set(own.map(({ parameter }) => parameter))].sort((a, b) => a - b);
  const moved = {
    sql: verb + request.sql.slice(nameSpan.start, end) + (end === nameSpan.end ? "()" : ""),
    markers: own.map(({ start, end, parameter }) => ({
      start: start + shift,
      end: end + shift,
      parameter: kept.indexOf(parameter),
    })),
  };
  // Padding keeps every offset as it was.
  const { sql } = rewriteMarkers(moved, ({ start, end, parameter }: Marker) =>
    `$${parameter + 1}`.padEnd(end - start),
  );
  const parameters = kept.flatMap((index) => request.parameters[index] ?? []);

  function restore({ shape, problems }: StatementOutcome): StatementOutcome {
    const placed = problems.map(({ span, ...problem }) => ({
      ...problem,
      span:
        span && span.start >= verb.length ? { start: span.start - shift, end: span.end - shift } : nameSpan,
    }));
    if (shape?.call === undefined) return { shape, problems: placed };
    const { binds, outs } = shape.call;
    const [only] = outs;
    // A function's one OUT parameter is also its return value.
    const isSingle =
      returnMarker !== undefined &&
      !isProcedure &&
      only !== undefined &&
      outs.length + shape.sets.length === 1;
    const returnValue = isSingle ? { type: only.type, nullable: true } : shape.call.returnValue;
    const returnsCursors = !isProcedure && outs.length === 0 && shape.sets.length > 0;
    if (returnMarker !== undefined && returnValue === undefined && !returnsCursors) {
      return { shape: undefined, problems: [noReturnValue(call)] };
    }
    const returned: ParameterShape = {
      ...(returnValue && { type: returnValue.type }),
      nullable: true,
      direction: "out",
    };
    const all = request.parameters.map((_, index) => shape.parameters[kept.indexOf(index)] ?? returned);
    const wrong = wrongDirections(
      request,
      all.map((parameter) => (parameter === returned ? "out" : undefined)),
    );
    if (wrong.length > 0) return { shape: undefined, problems: wrong };
    const restored = {
      ...shape.call,
      binds: binds.map((index) => kept[index] ?? index),
      outs: isSingle
        ? []
        : outs.map((out) =>
            out.parameter === undefined ? out : { ...out, parameter: kept[out.parameter] ?? 0 },
          ),
      ...(isSingle && returnValue && { returnValue, plan: { ...shape.call.plan, returns: true } }),
    };
    return { shape: { ...shape, parameters: all, call: restored }, problems: placed };
  }
  return { request: { ...request, sql, markers: moved.markers, parameters, isCall: true }, restore };
}
