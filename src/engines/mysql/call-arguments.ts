import type { Analysis } from "../../analysis/analysis.js";
import { analysisInput } from "../refine-shape.js";
import type { Match } from "../routines/match-call.js";
import type { WrittenCall } from "../routines/read-call.js";
import type { ParameterShape, StatementRequest } from "../statement.js";
import type { Inquiry } from "./inquiry.js";
import { catalogType } from "./types.js";

/** A marker inside an expression takes its type from there, as it would in a SELECT. */
async function analyseExpressions(
  inquiry: Inquiry,
  request: StatementRequest,
  call: WrittenCall,
): Promise<Analysis | undefined> {
  const expressions = call.arguments.filter(
    ({ marker, tokens }) => marker === undefined && tokens.some(({ kind }) => kind === "marker"),
  );
  if (expressions.length === 0) return undefined;
  const sql = `SELECT ${expressions.map((argument) => argument.sql).join(", ")}`;
  return inquiry.analyse({ ...analysisInput(request), sql });
}

/** The types and names of a call's parameters. */
export async function argumentShapes(
  inquiry: Inquiry,
  request: StatementRequest,
  call: WrittenCall,
  { targets }: Match,
): Promise<Omit<ParameterShape, "direction">[]> {
  const analysis = await analyseExpressions(inquiry, request, call);
  return request.parameters.map(({ declared, nullable = false }, parameter) => {
    const markers = request.markers.filter((marker) => marker.parameter === parameter);
    const alone = targets[call.arguments.findIndex(({ marker }) => marker?.parameter === parameter)];
    const around =
      targets[
        call.arguments.findIndex(({ span }) =>
          markers.some(({ start }) => start >= span.start && start < span.end),
        )
      ];
    const found = alone === undefined ? analysis?.parameters[parameter] : undefined;
    const target = alone ?? around;
    const type = declared?.type ?? found?.type ?? (target && catalogType(target.type));
    const name = found?.name ?? target?.name;
    return { nullable, ...(type && { type }), ...(name !== undefined && { name }) };
  });
}
