import type { SqlType } from "../../analysis/sql-type.js";
import { codes } from "../../diagnostics/codes.js";
import type { Span } from "../../diagnostics/source.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { isKeyword, type Token } from "../../syntax/lexer.js";
import type { Direction } from "../../syntax/query.js";
import { inferSets, type InferredSets } from "../routines/infer-sets.js";
import { chooseRoutine, signatureText, type Match } from "../routines/match-call.js";
import { readCallTokens, readInvocation, type WrittenCall } from "../routines/read-call.js";
import type { RoutineHost } from "../routines/routine.js";
import { tokensOf } from "../routines/tokens.js";
import { wrongDirections } from "../routines/wrong-directions.js";
import type { ParameterShape, Problem, StatementOutcome, StatementRequest } from "../statement.js";
import { argumentShapes } from "./call-arguments.js";
import { planCall, returnVariable, type Output, type WrittenPlan } from "./call-plan.js";
import { describeStatement, refuse, serverProblem } from "./describe.js";
import type { Inquiry } from "./inquiry.js";
import type { StoredRoutine } from "./routines.js";
import { ServerError } from "./session.js";
import { catalogType, readType } from "./types.js";

function routineHost(inquiry: Inquiry): RoutineHost {
  return {
    dialect: inquiry.dialect,
    async findRoutines({ schema, name }, caller) {
      const found = await inquiry.catalog.routines({ schema: schema || caller.schema, name });
      return found.filter(({ kind }) => kind === "procedure");
    },
    resolveTypes: (names) => Promise.resolve(names.map(readType)),
    describe(requests, routine) {
      const inner = inquiry.within(routine.schema, (routine as StoredRoutine).sqlMode);
      return Promise.all(requests.map((request) => describeStatement(inner, request)));
    },
  };
}

function directionOf(parameter: number, { outputs }: WrittenPlan, binds: readonly number[]): Direction {
  if (!binds.includes(parameter)) return "out";
  return outputs.some(({ marker }) => marker?.parameter === parameter) ? "inout" : "in";
}

async function callOutcome(
  inquiry: Inquiry,
  written: WrittenPlan,
  shapes: readonly Omit<ParameterShape, "direction">[],
  { sets, problems: unknownSets }: InferredSets,
): Promise<StatementOutcome> {
  const { originalOffset, ...call } = planCall(written);
  const prepared = await inquiry.prepare(call.sql);
  if (prepared instanceof ServerError) {
    return refuse(await serverProblem(inquiry, prepared, { sql: call.sql, originalOffset }));
  }
  const parameters = shapes.map((shape, at) => ({
    ...shape,
    direction: directionOf(at, written, call.binds),
  }));
  const directions = parameters.map(({ direction }) => direction);
  const problems = [...wrongDirections(written.request, directions), ...unknownSets];
  if (problems.some(({ code }) => codes[code].severity === "error")) return refuse(...problems);
  return { shape: { kind: "call", parameters, sets, singleRow: false, call }, problems };
}

/** PL/SQL's `:n := 1`, which a user variable takes only after SET. */
function startsAssignment(tokens: readonly Token[], { start }: Span): boolean {
  const at = tokens.findIndex((token) => token.start === start);
  const before = tokens[at - 1];
  return (
    tokens[at + 1]?.text === ":=" &&
    (before?.text === ";" || isKeyword(before, "BEGIN", "THEN", "ELSE", "LOOP"))
  );
}

/** Where the catalog has nothing to say, as of a block or a package's routine, the directives say it all. */
function describeDeclared(
  inquiry: Inquiry,
  request: StatementRequest,
  tokens: readonly Token[],
  call?: WrittenCall,
): Promise<StatementOutcome> {
  const returned = request.parameters[call?.returnMarker?.parameter ?? -1];
  if (returned !== undefined && returned.declared === undefined) {
    const hint = `declare it under the header, as in \`-- @out ${returned.name ?? "name"} INTEGER\``;
    const message = "the catalog does not show what a package's function returns";
    return Promise.resolve(refuse({ code: "untyped-parameter", message, hint, span: call?.returnMarker }));
  }
  const outputs: Output[] = [];
  for (const marker of request.markers) {
    const { name = "", direction = "in", declared } = request.parameters[marker.parameter] ?? {};
    if (direction === "in" || declared === undefined || marker === call?.returnMarker) continue;
    const same = request.markers.filter(({ parameter }) => parameter === marker.parameter);
    if (same[0] !== marker) continue;
    const uses = same.map((use) => ({ ...use, lead: startsAssignment(tokens, use) ? "SET " : "" }));
    outputs.push({ name, type: declared.type, span: marker, marker, inout: direction === "inout", uses });
  }
  const inner = tokens[0]?.text === "{" ? tokens.slice(1, -1) : tokens;
  const body = { start: inner[0]?.start ?? 0, end: inner.at(-1)?.end ?? 0 };
  const shapes = request.parameters.map(({ declared, nullable = false }) => ({
    nullable,
    ...(declared && { type: declared.type }),
  }));
  const sets = request.declaredSets.map(() => ({ columns: [] }));
  const returns = returned?.declared?.type;
  const written: WrittenPlan =
    call === undefined || returns === undefined
      ? { request, body, prefix: "", outputs }
      : {
          request,
          body: { ...body, start: call.nameSpan.start },
          prefix: `SET ${returnVariable} = `,
          outputs,
          returns,
        };
  return callOutcome(inquiry, written, shapes, { sets, problems: [] });
}

