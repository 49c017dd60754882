import type { Span } from "../../diagnostics/source.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { isKeyword, isName, unquoteIdentifier, type Token } from "../../syntax/lexer.js";
import type { SqliteCatalog } from "./catalog.js";
import { folded } from "./names.js";

export interface Explained {
  readonly hint: string | undefined;
  /** Absent where the fault is in no one place, or is inside a view or trigger. */
  readonly span: Span | undefined;
}

const missingTable = /^no such table: (.+)$/;
const missingColumn = /^(?:no such column: "?|table .+ has no column named )(.+?)(?:" - should this .*)?$/;
const otherNames =
  /^(?:ambiguous column name|no such [\w ]+|duplicate column name): (.+)$|^cannot (?:\w+ )+column "?([^\s"]+)/;

function lastPart(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

function nameOf(token: Token | undefined): string | undefined {
  return token !== undefined && isName(token) ? folded(unquoteIdentifier(token)) : undefined;
}

/** SQLite gives no position for a table, or for a column that is written to. */
function findName(tokens: readonly Token[], name: string, isTable: boolean): Token | undefined {
  const wanted = folded(lastPart(name));
  const places = tokens.flatMap((token, at) => (nameOf(token) === wanted ? [at] : []));
  const followsKeyword = (at: number): boolean => isKeyword(tokens[at - 1], "FROM", "JOIN", "INTO", "UPDATE");
  const at =
    places.find((place) => isTable === followsKeyword(place) && tokens[place + 1]?.text !== ".") ?? places[0];
  return at === undefined ? undefined : tokens[at];
}

async function hintFor(
  message: string,
  tokens: readonly Token[],
  place: Token | undefined,
  catalog: SqliteCatalog,
): Promise<string | undefined> {
  const table = missingTable.exec(message)?.[1];
  const column = missingColumn.exec(message)?.[1];
  if ((table ?? column) !== undefined && place === undefined)
    return "a view, trigger or foreign key that the statement uses names it";
  if (table !== undefined) {
    const objects = [...(await catalog.objects()).values()].flat();
    return didYouMean(
      lastPart(table),
      objects.map(({ name }) => name),
    );
  }
  if (column !== undefined) {
    // Any name in the statement may be a table's.
    const relations = await catalog.relations(
      tokens.flatMap((token) => nameOf(token) ?? []).map((name) => [name]),
    );
    const names = relations
      .flatMap((relation) => relation?.columns.filter(({ hidden }) => !hidden) ?? [])
      .map(({ name }) => name);
    const exists = names.some((name) => folded(name) === folded(lastPart(column)));
    return exists ? undefined : didYouMean(lastPart(column), names);
  }
  if (!message.endsWith("syntax error")) return undefined;
  if (isKeyword(place, "CALL")) return "SQLite has no stored procedures";
  if (isKeyword(tokens[0], "UPDATE", "DELETE") && isKeyword(place, "LIMIT", "ORDER"))
    return "not every build of SQLite takes this; write `WHERE rowid IN (SELECT rowid FROM … LIMIT …)`";
  return undefined;
}

/** Finds the place of SQLite's error, and a way out. `offset` is into the text that `tokens` come from. */
export async function explainError(
  message: string,
  offset: number | undefined,
  tokens: readonly Token[],
  catalog: SqliteCatalog,
): Promise<Explained> {
  const table = missingTable.exec(message)?.[1];
  const name = table ?? missingColumn.exec(message)?.[1] ?? otherNames.exec(message)?.slice(1).find(Boolean);
  const atOffset = offset === undefined ? undefined : tokens.find(({ end }) => end > offset);
  const place =
    atOffset ??
    (name === undefined ? undefined : findName(tokens, name, table !== undefined)) ??
    (message === "incomplete input" ? tokens.at(-1) : undefined);
  let last = place === undefined ? -1 : tokens.indexOf(place);
  while (last >= 0 && tokens[last + 1]?.text === "." && isName(tokens[last + 2])) last += 2;
  return {
    hint: await hintFor(message, tokens, place, catalog),
    span: place && { start: place.start, end: (tokens[last] ?? place).end },
  };
}
