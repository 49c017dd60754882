import { expectsOperand } from "../../syntax/operand-position.js";
import { isKeyword, isName, keywordOf, wordSet, type Token } from "../../syntax/lexer.js";
import type { Tokens } from "./grammar/steps.js";
import { keyIn, variableNamed, type Scope, type Select, type Variable } from "./scope.js";
import { nesting } from "./tokens.js";

/** A name in a statement that may mean a variable. */
export interface Use {
  /** Its tokens are those from `start` up to `end`. */
  readonly start: number;
  readonly end: number;
  /** Undefined for one of MySQL's user variables, which have no declared type. */
  readonly variable: Variable | undefined;
  /** Of `record.field`. */
  readonly field: Token | undefined;
  /** It is a whole item of a select list, without an alias. */
  readonly isItem: boolean;
  /** Its type can decide that of a result column. */
  readonly shapesResult: boolean;
}

/** `names` holds no expression: a column list, a type or an index hint. */
type Clause = "values" | "select" | "tables" | "filter" | "sort" | "set" | "with" | "names";

interface Level {
  clause: Clause;
  /** The word before its bracket. */
  readonly callee: string;
  isQuery: boolean;
  /** The last word that began a clause. */
  opener?: string;
  /** The index after `DISTINCT ON (…)`. */
  firstItem?: number;
  /** It lies in a condition, so none of its types reach the result. */
  readonly filters: boolean;
}

const clauses: Readonly<Record<string, Clause>> = {
  SELECT: "select",
  RETURNING: "select",
  VALUES: "values",
  UNION: "values",
  EXCEPT: "values",
  INTERSECT: "values",
  JOIN: "tables",
  APPLY: "tables",
  INTO: "tables",
  WHERE: "filter",
  ON: "filter",
  HAVING: "filter",
  LIMIT: "filter",
  OFFSET: "filter",
  FETCH: "filter",
};
const beforeNames = wordSet("USING INDEX KEY COLUMNS CONFLICT PARTITION");
const takesUnit = wordSet("EXTRACT TIMESTAMPDIFF TIMESTAMPADD GET_FORMAT");
const beforeItem =
  wordSet(`SELECT DISTINCT DISTINCTROW ALL RETURNING STRAIGHT_JOIN HIGH_PRIORITY SQL_CALC_FOUND_ROWS
  SQL_NO_CACHE SQL_CACHE`);
const afterItem = wordSet("FROM UNION EXCEPT INTERSECT MINUS WHERE ORDER GROUP HAVING LIMIT FOR");
const beforeOperand = wordSet("PRIOR BINARY SEPARATOR");

function clauseAt(tokens: Tokens, at: number, level: Level): Clause | undefined {
  const [word, previous] = [keywordOf(tokens[at]), keywordOf(tokens[at - 1])];
  if (tokens[at - 1]?.text === "." || level.clause === "names") return undefined;
  if (word === "COLUMNS" && level.callee.endsWith("TABLE")) return "names";
  if (word === "WITH" && (at === 0 || tokens[at - 1]?.text === "(")) return "with";
  if (word === "SELECT" || (at === 0 && word !== "WITH")) level.isQuery = true;
  if (!level.isQuery && level.clause !== "tables" && level.clause !== "with") return undefined;
  if (word === "FROM") return previous === "DISTINCT" ? undefined : "tables";
  if (word === "ON" && previous === "DISTINCT") return undefined;
  if (word === "BY") return "sort";
  if (word === "UPDATE") return previous === "KEY" ? "set" : "tables";
  if (word === "SET") return level.clause === "tables" ? "set" : undefined;
  return clauses[word];
}

function startsTable(tokens: Tokens, at: number): boolean {
  const previous = tokens[at - 1];
  if (previous?.text === ".") return startsTable(tokens, at - 2);
  return (
    previous?.text === "," ||
    previous?.text === "(" ||
    isKeyword(previous, "FROM", "JOIN", "LATERAL", "APPLY")
  );
}

function innerLevel(tokens: Tokens, at: number, outer: Level): Level {
  const callee = keywordOf(tokens[at - 1]);
  const filters = outer.filters || outer.clause === "filter" || outer.clause === "sort";
  const holdsQuery = isKeyword(tokens[at + 1], "SELECT", "WITH", "VALUES");
  let clause: Clause = "values";
  if (holdsQuery) return { clause, callee, isQuery: true, filters };
  if (outer.clause === "names" || beforeNames.has(callee)) clause = "names";
  else if (outer.clause === "with" && callee !== "AS") clause = "names";
  else if (outer.clause === "tables") {
    if (startsTable(tokens, at)) clause = "tables";
    else if (!startsTable(tokens, at - 1)) clause = "names";
  }
  return { clause, callee, isQuery: outer.clause === "with", filters };
}

