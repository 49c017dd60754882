import type { Span } from "../../diagnostics/source.js";
import { dialects } from "../../syntax/dialect.js";
import { isKeyword, type Token } from "../../syntax/lexer.js";
import { rewriteMarkers } from "../rewrite-markers.js";
import { readCallTokens, readInvocation, type WrittenCall } from "../routines/read-call.js";
import { findOutside } from "../routines/tokens.js";
import { wrongDirections } from "../routines/wrong-directions.js";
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
import type { RoutineRow } from "./catalog.js";
import { findRoutines, isOutput, type Match } from "./find-procedure.js";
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

/** The cursors of a call, whose columns only the routine's source can give. */
export interface Cursors {
  readonly name: string;
  readonly span: Span;
  /** The routine, or why its source does not tell. */
  readonly origin: RoutineRow | string;
  /** For each cursor column, the marker's name, else the routine's own. */
  readonly names: readonly (string | undefined)[];
  /** Each row of the result brings its own. */
  readonly manyRows: boolean;
}

/** With `cursors`, the shape's sets are yet to be filled in. */
export interface CallOutcome extends StatementOutcome {
  readonly cursors?: Cursors | undefined;
}

interface Resolved {
  readonly outputs: readonly Output[];
  /** The markers that send no value, with the SQL that stands in their place. */
  readonly unbound: ReadonlyMap<Marker, string>;
  readonly cursors: Cursors;
  /** The routine's own names for the arguments that are markers, by the parameter's index. */
  readonly names: ReadonlyMap<number, string>;
  /** The only output is a function's return value. */
  readonly returns?: "value" | "nothing" | undefined;
}

const overloaded = "it has several overloads that fit";

function refuse(problem: Problem): StatementOutcome {
  return { shape: undefined, problems: [problem] };
}

function callOutcome(described: Described, resolved: Resolved): CallOutcome {
  const { request } = described;
  const { outputs, unbound, returns } = resolved;
  const cursors = resolved.cursors.names.length > 0 ? resolved.cursors : undefined;
  const bound = request.markers.filter((marker) => !unbound.has(marker)).map(({ parameter }) => parameter);
  const binds = [...new Set(bound)].sort((a, b) => a - b);
  const parameters = described.parameters.map((unnamed, index): ParameterShape => {
    const name = resolved.names.get(index);
    const parameter = { ...unnamed, ...(name !== undefined && { name }) };
    const comesBack = outputs.some(({ marker, isCursor }) => !isCursor && marker?.parameter === index);
    if (!binds.includes(index)) return { ...parameter, direction: "out" };
    return { ...parameter, direction: comesBack ? "inout" : "in" };
  });
  // A cursor may be declared INOUT, as the routine has it, though no name is sent for it.
  const directions = parameters.map(({ direction }, index) => {
    const isCursor = outputs.some((output) => output.isCursor && output.marker?.parameter === index);
    return isCursor && request.parameters[index]?.direction === "inout" ? undefined : direction;
  });
  const problems = wrongDirections(request, directions);
  if (problems.length > 0) return { shape: undefined, problems, cursors };

  const { sql } = rewriteMarkers(
    request,
    (marker) =>
      unbound.get(marker) ?? markerSql(binds.indexOf(marker.parameter), parameters[marker.parameter]?.cast),
  );
  const outs = outputs
    .filter(({ isCursor }) => !isCursor && returns === undefined)
    .map(({ name, type, marker }): OutValue => ({
      name,
      type,
      nullable: true,
      ...(marker && { parameter: marker.parameter }),
    }));
  const plan = {
    cursors: outputs.flatMap(({ isCursor }, at) => (isCursor ? [at] : [])),
    ...(returns && { returns: true }),
  };
  const type = returns === "value" ? outputs[0]?.type : undefined;
  const call = { sql, binds, outs, plan, ...(type && { returnValue: { type, nullable: true } }) };
  return { shape: { kind: "call", parameters, sets: [], singleRow: false, call }, problems, cursors };
}

function outputsOf({ columns, prepared }: Described): Output[] {
  return columns.map(({ name, type }, at) => ({
    name,
    type,
    isCursor: prepared.fields?.[at]?.dataTypeID === oids.refcursor,
  }));
}

