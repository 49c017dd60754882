import type { AnalysedColumn, AnalysedParameter, Analysis, AnalysisInput } from "../analysis/analysis.js";
import { refineType } from "../analysis/refine-type.js";
import type { SqlType } from "../analysis/sql-type.js";
import type {
  ParameterShape,
  Problem,
  RequestParameter,
  ResultColumn,
  StatementOutcome,
  StatementRequest,
  StatementShape,
} from "./statement.js";

function known(type: SqlType | undefined): SqlType | undefined {
  return type?.kind === "unknown" ? undefined : type;
}

/** `serverTypes` holds only the parameter types that can be trusted. */
export function analysisInput(
  request: StatementRequest,
  serverTypes: readonly (SqlType | undefined)[] = [],
): AnalysisInput {
  const parameters = request.parameters.map(({ declared, nullable, list, tupleMember }, index) => ({
    type: declared?.type ?? known(serverTypes[index]),
    nullable,
    list: list || tupleMember === true,
  }));
  return { sql: request.sql, parameters };
}

function refineParameter(
  given: ParameterShape,
  found: AnalysedParameter | undefined,
  asked: RequestParameter | undefined,
): ParameterShape {
  const type = asked?.declared?.type ?? known(given.type) ?? found?.type ?? given.type;
  const name = given.name ?? found?.name;
  const origin = given.origin ?? found?.origin;
  return {
    ...given,
    nullable: asked?.nullable ?? found?.nullable ?? given.nullable,
    ...(type && { type }),
    ...(name !== undefined && { name }),
    ...(origin && { origin }),
    ...(found?.nullCompared === true && { nullCompared: true }),
  };
}

function columnType({ type }: ResultColumn, found: AnalysedColumn): SqlType {
  if (found.small && (type.kind === "bigint" || type.kind === "decimal")) {
    return { ...type, kind: "integer" };
  }
  // MySQL forgets that a TINYINT(1) is a boolean once it has passed through an expression.
  if (type.kind === "integer" && found.type?.kind === "boolean" && !found.small) return found.type;
  const hasLabels = found.origin !== undefined && (found.type?.kind === "enum" || found.type?.kind === "set");
  if (hasLabels && (type.kind === "text" || type.kind === "char")) return found.type ?? type;
  return refineType(type, found.type);
}

function refineColumn(given: ResultColumn, found: AnalysedColumn | undefined): ResultColumn {
  if (found === undefined) return given;
  const origin = given.origin ?? found.origin;
  const renamed = found.unnamed && (given.unnamed === true || given.name !== found.name);
  return {
    ...given,
    ...(renamed && { name: found.name, unnamed: true }),
    type: columnType(given, found),
    nullable: given.nullable && found.nullable,
    ...(origin && { origin }),
  };
}

/** SQLite tells a subquery's repeated names apart as `id:1`. */
function plainName(name: string): string {
  return name.replace(/:\d+$/, "").toLowerCase();
}

/** The analysed column for each of the server's, where it is certain which that is. */
function lineUp(
  given: readonly ResultColumn[],
  found: readonly AnalysedColumn[] | undefined,
): readonly (AnalysedColumn | undefined)[] {
  if (found?.length !== given.length) return [];
  const agrees = (column: AnalysedColumn, at: number): boolean =>
    !column.expanded || column.unnamed || plainName(column.name) === plainName(given[at]?.name ?? "");
  if (found.every(agrees)) return found;
  const byName = new Map<string, AnalysedColumn | undefined>();
  for (const column of found) {
    const name = plainName(column.name);
    byName.set(name, byName.has(name) ? undefined : column);
  }
  return given.map((column) => byName.get(plainName(column.name)));
}

const unread: Problem = {
  code: "cautious-types",
  message: "sqlwright cannot read this statement, so its types are cautious",
  hint: "where that matters, state them with `@column` and `@param`",
};

/**
 * Joins what a server said with what the analyser found. The engine passes every column as nullable,
 * and a column of kind `unknown` or a parameter without a type wherever its server cannot be trusted.
 */
export function refineShape(
  shape: StatementShape,
  analysis: Analysis | undefined,
  request: StatementRequest,
): StatementOutcome {
  const parameters = shape.parameters.map((given, index) =>
    refineParameter(given, analysis?.parameters[index], request.parameters[index]),
  );
  const [set, ...otherSets] = shape.sets;
  if (analysis === undefined) {
    const isUtility = shape.kind === "other" || shape.kind === "call";
    const matters = !isUtility && (set !== undefined || parameters.length > 0);
    return { shape: { ...shape, parameters }, problems: matters ? [unread] : [] };
  }
  const found = lineUp(set?.columns ?? [], analysis.columns);
  const columns = set?.columns.map((column, at) => refineColumn(column, found[at])) ?? [];
  return {
    shape: {
      ...shape,
      parameters,
      sets: set === undefined ? [] : [{ ...set, columns }, ...otherSets],
      singleRow: shape.singleRow || (set !== undefined && analysis.singleRow),
      ...(analysis.nullableNotIn && { nullableNotIn: true }),
    },
    problems: [],
  };
}