function startsItem(tokens: Tokens, at: number, level: Level): boolean {
  const previous = tokens[at - 1];
  return (
    level.clause === "select" &&
    (previous?.text === "," || beforeItem.has(keywordOf(previous)) || at === level.firstItem)
  );
}

function isOperand(tokens: Tokens, at: number, end: number, level: Level): boolean {
  const [previous, following] = [tokens[at - 1], tokens[end]];
  if (["names", "tables", "with"].includes(level.clause)) return false;
  if (previous?.text === "::" || isKeyword(previous, "AS", "IS", "USING")) return false;
  // A function, a table's qualifier, a named argument, or the type of a literal.
  if (["(", ".", "=>", ":="].includes(following?.text ?? "") || following?.kind === "string") return false;
  if (
    level.clause === "set" &&
    following?.text === "=" &&
    (previous?.text === "," || isKeyword(previous, "SET", "UPDATE"))
  )
    return false;
  if (takesUnit.has(level.callee) && previous?.text === "(") return false;
  if (level.callee === "CONVERT" && previous?.text === "," && following?.text === ")") return false;
  const word = keywordOf(previous);
  return (
    startsItem(tokens, at, level) ||
    beforeOperand.has(word) ||
    expectsOperand(previous, tokens[at - 2]) !== false
  );
}

function referenceAt(
  tokens: Tokens,
  at: number,
  scope: Scope,
): Pick<Use, "variable" | "field" | "end"> | undefined {
  const token = tokens[at];
  if (token === undefined || tokens[at - 1]?.text === ".") return undefined;
  if (token.kind === "variable" && scope.frame.dialect.name === "mysql") {
    return /^@[^@]/.test(token.text) ? { variable: undefined, field: undefined, end: at + 1 } : undefined;
  }
  if (!isName(token) && token.kind !== "variable" && token.kind !== "marker") return undefined;
  const part = (index: number): Token | undefined =>
    tokens[index - 1]?.text === "." && token.kind !== "variable" ? tokens[index] : undefined;
  const labelled = variableNamed(scope, part(at + 2), token);
  const variable = labelled ?? variableNamed(scope, token);
  const end = labelled === undefined ? at + 1 : at + 3;
  const field = part(end + 1);
  return variable && { variable, field, end: field === undefined ? end : end + 2 };
}

/** Calls `visit` for each token, with the level of brackets that it stands in. */
function walkLevels(tokens: Tokens, visit: (token: Token, at: number, level: Level) => void): void {
  const outer: Level[] = [];
  let level: Level = { clause: "values", callee: "", isQuery: true, filters: false };
  tokens.forEach((token, at) => {
    if (nesting(token) > 0) {
      outer.push(level);
      level = innerLevel(tokens, at, level);
    } else if (nesting(token) < 0) {
      const { callee } = level;
      level = outer.pop() ?? level;
      if (callee === "ON") level.firstItem = at + 1;
    } else if (token.text === "," && level.opener === "ON") level.clause = "tables";
    const clause = clauseAt(tokens, at, level);
    if (clause !== undefined) [level.clause, level.opener] = [clause, keywordOf(token)];
    visit(token, at, level);
  });
}

/** Every name of a variable that stands where a value can: never a qualified column, an alias or a function. */
export function variableUses({ tokens, scope }: Select): Use[] {
  const [tables, aliases] = [new Set<string>(), new Set<string>()];
  walkLevels(tokens, (token, at, { clause }) => {
    if (clause === "tables") tables.add(keyIn(scope, token));
    if (
      clause === "select" &&
      (isKeyword(tokens[at - 1], "AS") || expectsOperand(tokens[at - 1], tokens[at - 2]) === false) &&
      tokens[at - 1]?.text !== "."
    )
      aliases.add(keyIn(scope, token));
  });
  const uses: Use[] = [];
  walkLevels(tokens, (token, at, level) => {
    const reference = referenceAt(tokens, at, scope);
    if (reference === undefined || reference.variable?.cursor) return;
    const [previous, following] = [tokens[at - 1], tokens[reference.end]];
    if (isName(token)) {
      if (!isOperand(tokens, at, reference.end, level)) return;
      // A table hides a label or a record, and ORDER BY and GROUP BY look at the select list first.
      const sorts = level.clause === "sort" && (previous?.text === "," || isKeyword(previous, "BY"));
      const key = keyIn(scope, token);
      if (reference.end > at + 1 ? tables.has(key) : sorts && aliases.has(key)) return;
    }
    const isCast =
      following?.text === "::" ||
      (level.callee === "CAST" && previous?.text === "(" && isKeyword(following, "AS"));
    const endsItem =
      following === undefined || [",", ")"].includes(following.text) || afterItem.has(keywordOf(following));
    uses.push({
      ...reference,
      start: at,
      isItem: endsItem && startsItem(tokens, at, level),
      shapesResult: !isCast && !level.filters && level.clause !== "filter" && level.clause !== "sort",
    });
  });
  return uses;
}
