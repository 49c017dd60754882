import type { Dialect } from "../../../syntax/dialect.js";
import type { Select } from "../../tree.js";
import type { Grammar } from "../grammar.js";
import { attempt, Unreadable } from "../nodes.js";
import { readPieces, type Piece } from "../translate/piece.js";
import { lowerSelect } from "./lower-select.js";

const grammars = {
  mariadb: () => import("node-sql-parser/build/mariadb.js"),
  transactsql: () => import("node-sql-parser/build/transactsql.js"),
};

/** Quotes and escapes differ by dialect, so the parser sees a numbered stand-in for each name and string. */
function spell(pieces: readonly Piece[], standIns: Map<string, string>): string {
  const standIn = (text: string): string => {
    const name = `sqlwright_${standIns.size}`;
    standIns.set(name, text);
    return name;
  };
  const spelled = pieces.map(({ kind, text, pieces: inner }) => {
    if (kind === "binary" || (kind === "word" && /^sqlwright_/i.test(text))) throw new Unreadable();
    if (kind === "group") return `(${spell(inner, standIns)})`;
    if (kind === "marker") return `:p${text.slice(1)}`;
    if (kind === "string") return `'${standIn(text)}'`;
    return kind === "quoted" ? standIn(text) : text;
  });
  return spelled.join(" ");
}

/** These grammars backtrack: their time grows steeply with the depth of brackets. */
function isShallow(pieces: readonly Piece[], depth = 4): boolean {
  return pieces.every((piece) => piece.kind !== "group" || (depth > 0 && isShallow(piece.pieces, depth - 1)));
}

/**
 * A second try, by node-sql-parser, at a plain SELECT with clauses that PostgreSQL has nothing like:
 * `INTO` variables, `FOR SYSTEM_TIME` and four-part names.
 */
export async function parseSelect(
  sql: string,
  dialect: Dialect,
  grammar: Grammar,
): Promise<Select | undefined> {
  const standIns = new Map<string, string>();
  const text = attempt(() => {
    const pieces = readPieces(sql, dialect);
    return pieces[0]?.key === "SELECT" && isShallow(pieces) ? spell(pieces, standIns) : undefined;
  });
  if (text === undefined) return undefined;
  for (const [database, load] of Object.entries(grammars)) {
    const { Parser } = (await load()).default;
    const select = attempt(() => lowerSelect(new Parser().astify(text, { database }), { grammar, standIns }));
    if (select !== undefined) return select;
  }
  return undefined;
}
