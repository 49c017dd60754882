import type { Span } from "../../diagnostics/source.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { isName, keywordOf, unquoteIdentifier, type Token } from "../../syntax/lexer.js";
import type { MysqlCatalog } from "./catalog.js";
import type { ServerError } from "./session.js";

const errors = {
  ambiguous: 1052,
  column: 1054,
  syntax: 1064,
  table: 1146,
  routine: 1305,
  cannotPrepare: 1295,
};

const syntaxMessage = /^(.*?)(?:; check the manual .*? to use)? near '(.*)' at line (\d+)$/s;

/** The server's messages have a `?` in place of each character past U+FFFF. */
function patternOf(quoted: string): RegExp {
  return new RegExp(quoted.replace(/[\\^$.*+()[\]{}|/]/g, "\\$&").replaceAll("?", "[^]"), "u");
}

/** A syntax error quotes up to 80 characters from its place on, the last perhaps cut in two, and gives the line. */
function syntaxPlace(sql: string, tokens: readonly Token[], near: string, line: number): number | undefined {
  if (near === "") return tokens.at(-1)?.start;
  const isCut = near.endsWith("...") || Buffer.byteLength(near) >= 77;
  const whole = isCut ? near.replace(/\.\.\.$|[^ -~]{1,3}$/u, "") : near;
  const pattern = new RegExp(`${patternOf(whole).source}${isCut ? "" : "\\s*$"}`, "uy");
  const fitting = tokens.filter(({ start }) => {
    pattern.lastIndex = start;
    return pattern.test(sql);
  });
  const lineStart = sql.split("\n", line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  return (fitting.find(({ start }) => start >= lineStart) ?? fitting[0])?.start;
}

/** Every name in the text, with the names that qualify it. */
function namePaths(tokens: readonly Token[]): (Span & { readonly path: string[]; readonly at: number })[] {
  const paths: (Span & { path: string[]; at: number })[] = [];
  tokens.forEach((token, at) => {
    if (!isName(token)) return;
    const before = tokens[at - 1]?.text === "." ? paths.pop() : undefined;
    const path = [...(before?.path ?? []), unquoteIdentifier(token)];
    paths.push({ path, at: before?.at ?? at, start: before?.start ?? token.start, end: token.end });
  });
  return paths;
}

/** Other errors only name their subject, and often its clause. */
function subjectOf(error: ServerError, tokens: readonly Token[]): (Span & { path: string[] }) | undefined {
  const named =
    /^(?:FUNCTION|PROCEDURE) (\S+)/.exec(error.message) ?? /['`]([^']+?)['`](?![`.])/.exec(error.message);
  const wanted = named?.[1]?.toLowerCase();
  if (wanted === undefined) return undefined;
  const isColumn = error.errno === errors.column || error.errno === errors.ambiguous;
  const found = namePaths(tokens).filter(({ path }) => {
    const written = path.join(".").toLowerCase();
    return written === wanted || (!isColumn && wanted.endsWith(`.${written}`));
  });
  const clause = / in '?(\w+)/.exec(error.message)?.[1]?.toUpperCase();
  const from = tokens.findIndex((token) => keywordOf(token) === clause);
  const uses = found.filter(({ at }) => keywordOf(tokens[at - 1]) !== "AS");
  return uses.find(({ at }) => at >= from) ?? uses[0] ?? found[0];
}

export interface Located {
  readonly message: string;
  /** In `sql`; undefined where the server's words give no place. */
  readonly span: Span | undefined;
}

/** `tokens` are those of `sql`, the text that the server was sent. */
export function locateError(
  error: ServerError,
  sql: string,
  tokens: readonly Token[],
  database: string,
): Located {
  // The database's name differs between developers, and a temporary one's between runs.
  const message = database === "" ? error.message : error.message.replaceAll(`${database}.`, "");
  const [, cause = "", near, line] = syntaxMessage.exec(message) ?? [];
  if (near === undefined) return { message, span: subjectOf(error, tokens) };
  const start = syntaxPlace(sql, tokens, near, Number(line));
  const token = tokens.find((candidate) => candidate.start === start);
  const place = near === "" ? "at the end of the statement" : `near \`${token?.text ?? near}\``;
  return {
    message: `${cause.replace("You have an error in your SQL syntax", "syntax error")} ${place}`,
    span: token,
  };
}

async function columnAdvice(
  catalog: MysqlCatalog,
  name: string,
  tokens: readonly Token[],
): Promise<string | undefined> {
  // Any name in the statement may be a table's.
  const relations = await catalog.relations(namePaths(tokens).map(({ path }) => path));
  const columns = relations.flatMap((relation) => relation?.columns.map((column) => column.name) ?? []);
  const exists = columns.some((column) => column.toLowerCase() === name.toLowerCase());
  return exists ? undefined : didYouMean(name, columns);
}

export async function adviceFor(
  error: ServerError,
  tokens: readonly Token[],
  catalog: MysqlCatalog,
): Promise<string | undefined> {
  const path = subjectOf(error, tokens)?.path ?? [];
  const [name = "", schema = ""] = path.toReversed();
  switch (error.errno) {
    case errors.column:
      return columnAdvice(catalog, name, tokens);
    case errors.table:
      return didYouMean(name, await catalog.names("table", schema));
    case errors.routine:
      return didYouMean(name, await catalog.names("routine", schema));
    case errors.ambiguous:
      return "write its table's name or alias before it";
    case errors.cannotPrepare:
      return "run it with the driver's own `query`";
    default:
      return error.message === "No database selected" ? "end the URL with the database's name" : undefined;
  }
}
