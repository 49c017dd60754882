import { didYouMean } from "../../../diagnostics/suggest.js";
import { isKeyword, isName, unquoteIdentifier, type Token } from "../../../syntax/lexer.js";
import { rewriteMarkers } from "../../rewrite-markers.js";
import {
  catalogName,
  closing,
  findOutside,
  nesting,
  routineNameAt,
  splitList,
} from "../../routines/tokens.js";
import type { Problem, StatementRequest } from "../../statement.js";
import { refused, rowsOf, type Refusal } from "../connection.js";
import { culpritOf, serverProblem } from "../server-problem.js";
import { changesRows, targetIndex } from "../statement-text.js";
import type { Inquiry } from "./inquiry.js";
import { sameName } from "./site.js";

interface TableUse {
  readonly token: Token;
  readonly path: readonly string[];
  readonly next: number;
}

/** Besides ODBC's own states: Db2's undefined name, and Db2's and PostgreSQL's undefined column. */
const missingTable = /^(?:42S02|S0002|42704|42P01)$/;
const missingColumn = /^(?:42S22|S0022|42703)$/;

function tableAt({ site }: Inquiry, tokens: readonly Token[], at: number): TableUse[] {
  const [token, found] = [tokens[at], routineNameAt(tokens, at, site.dialect)];
  if (token === undefined || found === undefined) return [];
  const { catalog, schema, name, next } = found;
  return [{ token, next, path: catalog ? [catalog, schema, name] : schema ? [schema, name] : [name] }];
}

/** The indexes of the names after FROM and JOIN, but not in `TRIM(a FROM b)` or `IS DISTINCT FROM`. */
function sourceIndexes(tokens: readonly Token[]): number[] {
  const isQuery = [true];
  return tokens.flatMap((token, at) => {
    if (nesting(token) > 0) isQuery.push(isKeyword(tokens[at + 1], "SELECT", "WITH"));
    else if (nesting(token) < 0) isQuery.pop();
    const isFrom =
      isKeyword(token, "FROM") && isQuery.at(-1) === true && !isKeyword(tokens[at - 1], "DISTINCT");
    return isFrom || isKeyword(token, "JOIN") ? [at + 1] : [];
  });
}

/** Whether the statement itself defines the name, as a common table expression. */
function isDefined(tokens: readonly Token[], { path: [name = "", other] }: TableUse): boolean {
  const afterColumns = (at: number): number => (tokens[at]?.text === "(" ? closing(tokens, at) + 1 : at);
  return (
    other === undefined &&
    tokens.some((token, at) => {
      if (!isName(token) || !sameName(unquoteIdentifier(token), name)) return false;
      const next = afterColumns(at + 1);
      return (
        isKeyword(tokens[at - 1], "WITH", "RECURSIVE") ||
        (isKeyword(tokens[next], "AS") && tokens[next + 1]?.text === "(")
      );
    })
  );
}

function tableUses(inquiry: Inquiry, tokens: readonly Token[]): TableUse[] {
  return [...(changesRows(tokens) ? [targetIndex(tokens)] : []), ...sourceIndexes(tokens)]
    .flatMap((at) => tableAt(inquiry, tokens, at))
    .filter((use) => !isDefined(tokens, use));
}

async function tableNames({ site }: Inquiry, path: readonly string[]): Promise<string[]> {
  const { connection, profile } = site;
  const [schema = null] = path.length > 1 ? path.slice(-2) : await site.path("table");
  const reply = await connection.catalog(
    "SQLTables",
    profile.dottedNames ? connection.info.database : null,
    schema,
    "%",
  );
  return rowsOf(reply).flatMap((row) => row[2] ?? []);
}

/** The server's refusal at the user's own text, with the name that was probably meant. */
export async function explain(
  inquiry: Inquiry,
  refusal: Refusal,
  request: StatementRequest,
  tokens: readonly Token[],
): Promise<Problem> {
  const problem = serverProblem(refusal, request.sql, tokens);
  const isTable = missingTable.test(refusal.sqlState);
  if (!isTable && !missingColumn.test(refusal.sqlState)) return problem;
  const uses = tableUses(inquiry, tokens);
  const relations = await Promise.all(uses.map(({ path }) => inquiry.catalog.relation(...path)));
  const culprit = culpritOf(refusal.message).at(-1);
  if (!isTable) {
    const names = relations.flatMap((relation) => relation?.columns.map(({ name }) => name) ?? []);
    const isMisspelt = culprit !== undefined && !names.some((name) => sameName(name, culprit));
    return { ...problem, hint: isMisspelt ? didYouMean(culprit, names) : undefined };
  }
  // Oracle does not say which table it means.
  const use = uses.find(
    ({ path }, at) => !relations[at] && (culprit === undefined || sameName(path.at(-1), culprit)),
  );
  if (use === undefined) return problem;
  const { start } = use.token;
  return {
    ...problem,
    span: { start, end: start },
    hint: didYouMean(use.path.at(-1) ?? "", await tableNames(inquiry, use.path)),
  };
}

