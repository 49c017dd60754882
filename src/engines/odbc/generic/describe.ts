import type { SqlType } from "../../../analysis/sql-type.js";
import { isName, unquoteIdentifier, type Token } from "../../../syntax/lexer.js";
import { analysisInput, refineShape } from "../../refine-shape.js";
import { routineNameAt, tokensOf } from "../../routines/tokens.js";
import type {
  ParameterShape,
  Problem,
  ResultColumn,
  StatementOutcome,
  StatementRequest,
  StatementShape,
} from "../../statement.js";
import { refused, type DriverColumn, type Prepared } from "../connection.js";
import type { Profile } from "../profiles/profile.js";
import { kindOf, targetIndex } from "../statement-text.js";
import type { Inquiry } from "./inquiry.js";
import { castFor, prepare, prepareWithVariables } from "./prepare.js";
import { sameName } from "./site.js";
import { describedType, forColumn } from "./types.js";
import { explain, validate } from "./validate.js";

const unknown: SqlType = { kind: "unknown", name: "unknown" };
/** Drivers that do not know a parameter's type describe text of no length, or of any. */
const longestGuess = 65535;

export interface ParameterAnswer {
  readonly type: SqlType;
  /** Otherwise it stands only where the analyser finds nothing. */
  readonly certain: boolean;
}

/** What the driver said of each marker, by its position. */
export function parameterAnswers(
  profile: Profile,
  { parameters }: Prepared,
): (ParameterAnswer | undefined)[] {
  return parameters.map((described) => {
    const type = describedType(profile, described);
    if (type.kind === "other") return undefined;
    if (profile.parameters === "all" || (type.kind !== "text" && type.kind !== "char"))
      return { type, certain: true };
    const isGuess = described.size === 0 || described.size > longestGuess;
    return isGuess ? undefined : { type: { kind: "text", name: "varchar" }, certain: false };
  });
}

export function resultColumn(profile: Profile, column: DriverColumn, tokens: readonly Token[]): ResultColumn {
  const isWritten = tokens.some((token) => isName(token) && sameName(unquoteIdentifier(token), column.name));
  const common = {
    type: forColumn(describedType(profile, column)),
    nullable: !(profile.provesNotNull && column.nullable === false),
  };
  if (!isWritten && profile.unnamed.test(column.name)) return { name: "", unnamed: true, ...common };
  const { nameDecoration } = profile;
  return {
    name: isWritten || nameDecoration === undefined ? column.name : column.name.replace(nameDecoration, ""),
    ...common,
  };
}

function settleColumn(profile: Profile, refined: ResultColumn, described: ResultColumn): ResultColumn {
  const type = refined.type.kind === "unknown" ? described.type : forColumn(refined.type);
  // Any computed text may be empty.
  const mayBeEmpty =
    profile.emptyIsNull && refined.origin === undefined && ["text", "char", "binary"].includes(type.kind);
  return { ...refined, type, nullable: refined.nullable || mayBeEmpty === true };
}

async function insertId({ site, catalog }: Inquiry, tokens: readonly Token[]): Promise<SqlType | undefined> {
  const target = site.profile.insertId && routineNameAt(tokens, targetIndex(tokens), site.dialect);
  if (!target) return undefined;
  const relation = await catalog.relation(
    ...[target.catalog ?? "", target.schema, target.name].filter(Boolean),
  );
  return relation?.hasIdentity ? { kind: "bigint", name: "bigint" } : undefined;
}

const undescribed: Problem = {
  code: "undeclared-result",
  message: "the ODBC driver gives the columns of this statement only when it runs",
  hint: "declare them under the header, as in `-- @result rows (id INTEGER NOT NULL, name VARCHAR(40))`",
};

export function failure(problem: Problem): StatementOutcome {
  return { shape: undefined, problems: [problem] };
}

/** A statement that is not a call. `inRoutine` says that its markers stand for variables. */
export async function describeStatement(
  inquiry: Inquiry,
  request: StatementRequest,
  inRoutine = false,
): Promise<StatementOutcome> {
  const { profile, dialect } = inquiry.site;
  const tokens = tokensOf(request.sql, dialect);
  const kind = kindOf(tokens);
  const { reply, casts } = await (inRoutine ? prepareWithVariables : prepare)(inquiry, request);
  if (refused(reply)) {
    const problem = await explain(inquiry, reply, request, tokens);
    const isUntyped = profile.untypedStates.includes(reply.sqlState);
    return failure(
      isUntyped ? { ...problem, hint: "give the parameter a type, as in `-- @param name INTEGER`" } : problem,
    );
  }
  const isBlind =
    kind === "select" && reply.columns.length === 0 && !tokens.some(({ text }) => /^into$/i.test(text));
  const problem = reply.columns.length > 0 ? undefined : await validate(inquiry, request, tokens, isBlind);
  if (problem !== undefined) return failure(problem);
  if (isBlind && request.declaredSets[0] !== true) return failure(undescribed);

  const answers = parameterAnswers(profile, reply);
  const answersOf = request.parameters.map((_, index) =>
    request.markers.flatMap(({ parameter }, at) =>
      parameter === index && !casts.has(index) ? (answers[at] ?? []) : [],
    ),
  );
  const certain = answersOf.map((found) => found.find((answer) => answer.certain)?.type);
  const described = reply.columns.map((column) => resultColumn(profile, column, tokens));
  const columns = described.map((column, at) =>
    reply.columns[at] && profile.guessed?.(reply.columns[at]) ? { ...column, type: unknown } : column,
  );
  const id = kind === "insert" && columns.length === 0 ? await insertId(inquiry, tokens) : undefined;
  const given: StatementShape = {
    kind,
    parameters: certain.map((type): ParameterShape => ({
      direction: "in",
      nullable: false,
      ...(type && { type }),
    })),
    sets: columns.length > 0 || isBlind ? [{ columns }] : [],
    singleRow: false,
    ...(id && { insertId: id }),
  };
  const { shape = given, problems } = refineShape(
    given,
    await inquiry.analyse(analysisInput(request, certain)),
    request,
  );

  const parameters = shape.parameters.map((parameter, index): ParameterShape => {
    const type = parameter.type ?? answersOf[index]?.[0]?.type;
    // An empty list is written with a NULL of the list's type.
    const cast = request.parameters[index]?.list ? castFor(inquiry, type) : casts.get(index);
    return { ...parameter, ...(type && { type }), ...(cast !== undefined && { cast }) };
  });
  // Text that the driver only guessed is still read as text, but `@column` may say better.
  const fallbacks = described.map((column, at): ResultColumn =>
    columns[at] !== column && column.type.kind === "text"
      ? { ...column, type: { kind: "other", name: column.type.name } }
      : column,
  );
  const sets = shape.sets.map((set) => ({
    columns: set.columns.map((column, at) => settleColumn(profile, column, fallbacks[at] ?? column)),
  }));
  return { shape: { ...shape, parameters, sets }, problems };
}
