import { isKeyword, type Token } from "../../syntax/lexer.js";
import type { Direction } from "../../syntax/query.js";
import { rewriteMarkers } from "../rewrite-markers.js";
import type {
  Marker,
  OutValue,
  ParameterShape,
  Problem,
  ResultColumn,
  StatementOutcome,
  StatementRequest,
} from "../statement.js";
import { oids } from "./built-in-types.js";
import { readCall, type WrittenCall } from "./call-syntax.js";
import { cursorSets, type Cursor } from "./cursor-sets.js";
import { findProcedures, isOutput, isReachable, type Match } from "./find-procedure.js";
import type { Inquiry } from "./inquiry.js";
import { markerSql } from "./prepare.js";
import type { Prepared } from "./session.js";

/** A statement that the server has accepted, with every marker taken for an input. */
export interface Described {
  readonly request: StatementRequest;
  readonly tokens: readonly Token[];
  readonly prepared: Prepared;
  readonly parameters: readonly ParameterShape[];
  readonly columns: readonly ResultColumn[];
}

/** One column of the row that a call returns. */
interface Output extends Pick<ResultColumn, "name" | "type"> {
  readonly isCursor: boolean;
  /** The marker that stands for it, if any. */
  readonly marker?: Marker | undefined;
}

interface Resolved {
  readonly outputs: readonly Output[];
  /** The markers that send no value, with the SQL that stands in their place. */
  readonly unbound: ReadonlyMap<Marker, string>;
  readonly cursors: readonly Cursor[];
}

function refuse(problem: Problem): StatementOutcome {
  return { shape: undefined, problems: [problem] };
}

function directionProblems(
  { request }: Described,
  { outputs }: Resolved,
  actual: readonly Direction[],
): Problem[] {
  return request.parameters.flatMap(({ name, direction }, index) => {
    const isCursor = outputs.some((output) => output.isCursor && output.marker?.parameter === index);
    if (direction === undefined || direction === actual[index] || (isCursor && direction === "inout"))
      return [];
    const subject = name === undefined ? "this parameter" : `\`:${name}\``;
    return {
      code: "wrong-direction",
      message: `${subject} is declared ${direction.toUpperCase()}, but in this call it is ${actual[index]?.toUpperCase() ?? ""}`,
      hint: "remove the directive, since the database gives the direction",
      span: request.markers.find((marker) => marker.parameter === index),
    };
  });
}

function callOutcome(described: Described, resolved: Resolved): StatementOutcome {
  const { request } = described;
  const { outputs, unbound } = resolved;
  const bound = request.markers.filter((marker) => !unbound.has(marker)).map(({ parameter }) => parameter);
  const binds = [...new Set(bound)].sort((a, b) => a - b);
  const parameters = described.parameters.map((parameter, index): ParameterShape => {
    const comesBack = outputs.some(({ marker, isCursor }) => !isCursor && marker?.parameter === index);
    if (!binds.includes(index)) return { ...parameter, direction: "out" };
    return { ...parameter, direction: comesBack ? "inout" : "in" };
  });
  const { sets, problems: undeclared } = cursorSets(request, resolved.cursors);
  const directions = parameters.map(({ direction }) => direction);
  const problems = [...directionProblems(described, resolved, directions), ...undeclared];
  if (problems.length > 0) return { shape: undefined, problems };

  const { sql } = rewriteMarkers(
    request,
    (marker) =>
      unbound.get(marker) ?? markerSql(binds.indexOf(marker.parameter), parameters[marker.parameter]?.cast),
  );
  const outs = outputs
    .filter(({ isCursor }) => !isCursor)
    .map(({ name, type, marker }): OutValue => ({
      name,
      type,
      nullable: true,
      ...(marker && { parameter: marker.parameter }),
    }));
  const plan = { cursors: outputs.flatMap(({ isCursor }, at) => (isCursor ? [at] : [])) };
  return {
    shape: { kind: "call", parameters, sets, singleRow: false, call: { sql, binds, outs, plan } },
    problems,
  };
}

function outputsOf({ columns, prepared }: Described): Output[] {
  return columns.map(({ name, type }, at) => ({
    name,
    type,
    isCursor: prepared.fields?.[at]?.dataTypeID === oids.refcursor,
  }));
}

