import type { Analysis } from "../../analysis/analysis.js";
import type { ColumnOrigin, SqlType } from "../../analysis/sql-type.js";
import { isKeyword, type Token } from "../../syntax/lexer.js";
import { analysisInput, refineShape } from "../refine-shape.js";
import { rewriteMarkers, type RewrittenSql } from "../rewrite-markers.js";
import { tokensOf } from "../routines/tokens.js";
import type {
  ParameterShape,
  Problem,
  ResultColumn,
  StatementKind,
  StatementOutcome,
  StatementRequest,
  StatementShape,
} from "../statement.js";
import { computedType, fieldType, unknownType } from "./field-type.js";
import type { Description, Inquiry } from "./inquiry.js";
import { adviceFor, locateError } from "./server-problem.js";
import { ServerError } from "./session.js";
import { standIn } from "./stand-ins.js";
import { returningSelect, statementKind, targetOf } from "./statement-outline.js";
import { catalogType } from "./types.js";

type Fields = Description["fields"];

export function refuse(...problems: Problem[]): StatementOutcome {
  return { shape: undefined, problems };
}

export async function serverProblem(
  { catalog, dialect, server }: Inquiry,
  error: ServerError,
  { sql, originalOffset }: RewrittenSql,
): Promise<Problem> {
  const tokens = tokensOf(sql, dialect);
  const { message, span } = locateError(error, sql, tokens, server.database);
  const start = span && originalOffset(span.start);
  const atMarker = message.endsWith("near `?`");
  // MySQL may take the word for an alias, and stop at the next.
  const stop = tokens.findIndex((token) => token.start === span?.start);
  const isReturning = !server.isMariadb && [stop, stop - 1].some((at) => isKeyword(tokens[at], "RETURNING"));
  return {
    code: "sql-error",
    message: atMarker ? "the server takes no parameter in this place" : message,
    hint: atMarker
      ? "write the value in the SQL, or list the possible ones with `@choice`"
      : isReturning
        ? "only MariaDB has RETURNING; use `:execlastid`, or `:multi` with a SELECT"
        : await adviceFor(error, tokens, catalog),
    span: start === undefined ? undefined : { start, end: start },
  };
}

async function prepareFields(
  inquiry: Inquiry,
  sql: string,
  kind: StatementKind,
): Promise<Fields | ServerError> {
  const prepared = await inquiry.prepare(sql);
  if (prepared instanceof ServerError) return prepared;
  const mayReturn = prepared.fields.length === 0 && (kind === "insert" || kind === "delete");
  const select = mayReturn && /returning/i.test(sql) && returningSelect(sql, tokensOf(sql, inquiry.dialect));
  return select ? prepareFields(inquiry, select, "select") : prepared.fields;
}

/** The fields again, as they are when the parameters have their types. */
async function typedFields(
  inquiry: Inquiry,
  request: StatementRequest,
  tokens: readonly Token[],
  types: readonly (SqlType | undefined)[],
): Promise<Fields | undefined> {
  const positions = new Map(tokens.map((token, at) => [token.start, at]));
  const { sql } = rewriteMarkers(request, ({ parameter, start }) =>
    standIn(inquiry.server, types[parameter], tokens, positions.get(start) ?? 0),
  );
  const fields = await prepareFields(inquiry, sql, statementKind(tokens));
  return fields instanceof ServerError ? undefined : fields;
}