/** The columns that an INSERT lists, or that an UPDATE of one table sets. */
function writtenColumns(tokens: readonly Token[], next: number): Token[] {
  const set = tokens.slice(next, next + 3).findIndex((token) => isKeyword(token, "SET"));
  if (set !== -1) {
    const end = findOutside(tokens, (token) => isKeyword(token, "WHERE", "FROM", "RETURNING"), next);
    return splitList(tokens.slice(next + set + 1, end === -1 ? undefined : end)).flatMap(
      (group) => group[group.slice(0, 4).findIndex(({ text }) => text === "=") - 1] ?? [],
    );
  }
  if (tokens[next]?.text !== "(") return [];
  return splitList(tokens.slice(next + 1, closing(tokens, next))).flatMap((group) =>
    group.length === 1 ? group : [],
  );
}

/** Finds what a driver that did not send the statement has let through: a missing table, or a missing column of it. */
async function checkTable(
  inquiry: Inquiry,
  tokens: readonly Token[],
  use: TableUse,
): Promise<Problem | undefined> {
  const { site, catalog } = inquiry;
  const [name = "", schema = "", database] = use.path.toReversed();
  const relation = await catalog.relation(...use.path);
  if (relation === undefined) {
    if ((await site.lookUp("SQLTables", database, schema, name)).length > 0) return undefined;
    const hint = didYouMean(name, await tableNames(inquiry, use.path));
    return {
      code: "sql-error",
      message: `there is no table \`${use.path.join(".")}\``,
      hint,
      span: use.token,
    };
  }
  const names = relation.columns.map((column) => column.name);
  const missing = writtenColumns(tokens, use.next).find(
    (token) => isName(token) && !names.some((one) => sameName(one, catalogName(token, site.dialect))),
  );
  return (
    missing && {
      code: "sql-error",
      message: `\`${relation.name}\` has no column \`${missing.text}\``,
      hint: didYouMean(missing.text, names),
      span: missing,
    }
  );
}

async function checkTables(inquiry: Inquiry, tokens: readonly Token[]): Promise<Problem | undefined> {
  const target = changesRows(tokens) ? tokens[targetIndex(tokens)] : undefined;
  // Brackets follow a table function, and the second word of `FINAL TABLE (…)`.
  const isTable = ({ token, next }: TableUse): boolean =>
    token === target ||
    (tokens[next]?.text !== "(" && !isKeyword(tokens[next], "TABLE") && !isKeyword(token, "LATERAL", "ONLY"));
  const uses = tableUses(inquiry, tokens).filter(isTable);
  return (await Promise.all(uses.map((use) => checkTable(inquiry, tokens, use)))).find(Boolean);
}

const defersChanges = new WeakMap<Inquiry, Promise<boolean>>();
export const absentTable = "sqlwright_absent_table";

/** What is wrong with a statement that the driver accepted and gave no columns for. */
export async function validate(
  inquiry: Inquiry,
  request: StatementRequest,
  tokens: readonly Token[],
  isSelect: boolean,
): Promise<Problem | undefined> {
  const { connection, profile } = inquiry.site;
  if (isSelect) return checkTables(inquiry, tokens);
  if (!changesRows(tokens)) return undefined;
  if (profile.check !== undefined) {
    const { sql: checker, marker } = profile.check;
    const { sql } = rewriteMarkers(request, (_, position) =>
      marker === undefined ? "?" : `${marker}${position + 1}`,
    );
    const reply = await connection.run(checker, sql);
    // Any other failure may be the checker's own.
    const isFault =
      refused(reply) && /^(?:42S|S00)|^42000.*(?:syntax|ORA-009)/i.test(`${reply.sqlState} ${reply.message}`);
    if (!refused(reply)) return undefined;
    if (isFault) return explain(inquiry, reply, request, tokens);
  }
  const defers =
    defersChanges.get(inquiry) ??
    inquiry.site.prepare(`DELETE FROM ${absentTable}`, true).then((reply) => !refused(reply));
  defersChanges.set(inquiry, defers);
  return (await defers) ? checkTables(inquiry, tokens) : undefined;
}
