import { isKeyword, unquoteIdentifier, type Token } from "../../syntax/lexer.js";
import type { ResultColumn, StatementOutcome } from "../statement.js";
import { tablesIn, type CreatedTable, type CreatedTables } from "./created-tables.js";
import type { RoutineHost } from "./routine.js";
import { keyIn, type Frame, type Select, type Variable } from "./scope.js";
import { commaSeparated, gap, quoteName, requestOf, type Piece, type StandIn } from "./statement-text.js";
import { catalogName, findOutside, isCompound, textOf } from "./tokens.js";
import { VariableTypes } from "./variable-types.js";
import { variableUses, type Use } from "./variable-uses.js";

export interface Situation {
  readonly host: RoutineHost;
  readonly tables: CreatedTables;
  /** The records and tables whose columns are being found, and that so cannot be asked for again. */
  readonly pending: readonly (Variable | CreatedTable)[];
  /** The columns are only offered to the user, so a variable without a type may be taken for text. */
  readonly isDraft?: true;
}

/** Why a statement's columns cannot be known. */
class Doubt extends Error {}

const oneRowTables: Readonly<Record<string, string>> = {
  db2: " FROM SYSIBM.SYSDUMMY1",
  oracle: " FROM DUAL",
};

function typesIn(situation: Situation): VariableTypes {
  return new VariableTypes(situation.host, async (select, record) => {
    if (record !== undefined && situation.pending.includes(record)) return undefined;
    const pending = record === undefined ? situation.pending : [...situation.pending, record];
    const columns = await describeSelect(select, { ...situation, pending });
    return typeof columns === "string" ? undefined : columns;
  });
}

function nameOf({ tokens, scope }: Select, use: Use): string {
  const last = tokens[use.end - 1];
  return last === undefined ? "" : catalogName(last, scope.frame.dialect).replace(/^@/, "");
}

async function standIn(select: Select, use: Use, types: VariableTypes, isDraft: boolean): Promise<Piece[]> {
  const { tokens, scope } = select;
  const { dialect } = scope.frame;
  const { variable, field } = use;
  const written = textOf(tokens.slice(use.start, use.end));
  const aliased = (piece: StandIn): Piece[] => [piece, ` AS ${quoteName(piece.name, dialect)}`];
  if (variable !== undefined && field?.text === "*" && use.isItem) {
    const fields = (await types.fieldsOf(variable))?.map(async ({ name, type }) =>
      aliased({ id: `${variable.id}.${name}`, name, typed: await types.typed(type) }),
    );
    if (fields !== undefined) return commaSeparated(await Promise.all(fields));
  }
  const typed = variable && (await types.ofVariable(variable, field));
  if (typed === undefined && use.shapesResult && !isDraft)
    throw new Doubt(`the type of \`${written}\` cannot be told`);
  if (variable === undefined) {
    const isRead = use.shapesResult && tokens[use.end]?.text !== ":=";
    const alias = use.isItem ? ` AS ${quoteName(written, dialect)}` : "";
    return [isRead ? `CAST(${written} AS CHAR)${alias}` : written];
  }
  const piece = {
    id: field ? `${variable.id}.${keyIn(scope, field)}` : variable.id,
    name: nameOf(select, use),
    typed,
  };
  if (tokens[use.start]?.kind === "marker" && field === undefined) return [piece];
  if (use.isItem) return aliased(piece);
  // PostgreSQL names a column after a variable in a cast, in brackets or after ELSE, as it does after a subquery's.
  const [before, after] = [tokens[use.start - 1], tokens[use.end]];
  const inBrackets =
    before?.text === "(" &&
    after?.text === ")" &&
    (tokens[use.start - 2]?.text === "," || isKeyword(tokens[use.start - 2], "SELECT"));
  const lendsName =
    inBrackets ||
    isKeyword(before, "ELSE") ||
    ["::", "["].includes(after?.text ?? "") ||
    isKeyword(after, "COLLATE") ||
    (isKeyword(after, "AS") && isKeyword(tokens[use.start - 2], "CAST"));
  return dialect.name === "postgres" && lendsName && typed ? ["(SELECT ", ...aliased(piece), ")"] : [piece];
}

