import type { ParseResult } from "libpg-query";
import type { Dialect } from "../../syntax/dialect.js";
import { significant, tokenize } from "../../syntax/lexer.js";
import type { Expression, StatementNode } from "../tree.js";
import { parseSelect } from "./fallback/parse-select.js";
import { grammarOf } from "./grammar.js";
import { lowerStatement } from "./lower/statement.js";
import { attempt, required, visit } from "./nodes.js";
import { expandEscapes } from "./odbc-escapes.js";
import { restorerOf } from "./restore/restorer.js";
import { Translator } from "./translate/translator.js";

/** The rules recurse, so a deeper tree is refused. */
const deepest = 500;

let isWarm = false;

/** Loading the parser and its first run take as long as a thousand statements, so do that while a server works. */
export async function warmUpParser(): Promise<void> {
  if (isWarm) return;
  isWarm = true;
  const parser = await import("libpg-query");
  await parser.parse("SELECT a, count(*) FROM t JOIN u ON b = $1 WHERE c > 1 GROUP BY a ORDER BY a");
}

/**
 * Markers are `$1`… on every dialect. A view's definition gives its query. Text that cannot be read
 * faithfully gives undefined.
 *
 * PostgreSQL's own parser reads every dialect: the others are translated for it first, and what the
 * translation had to encode is restored while its result is lowered.
 */
export async function parseStatements(
  sqls: readonly string[],
  dialect: Dialect,
): Promise<(StatementNode | undefined)[]> {
  if (sqls.length === 0) return [];
  // Importing it starts to compile it in the background, while the statements are translated.
  const parser = await import("libpg-query");
  const grammar = grammarOf(dialect);
  const translator = grammar && new Translator(dialect, grammar);
  const lowering = { restore: grammar && restorerOf(grammar), windows: [] };
  const translations = sqls.map((given) => {
    const sql = given.includes("{") ? withoutEscapes(given, dialect) : given;
    return translator ? attempt(() => translator.translate(sql)) : { sql, names: undefined };
  });

  const trees: (StatementNode | undefined)[] = [];
  for (const [index, translation] of translations.entries()) {
    // A statement that overflowed the parser leaves it to be loaded anew.
    await parser.loadModule();
    const tree = attempt(() => {
      const { sql, names } = required(translation);
      const result = parser.parseSync(sql);
      const { stmts = [] } = names?.size ? withNames(result, names) : result;
      return lowerStatement(stmts.length === 1 ? stmts[0]?.stmt : undefined, lowering);
    });
    const given = sqls[index] ?? "";
    const read = tree ?? (grammar && (await parseSelect(given, dialect, grammar)));
    trees.push(read && attempt(() => (isSound(read, given, dialect) ? read : undefined)));
  }
  return trees;
}

function withoutEscapes(sql: string, dialect: Dialect): string {
  const tokens = tokenize(sql, dialect);
  const escaped = tokens.some(({ text }) => text === "{") && !tokens.some(({ executable }) => executable);
  return escaped ? expandEscapes(significant(tokens)) : sql;
}

function withNames(result: ParseResult, names: ReadonlyMap<string, string>): ParseResult {
  const revive = (_key: string, value: unknown): unknown =>
    (typeof value === "string" ? names.get(value) : undefined) ?? value;
  return JSON.parse(JSON.stringify(result), revive) as ParseResult;
}

/** Not too deep, and with every marker of the text. */
function isSound(tree: StatementNode, sql: string, dialect: Dialect): boolean {
  const markers = new Set<string>();
  let height = 0;
  visit(tree, (node, depth) => {
    const expression = node as Expression;
    if (expression.kind === "parameter") markers.add(`$${expression.index + 1}`);
    height = Math.max(height, depth);
  });
  if (height > deepest) return false;
  // Only text that looks like a missing marker is worth lexing.
  if ((sql.match(/\$\d+/g) ?? []).every((marker) => markers.has(marker))) return true;
  return tokenize(sql, dialect).every(
    ({ kind, text }) => kind !== "marker" || !/^\$/.test(text) || markers.has(text),
  );
}