/** Overloads that treat every marker alike need not be told apart. */
function markerRoles(call: WrittenCall, { routine, targets }: Match): string {
  const outputs = routine.arguments.filter(isOutput);
  return targets
    .map((target, at) => call.arguments[at]?.marker && [target.mode === "o", outputs.indexOf(target)])
    .join(" ");
}

export async function describeProcedureCall(
  inquiry: Inquiry,
  described: Described,
): Promise<StatementOutcome> {
  const { catalog, readType } = inquiry;
  const { request, tokens, prepared } = described;
  const call = readCall(tokens, 1, request.markers);
  const [match, ...others] = call === undefined ? [] : await findProcedures(catalog, call, prepared);
  if (!call || !match || others.some((other) => markerRoles(call, other) !== markerRoles(call, match))) {
    return refuse({
      code: "unclear-call",
      message: "cannot tell which procedure this calls, and so which of its arguments are OUT",
      hint: "write the procedure's schema, and give each parameter its type with `@param`",
      span: tokens[1],
    });
  }

  const declared = match.routine.arguments.filter(isOutput);
  const unbound = new Map<Marker, string>();
  const outputs = await Promise.all(
    outputsOf(described).map(async (output, at): Promise<Output> => {
      const argument = declared[at];
      if (argument === undefined) return output;
      const marker = call.arguments[match.targets.indexOf(argument)]?.marker;
      // A cursor that is passed no name gets one that is unique in its session.
      if (marker !== undefined && (argument.mode === "o" || output.isCursor)) {
        const passed = await catalog.type(prepared.parameterTypes[marker.parameter] ?? 0);
        unbound.set(marker, passed === undefined ? "NULL" : `NULL::${passed.cast}`);
      }
      const isDomain = others.length === 0 && (await catalog.type(argument.type))?.form === "d";
      return { ...output, marker, type: isDomain ? await readType(argument.type) : output.type };
    }),
  );
  const cursors = outputs
    .filter(({ isCursor }) => isCursor)
    .map(({ name, marker }) => ({
      name: (marker && request.parameters[marker.parameter]?.name) ?? name,
      span: marker ?? tokens[1],
    }));
  return callOutcome(described, { outputs, unbound, cursors });
}

/** The function that a SELECT takes its rows from: the first of FROM, else the first of the select list. */
function selectedFunction({ tokens, request }: Described): WrittenCall | undefined {
  const from = tokens.findIndex((token) => isKeyword(token, "FROM"));
  return (
    (from === -1 ? undefined : readCall(tokens, from + 1, request.markers)) ??
    readCall(tokens, 1, request.markers)
  );
}

export function isFunctionCall(described: Described): boolean {
  const { isCall, declaredSets } = described.request;
  if (outputsOf(described).some(({ isCursor }) => isCursor)) return isCall || declaredSets.length > 0;
  return isCall && selectedFunction(described) !== undefined;
}

export async function describeFunctionCall(
  { catalog }: Inquiry,
  described: Described,
): Promise<StatementOutcome> {
  const { request, tokens, prepared } = described;
  const outputs = outputsOf(described);
  const named = outputs.filter(({ isCursor }) => isCursor);
  const call = selectedFunction(described);
  const routines = call
    ? (await catalog.routines(call.name)).filter((routine) => isReachable(routine, call))
    : [];
  const span = tokens[(call?.next ?? 1) - 1];
  if (prepared.fields?.some(({ dataTypeID }) => dataTypeID === oids.record)) {
    return refuse({
      code: "unclear-call",
      message: "the function's OUT values come back as one untyped record",
      hint: `write \`SELECT * FROM ${call?.name ?? "f"}(…)\`, so that each is a column`,
      span,
    });
  }
  if (named.length === 0 && routines.length > 0 && routines.every(({ returnsSet }) => returnsSet)) {
    return refuse({
      code: "unclear-call",
      message: "the function returns any number of rows, and `:call` would keep only the first",
      hint: "use `:many`",
      span,
    });
  }
  // Each row brings its own cursors, and only the `@result` lines say how many rows there are.
  const isOneRow = routines.length > 0 && !routines.some(({ returnsSet }) => returnsSet);
  const count =
    isOneRow || named.length === 0 ? named.length : Math.max(named.length, request.declaredSets.length);
  const cursors = Array.from({ length: count }, (_, at) => ({
    name: count === named.length ? named[at]?.name || undefined : undefined,
    span,
  }));
  return callOutcome(described, { outputs, unbound: new Map(), cursors });
}