async function resultColumns(
  inquiry: Inquiry,
  request: StatementRequest,
  tokens: readonly Token[],
  fields: Fields,
  analysis: Analysis | undefined,
): Promise<ResultColumn[]> {
  const types = request.parameters.map(
    ({ declared }, at) => declared?.type ?? analysis?.parameters[at]?.type,
  );
  const isStored = (_: unknown, at: number): boolean => analysis?.columns?.[at]?.origin !== undefined;
  const needsTypes = types.some((type) => type !== undefined) && !fields.every(isStored);
  const typed = needsTypes ? await typedFields(inquiry, request, tokens, types) : undefined;
  return fields.map((field, at) => {
    const first = fieldType(field);
    // A column that is just a parameter has that parameter's type, which says more than a stand-in's.
    const isParameter = first === unknownType && analysis?.columns?.[at]?.type !== undefined;
    const found = inquiry.server.isMariadb ? undefined : analysis?.columns?.[at]?.type;
    const type = isParameter ? first : computedType(typed?.[at] ?? field, found);
    return { name: field.name, type, nullable: true };
  });
}

/** That of the table's AUTO_INCREMENT column, so that the id can be passed on as it is. */
async function insertIdType({ catalog }: Inquiry, tokens: readonly Token[]): Promise<SqlType | undefined> {
  const setsId = tokens.some(
    (token, at) => isKeyword(token, "LAST_INSERT_ID") && tokens[at + 2]?.text !== ")",
  );
  const kind = statementKind(tokens);
  if (kind !== "insert") return kind === "update" && setsId ? catalogType("bigint") : undefined;
  const target = targetOf(tokens);
  const type = target && (await catalog.relation(target))?.columns.find((column) => column.fillsNull)?.type;
  return type?.kind === "integer" ? type : catalogType("bigint");
}

/** The analyser serves all engines, and may name a kind of value that this one lacks. */
function ownType(type: SqlType): SqlType {
  if (type.kind === "instant") return catalogType("datetime");
  return ["unknown", "array", "composite"].includes(type.kind) ? catalogType("varchar") : type;
}

/** The selected database's name differs between developers, so it is kept out of what is generated. */
function withPlainOrigin<T extends { readonly origin?: ColumnOrigin }>(value: T, home: string): T {
  if (value.origin?.schema !== home) return value;
  return { ...value, origin: { table: value.origin.table, column: value.origin.column } };
}

function finishParameter({ home, server }: Inquiry, given: ParameterShape): ParameterShape {
  const { type, ...rest } = withPlainOrigin(given, home);
  if (type === undefined || type.kind === "unknown") return rest;
  // MySQL would take the text for a JSON string wherever it is not stored.
  return { ...rest, type: ownType(type), ...(type.kind === "json" && !server.isMariadb && { cast: "JSON" }) };
}

function finish(inquiry: Inquiry, shape: StatementShape): StatementShape {
  return {
    ...shape,
    parameters: shape.parameters.map((parameter) => finishParameter(inquiry, parameter)),
    sets: shape.sets.map(({ columns }) => ({
      columns: columns.map((column) => ({
        ...withPlainOrigin(column, inquiry.home),
        type: ownType(column.type),
      })),
    })),
  };
}

/** Anything but a call. */
export async function describeStatement(
  inquiry: Inquiry,
  request: StatementRequest,
): Promise<StatementOutcome> {
  const tokens = tokensOf(request.sql, inquiry.dialect);
  const kind = statementKind(tokens);
  const rewritten = rewriteMarkers(request, () => "?");
  const [fields, analysis, insertId] = await Promise.all([
    prepareFields(inquiry, rewritten.sql, kind),
    inquiry.analyse(analysisInput(request)),
    insertIdType(inquiry, tokens),
  ]);
  if (fields instanceof ServerError) return refuse(await serverProblem(inquiry, fields, rewritten));
  const columns = await resultColumns(inquiry, request, tokens, fields, analysis);
  const described: StatementShape = {
    kind,
    parameters: request.parameters.map(() => ({ nullable: false, direction: "in" })),
    sets: columns.length === 0 ? [] : [{ columns }],
    singleRow: false,
    // With RETURNING the server sends rows in place of the id.
    ...(insertId && columns.length === 0 && { insertId }),
  };
  const { shape, problems } = refineShape(described, analysis, request);
  return { shape: shape && finish(inquiry, shape), problems };
}
