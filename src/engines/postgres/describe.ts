import type { Token } from "../../syntax/lexer.js";
import { analysisInput, refineShape } from "../refine-shape.js";
import type {
  ParameterShape,
  Problem,
  ResultColumn,
  StatementOutcome,
  StatementRequest,
  StatementShape,
} from "../statement.js";
import { describeFunctionCall, describeProcedureCall, isFunctionCall } from "./call.js";

import { prepareInContext } from "./context-casts.js";
import type { Inquiry } from "./inquiry.js";
import type { Casts } from "./prepare.js";
import { serverProblem } from "./server-problem.js";
import { failed } from "./session.js";
import { statementKind } from "./statement-kind.js";
import { tokensOf } from "./tokens.js";
import type { Field } from "./wire.js";

async function declaredCasts(inquiry: Inquiry, request: StatementRequest): Promise<Casts> {
  const types = await Promise.all(
    request.parameters.map(async ({ declared }) => declared && inquiry.readDeclaredType(declared.text)),
  );
  return new Map(types.flatMap((type, index) => (type === undefined ? [] : [[index, type.cast]])));
}

function untypedProblem(request: StatementRequest, parameter: number): Problem {
  const name = request.parameters[parameter]?.name;
  return {
    code: "untyped-parameter",
    message: `PostgreSQL cannot tell the type of ${name === undefined ? "this parameter" : `\`:${name}\``}`,
    hint: `declare it, as in \`-- @param ${name ?? "name"} TEXT\`, or cast it where it is used`,
    span: request.markers.find((marker) => marker.parameter === parameter),
  };
}

/** The server parses a utility statement without looking inside, and then refuses to bind anything to it. */
function unboundProblem(request: StatementRequest, tokens: readonly Token[], bound: number): Problem {
  return {
    code: "sql-error",
    message: `PostgreSQL takes no parameters in this ${tokens[0]?.text.toUpperCase() ?? ""} statement`,
    hint: "write the value in the SQL, or list the possible ones with `@choice`",
    span: request.markers.find((marker) => marker.parameter >= bound),
  };
}

async function resultColumn({ catalog, readType }: Inquiry, field: Field): Promise<ResultColumn> {
  const table = field.tableID === 0 ? [] : await catalog.columns(field.tableID);
  const source = table.find((column) => column.number === field.columnID);
  // A row description gives a domain's base type; only the table knows the domain.
  const type = await readType(source?.type ?? field.dataTypeID, field.dataTypeModifier);
  const { name } = field;
  if (source === undefined)
    return name === "?column?"
      ? { name: "", unnamed: true, type, nullable: true }
      : { name, type, nullable: true };
  return {
    name,
    type,
    nullable: true,
    origin: { schema: source.schema, table: source.table, column: source.name },
  };
}

export async function describeStatement(
  inquiry: Inquiry,
  request: StatementRequest,
): Promise<StatementOutcome> {
  const { catalog, dialect, readType } = inquiry;
  const tokens = tokensOf(request.sql, dialect);
  const { reply, casts, untyped } = await prepareInContext(
    inquiry,
    request,
    await declaredCasts(inquiry, request),
  );
  if (untyped.length > 0) {
    const problems = untyped.toSorted((a, b) => a - b).map((parameter) => untypedProblem(request, parameter));
    return { shape: undefined, problems };
  }
  if (failed(reply)) return { shape: undefined, problems: [await serverProblem(catalog, reply, tokens)] };
  const { parameterTypes, fields } = reply;
  if (parameterTypes.length < request.parameters.length) {
    return { shape: undefined, problems: [unboundProblem(request, tokens, parameterTypes.length)] };
  }

  const [parameters, columns] = await Promise.all([
    Promise.all(
      request.parameters.map(
        async ({ declared, nullable = false, tupleMember }, index): Promise<ParameterShape> => {
          const oid = parameterTypes[index] ?? 0;
          const cast =
            casts.get(index) ?? (tupleMember === true ? (await catalog.type(oid))?.cast : undefined);
          const type = declared?.type ?? (await readType(oid));
          return { type, nullable, direction: "in", ...(cast !== undefined && { cast }) };
        },
      ),
    ),
    Promise.all((fields ?? []).map((field) => resultColumn(inquiry, field))),
  ]);
  const kind = statementKind(tokens);
  const described = { request, tokens, prepared: reply, parameters, columns };
  if (kind === "call") return describeProcedureCall(inquiry, described);
  if (kind === "select" && isFunctionCall(described)) return describeFunctionCall(inquiry, described);
  const shape: StatementShape = { kind, parameters, sets: fields ? [{ columns }] : [], singleRow: false };
  const needsAnalysis = kind !== "other" || fields !== undefined || parameters.length > 0;
  const types = parameters.map(({ type }) => type);
  return needsAnalysis
    ? refineShape(shape, await inquiry.analyse(analysisInput(request, types)), request)
    : { shape, problems: [] };
}