/** A common table expression may not be called `#t` or `@t`. */
function standInName(name: Token, { dialect }: Frame): string {
  return dialect.blocks === "tsql"
    ? quoteName(unquoteIdentifier(name).replace(/^[#@]+/, "created_"), dialect)
    : name.text;
}

/** A table that the routine creates stands in as a common table expression with the same columns. */
async function tableExpression(table: CreatedTable, situation: Situation): Promise<Piece[]> {
  const { name, scope, columns, query } = table;
  const inner = { ...situation, pending: [...situation.pending, table] };
  const types = typesIn(inner);
  const isCircular = situation.pending.includes(table);
  const described =
    query === undefined ? [] : isCircular ? "" : await describeSelect({ tokens: query, scope }, inner);
  const found = await Promise.all([
    ...(typeof described === "string" ? [] : described).map(async (column) => ({
      name: column.name,
      typed: await types.typed(column.type),
    })),
    ...(columns ?? []).map(async (column) => ({
      name: catalogName(column.name, scope.frame.dialect),
      typed: await types.ofType(column.type, scope),
    })),
  ]);
  if (
    typeof described === "string" ||
    found.length === 0 ||
    found.some((column) => column.typed === undefined || column.name === "")
  ) {
    throw new Doubt(
      `it reads \`${unquoteIdentifier(name)}\`, a table that the routine itself creates or alters`,
    );
  }
  const { dialect } = scope.frame;
  const items = found.map((column, at) => [
    { ...column, id: `${name.text}#${at}` },
    ` AS ${quoteName(column.name, dialect)}`,
  ]);
  return [
    `${standInName(name, scope.frame)} AS (SELECT `,
    ...commaSeparated(items),
    `${oneRowTables[dialect.name] ?? ""})`,
  ];
}

/** MySQL takes a name before `->` and `->>`, but no marker. `at` is where the arrow would be. */
function asExtract(subject: readonly Piece[], tokens: readonly Token[], at: number): Piece[] | undefined {
  const [arrow, path] = [tokens[at]?.text, tokens[at + 1]?.text ?? ""];
  const extract = ["JSON_EXTRACT(", ...subject, `, ${path})`];
  if (arrow === "->>") return ["JSON_UNQUOTE(", ...extract, ")"];
  return arrow === "->" ? extract : undefined;
}

/** The statement with the given uses replaced. */
type Writer = (replaced: readonly Use[]) => Promise<Piece[]>;

async function writerOf(select: Select, situation: Situation): Promise<Writer> {
  const { tokens, scope } = select;
  const types = typesIn(situation);
  const tables = tablesIn(select, situation.tables);
  const expressions = await Promise.all(
    [...new Set(tables.values())].map((table) => tableExpression(table, situation)),
  );
  const hasWith = expressions.length > 0 && isKeyword(tokens[0], "WITH");
  const from = hasWith ? (isKeyword(tokens[1], "RECURSIVE") ? 2 : 1) : 0;
  const lead =
    expressions.length === 0
      ? []
      : [from === 2 ? "WITH RECURSIVE " : "WITH ", ...commaSeparated(expressions), hasWith ? ", " : " "];
  return async (replaced) => {
    const standIns = new Map(
      await Promise.all(
        replaced.map(
          async (use) =>
            [
              use.start,
              { use, pieces: await standIn(select, use, types, situation.isDraft === true) },
            ] as const,
        ),
      ),
    );
    const pieces: Piece[] = [...lead];
    for (let at = from, token = tokens[at]; token !== undefined; token = tokens[++at]) {
      pieces.push(gap(tokens[at - 1], token));
      const found = standIns.get(at);
      if (found !== undefined) {
        const { end } = found.use;
        const extracted = scope.frame.dialect.name === "mysql" && asExtract(found.pieces, tokens, end);
        pieces.push(...(extracted || found.pieces));
        at = end + (extracted ? 1 : -1);
      } else if (isKeyword(token, "SESSION", "PG_TEMP", "QTEMP") && tables.has(at + 2)) at++;
      else pieces.push(tables.has(at) ? standInName(token, scope.frame) : token.text);
    }
    return pieces;
  };
}

/** Where a column wins a name, a use is a column if the database accepts the statement with it left as it is. */
async function variablesAmong(
  select: Select,
  uses: readonly Use[],
  accepts: (replaced: readonly Use[]) => Promise<boolean>,
): Promise<readonly Use[]> {
  const open = uses.filter(({ start, end }) => end === start + 1 && select.tokens[start]?.kind !== "marker");
  const without = (left: readonly Use[]): Use[] => uses.filter((use) => !left.includes(use));
  if (open.length === 0 || (await accepts(without(open)))) return without(open);
  const columns = await Promise.all(
    [...new Set(open.map(({ variable }) => variable))].map(async (variable) => {
      const same = open.filter((use) => use.variable === variable);
      if (await accepts(without(same))) return same;
      // In a subquery the name may be a column, and outside it the variable.
      const alone = same.length === 1 ? [] : await Promise.all(same.map((use) => accepts(without([use]))));
      return same.filter((_, at) => alone[at]);
    }),
  );
  return without(columns.flat());
}

/** A column that is just a variable has its type, which a server may not repeat for a parameter. */
function withVariableTypes(
  select: Select,
  uses: readonly Use[],
  columns: readonly ResultColumn[],
  types: VariableTypes,
): Promise<ResultColumn[]> {
  const { tokens } = select;
  const items = isCompound(tokens)
    ? []
    : uses.filter(({ isItem, start }) => isItem && findOutside(tokens, (_, at) => at === start) !== -1);
  return Promise.all(
    columns.map(async (column) => {
      const use = items.find((item) => nameOf(select, item) === column.name);
      const isOnly = columns.filter(({ name }) => name === column.name).length === 1;
      const typed = use?.variable && isOnly ? await types.ofVariable(use.variable, use.field) : undefined;
      return typed === undefined ? column : { name: column.name, type: typed.type, nullable: true };
    }),
  );
}

async function columnsOf(select: Select, situation: Situation): Promise<readonly ResultColumn[]> {
  const { frame } = select.scope;
  const write = await writerOf(select, situation);
  const describe = async (replaced: readonly Use[]): Promise<StatementOutcome | undefined> =>
    (await situation.host.describe([requestOf(await write(replaced))], frame.routine))[0];
  const accepts = (replaced: readonly Use[]): Promise<boolean> =>
    describe(replaced.map((use) => ({ ...use, shapesResult: false }))).then(
      (outcome) => outcome?.shape !== undefined,
    );
  const uses = variableUses(select);
  const replaced = frame.columnsWin ? await variablesAmong(select, uses, accepts) : uses;
  const outcome = await describe(replaced);
  const columns = outcome?.shape?.sets[0]?.columns ?? [];
  if (columns.length > 0) return withVariableTypes(select, replaced, columns, typesIn(situation));
  const text = textOf(select.tokens);
  const statement = `\`${text.length > 60 ? `${text.slice(0, 60)}…` : text}\` in \`${frame.routine.name}\``;
  const why = outcome?.problems[0]?.message;
  throw new Doubt(
    why === undefined
      ? `the database gives no columns for ${statement}`
      : `the database refuses ${statement}: ${why}`,
  );
}

/** The columns of a statement from a routine's body. A string says why they cannot be known. */
export async function describeSelect(
  select: Select,
  situation: Situation,
): Promise<readonly ResultColumn[] | string> {
  try {
    return await columnsOf(select, situation);
  } catch (error) {
    if (error instanceof Doubt) return error.message;
    throw error;
  }
}