function outputsOf(request: StatementRequest, call: WrittenCall, { targets }: Match): (Output | Problem)[] {
  return call.arguments.flatMap(
    ({ marker, tokens: [first, second], span, sql }, at): (Output | Problem)[] => {
      const { name = "", direction = "in", type: written = "" } = targets[at] ?? {};
      if (direction === "in") return [];
      const type: SqlType =
        (marker && request.parameters[marker.parameter]?.declared?.type) ?? catalogType(written);
      const output = { name, type, span, marker, inout: direction === "inout" };
      if (marker !== undefined) return [output];
      if (first?.kind === "variable" && second === undefined) return [{ ...output, variable: sql }];
      // As on PostgreSQL, NULL holds the place of an OUT value.
      if (isKeyword(first, "NULL") && second === undefined) return [output];
      const message = `\`${name}\` is an ${direction.toUpperCase()} parameter, so its argument cannot be an expression`;
      return [{ code: "sql-error", message, hint: `write a parameter, such as \`:${name}\``, span }];
    },
  );
}

async function describeRoutine(
  inquiry: Inquiry,
  request: StatementRequest,
  call: WrittenCall,
  routine: StoredRoutine,
  end: number,
): Promise<StatementOutcome> {
  const match = chooseRoutine(call, [routine], inquiry.dialect);
  if ("code" in match) return refuse(match);
  if (call.arguments.some(({ name }) => name !== undefined)) {
    const hint = `give them in the order of ${signatureText(routine)}`;
    const message = "MySQL and MariaDB take no named arguments";
    return refuse({ code: "sql-error", message, hint, span: call.nameSpan });
  }
  const found = outputsOf(request, call, match);
  const problems = found.filter((output) => "code" in output);
  if (problems.length > 0) return refuse(...problems);
  const { returns } = routine;
  const written: WrittenPlan = {
    request,
    body: { start: call.nameSpan.start, end },
    // Unlike SELECT, SET may call a function that has OUT parameters.
    prefix: returns === undefined ? "CALL " : `SET ${returnVariable} = `,
    outputs: found.filter((output): output is Output => !("code" in output)),
    ...(returns !== undefined && { returns: catalogType(returns) }),
  };
  const [shapes, sets] = await Promise.all([
    argumentShapes(inquiry, request, call, match),
    inferSets(routineHost(inquiry), { request, routine, span: call.nameSpan }),
  ]);
  return callOutcome(inquiry, written, shapes, sets);
}

async function missingRoutine({ catalog }: Inquiry, call: WrittenCall, kind: string): Promise<Problem> {
  const isOtherKind = (await catalog.routines(call)).length > 0;
  const suggestion = isOtherKind
    ? `it is a ${kind === "function" ? "procedure, which has no return value" : "package"}`
    : didYouMean(call.name, await catalog.names("routine", call.schema));
  return {
    code: "sql-error",
    message: `there is no ${kind} \`${call.name}\``,
    hint: suggestion ?? "check its name and database, and that this user may execute it",
    span: call.nameSpan,
  };
}

/** `SELECT f(…)`, with at most an alias after it. */
function selectedCall(
  inquiry: Inquiry,
  request: StatementRequest,
  tokens: readonly Token[],
): (WrittenCall & { readonly next: number }) | undefined {
  const call = isKeyword(tokens[0], "SELECT")
    ? readInvocation(tokens, 1, inquiry.dialect, request.markers)
    : undefined;
  if (call === undefined || tokens[call.next - 1]?.text !== ")") return undefined;
  const rest = tokens.slice(call.next).filter((token) => !isKeyword(token, "AS", "FROM", "DUAL"));
  return rest.length <= 1 ? call : undefined;
}

/** Describes a statement of a query file, which may be a call. */
export async function describeQuery(inquiry: Inquiry, request: StatementRequest): Promise<StatementOutcome> {
  const { catalog, dialect } = inquiry;
  const tokens = tokensOf(request.sql, dialect);
  const call = readCallTokens(tokens, dialect, request.markers);
  if (call === undefined) {
    const selected = request.isCall ? selectedCall(inquiry, request, tokens) : undefined;
    const routine = selected && (await catalog.routines(selected)).find(({ kind }) => kind === "function");
    if (selected && routine) {
      return describeRoutine(inquiry, request, selected, routine, tokens[selected.next - 1]?.end ?? 0);
    }
    const hasOutputs = request.parameters.some(({ direction = "in" }) => direction !== "in");
    const isBlock = request.isCall && isKeyword(tokens[0], "BEGIN", "DECLARE");
    return hasOutputs || isBlock
      ? describeDeclared(inquiry, request, tokens)
      : describeStatement(inquiry, request);
  }
  const found = await catalog.routines(call);
  const wanted = call.returnMarker === undefined ? "procedure" : "function";
  const routine = found.find(({ kind }) => kind === wanted) ?? found.find(({ kind }) => kind === "function");
  const end = tokens.at(call.escaped ? -2 : -1)?.end ?? 0;
  if (routine !== undefined) return describeRoutine(inquiry, request, call, routine, end);
  const owners =
    call.schema === "" ? [] : await catalog.routines({ schema: call.catalog ?? "", name: call.schema });
  if (owners.some(({ kind }) => kind === "package")) return describeDeclared(inquiry, request, tokens, call);
  return refuse(await missingRoutine(inquiry, call, wanted));
}