function argumentNames(call: WrittenCall | undefined, match: Match | undefined): Map<number, string> {
  const named = (call?.arguments ?? []).flatMap(({ marker }, at) => {
    const name = match?.targets[at]?.name;
    return marker && name ? [[marker.parameter, name] as const] : [];
  });
  return new Map(named.toReversed());
}

/** Overloads that treat every marker alike need not be told apart. */
function markerRoles(call: WrittenCall, { routine, targets }: Match): string {
  const outputs = routine.arguments.filter(isOutput);
  return targets
    .map((target, at) => call.arguments[at]?.marker && [target.mode === "o", outputs.indexOf(target)])
    .join(" ");
}

export async function describeProcedureCall(inquiry: Inquiry, described: Described): Promise<CallOutcome> {
  const { catalog, readType } = inquiry;
  const { request, tokens, prepared } = described;
  const call = readCallTokens(tokens, inquiry.dialect, request.markers);
  const [match, ...others] =
    call === undefined ? [] : await findRoutines(inquiry, call, prepared, "procedure");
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
  const names = outputs
    .filter(({ isCursor }) => isCursor)
    .map(({ name, marker }) => (marker && request.parameters[marker.parameter]?.name) ?? (name || undefined));
  const origin = others.length === 0 ? match.routine : overloaded;
  const cursors = { name: call.name, span: call.nameSpan, origin, names, manyRows: false };
  return callOutcome(described, { outputs, unbound, cursors, names: argumentNames(call, match) });
}

/** The function that a SELECT takes its rows from: the first of FROM, else the first of the select list. */
function selectedFunction({
  tokens,
  request,
}: Described): (WrittenCall & { readonly isAlone: boolean }) | undefined {
  const from = findOutside(tokens, (token) => isKeyword(token, "FROM"));
  for (const start of from === -1 ? [1] : [from + 1, 1]) {
    const call = readInvocation(tokens, start, dialects.postgres, request.markers);
    if (call === undefined || tokens[call.next - 1]?.text !== ")") continue;
    const rest = tokens.slice(call.next).filter((token) => !isKeyword(token, "AS"));
    const isWhole = start === 1 || (start === 3 && tokens[1]?.text === "*");
    return { ...call, isAlone: isWhole && rest.length <= 1 };
  }
  return undefined;
}

export function isFunctionCall(described: Described): boolean {
  const { isCall, declaredSets } = described.request;
  if (outputsOf(described).some(({ isCursor }) => isCursor)) return isCall || declaredSets.length > 0;
  return isCall && selectedFunction(described) !== undefined;
}

export async function describeFunctionCall(inquiry: Inquiry, described: Described): Promise<CallOutcome> {
  const { tokens, prepared } = described;
  const outputs = outputsOf(described);
  const named = outputs.filter(({ isCursor }) => isCursor);
  const call = selectedFunction(described);
  const matches = call ? await findRoutines(inquiry, call, prepared, "function") : [];
  const routines = matches.map(({ routine }) => routine);
  const span = call?.nameSpan ?? tokens[0] ?? { start: 0, end: 0 };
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
  const [routine, ...others] = routines;
  const hasOuts = routines.some((one) => one.arguments.some(isOutput));
  const isValue = call?.isAlone === true && outputs.length === 1 && named.length === 0 && !hasOuts;
  const returns = isValue ? (outputs[0]?.type.name === "void" ? "nothing" : "value") : undefined;
  const manyRows = routine === undefined || routines.some(({ returnsSet }) => returnsSet);
  // A function that returns a composite has cursors that are neither its parameters nor its value.
  const isPlain =
    routine !== undefined &&
    call?.isAlone === true &&
    (outputs.length === 1 || routine.arguments.some(({ mode }) => mode === "t") || hasOuts);
  const origin = !isPlain
    ? "the statement does more than return what it gives"
    : others.length > 0
      ? overloaded
      : routine;
  const names = named.map(({ name }) => name || undefined);
  const cursors = { name: call?.name ?? "the routine", span, origin, names, manyRows };
  return callOutcome(described, {
    outputs,
    unbound: new Map(),
    cursors,
    returns,
    names: argumentNames(call, matches[0]),
  });
}
