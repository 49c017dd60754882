import type { Analyser } from "../../analysis/analysis.js";
import { isKeyword, type Token } from "../../syntax/lexer.js";
import { analysisInput, refineShape } from "../refine-shape.js";
import { rewriteMarkers } from "../rewrite-markers.js";
import type { Problem, StatementOutcome, StatementRequest, StatementShape } from "../statement.js";
import type { SqliteCatalog } from "./catalog.js";
import { Connection, SqliteError, type PreparedShape } from "./connection.js";
import { declaredType, unknownType } from "./declared-type.js";
import { tokensOf } from "./names.js";
import { registeredNameProblems } from "./registered-names.js";
import { resultColumns } from "./result-columns.js";
import { insertTarget, statementKind } from "./statement-kind.js";
import { explainError } from "./statement-problem.js";

/** A connection, with what has been read of its schema. */
export interface Inquiry {
  readonly connection: Connection;
  readonly catalog: SqliteCatalog;
  readonly analyser: Analyser;
}

const rowid = declaredType("bigint");

/** Many pragmas take effect as they are prepared, so they get a connection of their own. */
function prepare(connection: Connection, sql: string, tokens: readonly Token[]): PreparedShape {
  const verb = tokens.find((token) => !isKeyword(token, "EXPLAIN", "QUERY", "PLAN"));
  if (!isKeyword(verb, "PRAGMA")) return connection.shapeOf(sql);
  const spare = new Connection(connection.sqlite);
  try {
    return spare.shapeOf(sql.replace(/(?<=PRAGMA\s+)\w+\./i, (schema) => " ".repeat(schema.length)));
  } finally {
    spare.close();
  }
}

function refusal(problem: Omit<Problem, "code">): StatementOutcome {
  return { shape: undefined, problems: [{ code: "sql-error", ...problem }] };
}

/** What SQLite alone says of a statement. */
async function ask({ connection, catalog }: Inquiry, request: StatementRequest): Promise<StatementOutcome> {
  const tokens = tokensOf(request.sql);
  const { sql, originalOffset } = rewriteMarkers(request, () => "?");
  let prepared: PreparedShape;
  try {
    prepared = prepare(connection, sql, tokens);
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    const { message, offset } = error;
    const place = offset === undefined ? undefined : originalOffset(offset);
    return refusal({ message, ...(await explainError(message, place, tokens, catalog)) });
  }
  if (prepared.markers !== request.markers.length) {
    const span = tokens.find(({ kind }) => kind === "variable");
    return refusal({
      message: "SQLite takes this for a parameter",
      hint: "write a parameter as `:name`",
      span,
    });
  }
  const problems = registeredNameProblems(tokens, connection);
  const slips = problems.filter(({ code }) => code === "sql-error");
  if (slips.length > 0) return { shape: undefined, problems: slips };

  const kind = statementKind(tokens);
  const columns = resultColumns(prepared, sql, tokens, await catalog.objects());
  const shape: StatementShape = {
    kind,
    parameters: request.parameters.map(() => ({ nullable: false, direction: "in" })),
    sets: columns.length === 0 ? [] : [{ columns }],
    singleRow: false,
    ...(kind === "insert" && (await catalog.hasRowid(insertTarget(tokens))) && { insertId: rowid }),
  };
  return { shape, problems };
}

/** A column that is ANY, or has no declared type, takes whatever SQLite can store. */
function withUntypedColumns(shape: StatementShape): StatementShape {
  const parameters = shape.parameters.map((parameter) =>
    parameter.origin === undefined ? parameter : { type: unknownType, ...parameter },
  );
  return { ...shape, parameters };
}

export async function describeStatements(
  inquiry: Inquiry,
  requests: readonly StatementRequest[],
): Promise<StatementOutcome[]> {
  const asked: { readonly request: StatementRequest; outcome: StatementOutcome }[] = [];
  for (const request of requests) asked.push({ request, outcome: await ask(inquiry, request) });
  const valid = asked.filter(({ outcome }) => outcome.shape !== undefined);
  const analyses = await inquiry.analyser.analyse(valid.map(({ request }) => analysisInput(request)));
  valid.forEach((entry, at) => {
    const { shape, problems } = refineShape(
      entry.outcome.shape as StatementShape,
      analyses[at],
      entry.request,
    );
    entry.outcome = {
      shape: shape && withUntypedColumns(shape),
      problems: [...entry.outcome.problems, ...problems],
    };
  });
  return asked.map(({ outcome }) => outcome);
}
