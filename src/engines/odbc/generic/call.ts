import type { SqlType } from "../../../analysis/sql-type.js";
import { codes } from "../../../diagnostics/codes.js";
import { isKeyword } from "../../../syntax/lexer.js";
import { canBeReadAs } from "../../describe/type-families.js";
import { inferSets, type InferredSets } from "../../routines/infer-sets.js";
import { chooseRoutine, type Match } from "../../routines/match-call.js";
import type { WrittenArgument, WrittenCall } from "../../routines/read-call.js";
import { resultLines } from "../../routines/result-lines.js";
import type { RoutineHost } from "../../routines/routine.js";
import { tokensOf } from "../../routines/tokens.js";
import type { Marker, StatementOutcome, StatementRequest } from "../../statement.js";
import { callShape, type Role } from "../call-shape.js";
import { withMarkers } from "../call-text.js";
import { refused } from "../connection.js";
import { announcedSets } from "./announced-sets.js";
import { describeBlock } from "./block.js";
import { describeStatement, failure, parameterAnswers } from "./describe.js";
import type { Inquiry } from "./inquiry.js";
import { findRoutines, type OdbcParameter, type OdbcRoutine } from "./routines.js";
import { namedType } from "./types.js";
import { explain } from "./validate.js";

type Found = Match<OdbcRoutine>;

const status: SqlType = { kind: "integer", name: "integer" };

function hostOf(inquiry: Inquiry): RoutineHost {
  const { site, catalog } = inquiry;
  return {
    dialect: site.dialect,
    findRoutines: (name, caller) => findRoutines(site, name, caller.schema),
    resolveTypes: (names) => catalog.types(names),
    describe: (requests) => Promise.all(requests.map((request) => describeStatement(inquiry, request, true))),
  };
}

async function setsOf(
  inquiry: Inquiry,
  request: StatementRequest,
  call: WrittenCall,
  { routine, targets }: Found,
): Promise<InferredSets> {
  const { profile } = inquiry.site;
  const span = call.nameSpan;
  if (!profile.announcesSets) {
    const cursorNames = new Map<number, string>();
    call.arguments.forEach(({ marker }, at) => {
      const name = marker && request.parameters[marker.parameter]?.name;
      if (name)
        cursorNames.set(
          routine.parameters.findIndex((one) => one.name === targets[at]?.name),
          name,
        );
    });
    return inferSets(hostOf(inquiry), { request, routine, span, cursorNames });
  }
  const { declaredSets } = request;
  if (declaredSets.length > 0 && declaredSets.every(Boolean))
    return { sets: declaredSets.map(() => ({ columns: [] })), problems: [] };
  if (request.wantsNoSets) return { sets: [], problems: [] };
  const host = hostOf(inquiry);
  const { sets, doubt } = await announcedSets(host, routine);
  if (doubt === undefined)
    return { sets: sets.map((set, at) => (declaredSets[at] ? { columns: [] } : set)), problems: [] };
  const hint = await (sets.length === 0
    ? resultLines(host, [{ columns: [] }], 0, ["if there are none, write `@result none`"])
    : resultLines(host, sets, 0, []));
  const message = `cannot tell the result sets of \`${routine.name}\` without running it: ${doubt}`;
  return { sets: [], problems: [{ code: "undeclared-result", message, hint, span }] };
}

/** How many arguments have the type that a directive or a constant gives them. */
function fit({ site }: Inquiry, request: StatementRequest, call: WrittenCall, { targets }: Found): number {
  const constants: Readonly<Record<string, SqlType>> = {
    string: { kind: "text", name: "varchar" },
    number: status,
  };
  return call.arguments.reduce((score, { marker, tokens }, at) => {
    const given = marker
      ? request.parameters[marker.parameter]?.declared?.type
      : constants[tokens[0]?.kind ?? ""];
    const wanted = targets[at]?.described ?? namedType(site.profile, targets[at]?.type ?? "");
    if (given === undefined || wanted === undefined) return score;
    return score + Number(given.kind === wanted.kind) + Number(canBeReadAs(wanted, given));
  }, 0);
}

/** Where the driver fills in the cursors, a call may leave them out, even between other arguments. */
function choose(
  inquiry: Inquiry,
  request: StatementRequest,
  call: WrittenCall,
  routines: readonly OdbcRoutine[],
): ReturnType<typeof chooseRoutine<OdbcRoutine>> {
  const { dialect, profile } = inquiry.site;
  const fits = (match: Found): number => fit(inquiry, request, call, match);
  const shortened = routines.map((routine) => {
    const parameters = routine.parameters.filter(({ cursor }) => !cursor);
    return profile.omitsCursors &&
      call.arguments.length <= parameters.length &&
      !call.arguments.some(({ name }) => name)
      ? { ...routine, parameters }
      : routine;
  });
  const chosen = chooseRoutine(call, shortened, dialect, fits);
  return "code" in chosen
    ? chosen
    : { ...chosen, routine: routines[shortened.indexOf(chosen.routine)] ?? chosen.routine };
}

