import { isKeyword, type Token } from "../../../syntax/lexer.js";
import { rewriteMarkers } from "../../rewrite-markers.js";
import { findOutside, tokensOf } from "../../routines/tokens.js";
import type { Marker, StatementOutcome, StatementRequest } from "../../statement.js";
import { analysisInput } from "../../refine-shape.js";
import { callShape, type Role } from "../call-shape.js";
import { refused } from "../connection.js";
import { changesRows } from "../statement-text.js";
import { failure, parameterAnswers, resultColumn } from "./describe.js";
import type { Inquiry } from "./inquiry.js";
import { isCursorType } from "./routines.js";
import { explain, validate } from "./validate.js";

/** The index of the INTO of `RETURNING … INTO`, after which every marker is OUT. */
function intoIndex(tokens: readonly Token[]): number {
  const returning = changesRows(tokens)
    ? findOutside(tokens, (token) => isKeyword(token, "RETURNING", "RETURN"))
    : -1;
  return returning === -1 ? -1 : findOutside(tokens, (token) => isKeyword(token, "INTO"), returning);
}

/** Whether a statement that names no routine gives values back through its markers, or is declared to be a call. */
export function isBlock(request: StatementRequest, tokens: readonly Token[]): boolean {
  const hasOutput = request.parameters.some(({ direction }) => direction === "out" || direction === "inout");
  return (
    hasOutput || intoIndex(tokens) !== -1 || (request.isCall && isKeyword(tokens[0], "BEGIN", "DECLARE"))
  );
}

/** `RETURNING id INTO :id` without its INTO, which the analyser can type. */
function withoutInto(request: StatementRequest, end: number): StatementRequest {
  return {
    ...request,
    sql: request.sql.slice(0, end),
    markers: request.markers.filter(({ start }) => start < end),
  };
}

/**
 * ODBC binds each `?` on its own, so of a repeated marker only one can bring a value back, and no later one
 * sees it. This is the use that is assigned to, where no use can run after it.
 */
function assignedUse(tokens: readonly Token[], uses: readonly Marker[]): Marker | undefined {
  const indexOf = (use: Marker): number => tokens.findIndex(({ start }) => start === use.start);
  const [only, other] = uses.filter((use) => {
    const at = indexOf(use);
    return tokens[at + 1]?.text === ":=" || isKeyword(tokens[at - 1], "SET", "INTO");
  });
  if (only === undefined || other !== undefined) return undefined;
  const end = tokens.slice(indexOf(only)).find(({ text }) => text === ";")?.start ?? Infinity;
  const repeats = tokens.some((token) => isKeyword(token, "LOOP", "WHILE", "REPEAT", "GOTO"));
  return repeats || uses.some(({ start }) => start > end) ? undefined : only;
}

/** The roles with one output for each parameter; else a marker of the parameter that cannot have that. */
function withSingleOutputs(tokens: readonly Token[], roles: readonly Role[]): Role[] | Marker {
  const settled: Role[] = [];
  for (const role of roles) {
    const { marker, use } = role;
    const uses = roles.flatMap((one) =>
      one.marker.parameter === marker.parameter && one.use === use ? one.marker : [],
    );
    const assigned = use === "in" || uses.length === 1 ? marker : assignedUse(tokens, uses);
    if (assigned === undefined || (assigned !== marker && use !== "inout")) return marker;
    settled.push(assigned === marker ? role : { ...role, use: "in" });
  }
  return settled;
}

/** An anonymous block, or a call of a routine that the catalog does not show: directives say what the catalog would. */
export async function describeBlock(
  inquiry: Inquiry,
  request: StatementRequest,
  returnMarker?: Marker,
): Promise<StatementOutcome> {
  const { site } = inquiry;
  const tokens = tokensOf(request.sql, site.dialect);
  const { sql } = rewriteMarkers(request, () => "?");
  const reply = await site.prepare(sql, request.markers.length > 0);
  if (refused(reply)) return failure(await explain(inquiry, reply, request, tokens));
  const problem = await validate(inquiry, request, tokens, false);
  if (problem !== undefined) return failure(problem);

  const answers = parameterAnswers(site.profile, reply);
  const into = tokens[intoIndex(tokens)]?.start ?? Infinity;
  const analysis = changesRows(tokens)
    ? await inquiry.analyse(analysisInput(withoutInto(request, into)))
    : undefined;
  const returned = request.markers.filter(({ start }) => start > into);
  const roles = request.markers.map((marker, at): Role => {
    const { declared, direction = "in" } = request.parameters[marker.parameter] ?? {};
    const found =
      marker.start > into
        ? analysis?.columns?.[returned.indexOf(marker)]
        : analysis?.parameters[marker.parameter];
    const answer = answers[at];
    const type = declared?.type ?? (answer?.certain ? answer.type : (found?.type ?? answer?.type));
    if (marker === returnMarker) return { marker, type, use: "return" };
    if (isCursorType(declared?.text ?? "")) return { marker, type, use: "cursor" };
    return { marker, type, use: into === Infinity ? direction : marker.start > into ? "out" : "in" };
  });
  const sent = withSingleOutputs(tokens, roles);
  if (!Array.isArray(sent)) {
    return failure({
      code: "unsupported-by-driver",
      message: "ODBC binds each use of a marker on its own, so these uses would not share one value",
      hint: "work on a variable of the block, and assign it to the marker once, at the end",
      span: sent,
    });
  }
  const untyped = sent.find(({ type, use }) => type === undefined && use !== "in");
  if (untyped !== undefined) {
    const name = request.parameters[untyped.marker.parameter]?.name ?? "name";
    const hint = `declare it under the header, as in \`-- @out ${name} INTEGER\``;
    return failure({
      code: "untyped-parameter",
      message: `nothing says what type \`${name}\` has`,
      hint,
      span: untyped.marker,
    });
  }
  const cursor = sent
    .filter(({ use }) => use === "cursor")
    .find((_, at) => request.declaredSets[at] !== true);
  if (cursor !== undefined) {
    const hint = "declare each cursor under the header, in order: `-- @result rows (id INTEGER NOT NULL)`";
    return failure({
      code: "undeclared-result",
      message: "the columns of this cursor are not known until the block runs",
      hint,
      span: cursor.marker,
    });
  }
  const columns = reply.columns.map((column) => resultColumn(site.profile, column, tokens));
  const sets =
    request.declaredSets.includes(true) || columns.length === 0
      ? request.declaredSets.filter(Boolean).map(() => ({ columns: [] }))
      : [{ columns }];
  return callShape(request, { sql, sent, sets });
}
