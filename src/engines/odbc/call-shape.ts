import type { SqlType } from "../../analysis/sql-type.js";
import type { CallMarker } from "../../runtime/odbc/contract.js";
import type { Direction } from "../../syntax/query.js";
import { wrongDirections } from "../routines/wrong-directions.js";
import type {
  Marker,
  OutValue,
  ParameterShape,
  ResultSet,
  StatementOutcome,
  StatementRequest,
} from "../statement.js";

/** What one marker does in a call. */
export interface Role {
  readonly marker: Marker;
  readonly use: Direction | "return" | "cursor";
  readonly type: SqlType | undefined;
  /** The routine's own name for it. */
  readonly name?: string | undefined;
}

export interface PlannedCall {
  /** With a `?` for each of `sent`. */
  readonly sql: string;
  readonly sent: readonly Role[];
  /** Markers that have no `?`, such as a cursor that is left out. */
  readonly dropped?: readonly Role[];
  readonly sets: readonly ResultSet[];
}

const asText: SqlType = { kind: "other", name: "unknown" };

function isInput({ use }: Role): boolean {
  return use === "in" || use === "inout";
}

function isOutput({ use }: Role): boolean {
  return use === "out" || use === "inout";
}

/** A routine takes NULL for any argument, but most callers do not mean to pass it: `:name?` says that they do. */
function parameterOf(request: StatementRequest, index: number, roles: readonly Role[]): ParameterShape {
  const { declared, nullable = false } = request.parameters[index] ?? {};
  const type = declared?.type ?? roles.find((role) => role.type !== undefined)?.type;
  const name = roles.find((role) => role.name)?.name;
  const direction = !roles.some(isInput) ? "out" : roles.some(isOutput) ? "inout" : "in";
  return { direction, nullable, ...(type && { type }), ...(name && { name }) };
}

/** The shape of a call whose OUT values come back through bound markers. */
export function callShape(
  request: StatementRequest,
  { sql, sent, dropped = [], sets }: PlannedCall,
): StatementOutcome {
  const roles = [...sent, ...dropped];
  const rolesOf = (index: number): Role[] => roles.filter(({ marker }) => marker.parameter === index);
  const parameters = request.parameters.map((_, index) => parameterOf(request, index, rolesOf(index)));
  const problems = wrongDirections(
    request,
    parameters.map(({ direction }, index) =>
      rolesOf(index).some(({ use }) => use === "cursor") ? undefined : direction,
    ),
  );
  if (problems.length > 0) return { shape: undefined, problems };

  // A directive may name another type, but only the routine knows how long the value can be.
  const typeOf = ({ marker, type }: Role): SqlType => {
    const declared = request.parameters[marker.parameter]?.declared?.type;
    return declared === undefined
      ? (type ?? asText)
      : { ...declared, ...(type?.native && { native: type.native }) };
  };
  const binds = [...new Set(sent.filter(isInput).map(({ marker }) => marker.parameter))];
  const outputs = sent.filter(isOutput);
  const outs = outputs.map((role): OutValue => ({
    name: role.name ?? "",
    type: typeOf(role),
    nullable: true,
    parameter: role.marker.parameter,
  }));
  const markers = sent.map((role) => {
    const marker = {
      ...(isInput(role) && { bind: binds.indexOf(role.marker.parameter) }),
      ...(isOutput(role) && { out: outputs.indexOf(role) }),
      ...(role.use === "return" && { returns: true }),
      ...(role.use === "cursor" && { cursor: true }),
    };
    return marker satisfies CallMarker;
  });
  const returned = roles.find(({ use }) => use === "return");
  const returnValue = returned && { type: typeOf(returned), nullable: true };
  // Without a marker of its own, the return value is the one column of a SELECT.
  const plan = { markers, ...(returned && !sent.includes(returned) && { row: ["return"] }) };
  const call = { sql, binds, outs, plan, ...(returnValue && { returnValue }) };
  return { shape: { kind: "call", parameters, sets, singleRow: false, call }, problems };
}