function useOf(
  { site }: Inquiry,
  request: StatementRequest,
  { marker, output }: WrittenArgument,
  target: OdbcParameter,
  isExec: boolean,
): Role["use"] {
  if (target.cursor) return "cursor";
  if (!site.profile.outIsInout || target.direction === "in") return target.direction;
  if (isExec && !output) return "in";
  return request.parameters[marker?.parameter ?? -1]?.direction === "inout" ? "inout" : "out";
}

/** The call as ODBC's escape, without the arguments that the driver fills in. */
function escapedCall(
  request: StatementRequest,
  call: WrittenCall,
  left: readonly WrittenArgument[],
  returns: boolean,
): string {
  const kept = call.arguments.filter((argument) => !left.includes(argument));
  const texts = kept.map(
    ({ name, span }) =>
      (name === undefined ? "" : `${name} ${name.startsWith("@") ? "=" : "=>"} `) +
      withMarkers(request, span),
  );
  return `{${returns ? "? = " : ""}call ${withMarkers(request, call.nameSpan)}${texts.length === 0 ? "" : `(${texts.join(", ")})`}}`;
}

export async function describeCall(
  inquiry: Inquiry,
  request: StatementRequest,
  call: WrittenCall,
): Promise<StatementOutcome> {
  const { site, catalog } = inquiry;
  const { profile, dialect } = site;
  const routines = await findRoutines(site, call);
  const isDeclared =
    request.declaredSets.includes(true) || request.parameters.some(({ declared }) => declared);
  // A routine may be hidden from the catalog, or have no entry there at all, like a program on IBM i.
  if (routines.length === 0 && isDeclared) {
    const outcome = await describeBlock(inquiry, request, call.returnMarker);
    const message = `the catalog shows no routine \`${call.name}\`, so this call is typed by its directives alone`;
    const unchecked = {
      code: "unchecked-statement",
      message,
      hint: "check its name and schema",
      span: call.nameSpan,
    } as const;
    return outcome.shape === undefined ? outcome : { ...outcome, problems: [...outcome.problems, unchecked] };
  }
  const match = choose(inquiry, request, call, routines);
  if ("code" in match) return failure(match);
  const { routine, targets } = match;
  const typeOf = async (parameter: OdbcParameter | undefined): Promise<SqlType | undefined> =>
    parameter && (parameter.described ?? (await catalog.types([parameter.type]))[0]);

  const tokens = tokensOf(request.sql, dialect);
  const isExec = isKeyword(tokens[0], "EXEC", "EXECUTE");
  const roles = new Map<Marker, Role>();
  for (const [at, argument] of call.arguments.entries()) {
    const [{ marker }, target] = [argument, targets[at]];
    if (marker === undefined || target === undefined) continue;
    roles.set(marker, {
      marker,
      use: useOf(inquiry, request, argument, target, isExec),
      type: await typeOf(target),
      name: target.name.replace(/^@/, ""),
    });
  }
  const { returnMarker } = call;
  if (returnMarker !== undefined) {
    const type = (await typeOf(routine.returns)) ?? (profile.returnsStatus && status);
    if (type === undefined && request.parameters[returnMarker.parameter]?.declared === undefined) {
      const hint = "remove the marker before `=`, or give its type with `@out`";
      return failure({
        code: "unclear-call",
        message: `\`${routine.name}\` declares no return value`,
        hint,
        span: returnMarker,
      });
    }
    roles.set(returnMarker, {
      marker: returnMarker,
      use: routine.returns?.cursor ? "cursor" : "return",
      type,
    });
  }

  const left = call.arguments.filter((_, at) => profile.omitsCursors && targets[at]?.cursor);
  const isRewritten =
    left.length > 0 ||
    (profile.escapesCalls === true && !call.escaped && !(isExec && dialect.blocks === "tsql"));
  const sql = isRewritten
    ? escapedCall(request, call, left, returnMarker !== undefined)
    : withMarkers(request, { start: 0, end: request.sql.length });
  const dropped = left.flatMap(({ marker }) => (marker && roles.get(marker)) ?? []);
  const markers = request.markers.filter((marker) => !dropped.some((role) => role.marker === marker));
  // The catalog has vouched for the call, so the driver is asked only about markers inside expressions.
  const isTyped = markers.every(
    (marker) => roles.get(marker)?.type ?? request.parameters[marker.parameter]?.declared,
  );
  const reply = isTyped && !profile.checksCalls ? undefined : await site.prepare(sql, !isTyped);
  if (reply !== undefined && refused(reply)) return failure(await explain(inquiry, reply, request, tokens));
  const answers = reply === undefined ? [] : parameterAnswers(profile, reply);
  const sent = markers.map((marker, at): Role => {
    const role = roles.get(marker);
    return { marker, use: "in", ...role, type: role?.type ?? answers[at]?.type };
  });

  const { sets, problems } = await setsOf(inquiry, request, call, match);
  if (problems.some(({ code }) => codes[code].severity === "error")) return { shape: undefined, problems };
  const outcome = callShape(request, { sql, sent, dropped, sets });
  return { ...outcome, problems: [...problems, ...outcome.problems] };
}
