import { nearest } from "../../diagnostics/suggest.js";
import { isKeyword, isName, unquoteIdentifier, wordSet, type Token } from "../../syntax/lexer.js";
import type { Problem } from "../statement.js";
import type { Connection, StandInKind } from "./connection.js";
import { folded } from "./names.js";

/** The drivers have these, and the embedded SQLite does not. */
const inDrivers = wordSet(`fts3 fts4 fts4aux fts3tokenize geopoly matchinfo offsets optimize soundex median
  percentile percentile_cont percentile_disc json_array_insert jsonb_array_insert load_extension`);

/** What SQLite writes in place of other engines' functions. */
const spellings = new Map([
  ["now", "CURRENT_TIMESTAMP"],
  ["getdate", "CURRENT_TIMESTAMP"],
  ["curdate", "CURRENT_DATE"],
  ["nvl", "ifnull"],
  ["greatest", "max"],
  ["least", "min"],
  ["char_length", "length"],
  ["json_agg", "json_group_array"],
  ["array_agg", "json_group_array"],
  ["json_build_object", "json_object"],
  ["last_insert_id", "last_insert_rowid"],
]);

const lists: Readonly<Record<StandInKind, string>> = {
  function: "SELECT DISTINCT name FROM pragma_function_list",
  collation: "VALUES ('binary'), ('nocase'), ('rtrim')",
  module: "PRAGMA module_list",
};

const wording: Readonly<Record<StandInKind, string>> = {
  function: "function",
  collation: "collation sequence",
  module: "module",
};

function kindAt(tokens: readonly Token[], at: number): StandInKind | undefined {
  const previous = tokens[at - 1];
  if (isKeyword(previous, "COLLATE")) return "collation";
  if (isKeyword(previous, "USING")) return "module";
  if (isKeyword(previous, "INTO", "TABLE", "EXISTS", "REFERENCES", "VIEW", "WITH")) return undefined;
  return tokens[at + 1]?.text === "(" || isKeyword(tokens[at], "REGEXP") ? "function" : undefined;
}

function problemWith(token: Token, kind: StandInKind, connection: Connection): Problem {
  const name = unquoteIdentifier(token);
  const builtIn = connection.values(lists[kind]).filter((other) => !connection.standIns[kind].has(other));
  const meant = token.kind === "word" ? (spellings.get(folded(name)) ?? nearest(name, builtIn)) : undefined;
  const span = { start: token.start, end: token.end };
  if (meant !== undefined) {
    const hint = `did you mean \`${meant}\`? If the application registers \`${name}\`, write it in quotes: \`"${name}"\``;
    return { code: "sql-error", message: `no such ${wording[kind]}: ${name}`, hint, span };
  }
  return {
    code: "application-defined",
    message: `no such ${wording[kind]}: ${name}`,
    hint: "if the application registers it, add `-- @allow application-defined` and a reason under the header",
    span,
  };
}

/** Reports each name for which a stand-in was needed. One that looks like a slip cannot be allowed. */
export function registeredNameProblems(tokens: readonly Token[], connection: Connection): Problem[] {
  if (Object.values(connection.standIns).every(({ size }) => size === 0)) return [];
  return tokens.flatMap((token, at) => {
    const kind = isName(token) ? kindAt(tokens, at) : undefined;
    const name = folded(unquoteIdentifier(token));
    if (kind === undefined || !connection.standIns[kind].has(name)) return [];
    return inDrivers.has(name) || name.startsWith("geopoly_") ? [] : [problemWith(token, kind, connection)];
  });
}
