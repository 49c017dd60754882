import type { Dialect } from "../../syntax/dialect.js";
import type { Token } from "../../syntax/lexer.js";
import type { Marker, RequestParameter, StatementRequest } from "../statement.js";
import type { Typed } from "./variable-types.js";

/** A variable, where it stands in a statement. */
export interface StandIn {
  /** The same for each use of one variable. */
  readonly id: string;
  readonly name: string;
  readonly typed: Typed | undefined;
}

export type Piece = string | StandIn;

export function quoteName(name: string, dialect: Dialect): string {
  if (dialect.backtickNames) return `\`${name.replaceAll("`", "``")}\``;
  return dialect.bracketNames ? `[${name.replaceAll("]", "]]")}]` : `"${name.replaceAll('"', '""')}"`;
}

/** The white space that a token needs before it. */
export function gap(previous: Token | undefined, token: Token): string {
  return previous === undefined || previous.end === token.start ? "" : " ";
}

export function commaSeparated(items: readonly (readonly Piece[])[]): Piece[] {
  return items.flatMap((item, at) => (at === 0 ? item : [", ", ...item]));
}

/** Each variable becomes one nullable parameter. */
export function requestOf(pieces: readonly Piece[]): StatementRequest {
  const indexes = new Map<string, number>();
  const parameters: RequestParameter[] = [];
  const markers: Marker[] = [];
  let sql = "";
  for (const piece of pieces) {
    if (typeof piece === "string") {
      sql += piece;
      continue;
    }
    const { id, name, typed: declared } = piece;
    const parameter =
      indexes.get(id) ??
      parameters.push({ name, declared, direction: undefined, nullable: true, list: false }) - 1;
    indexes.set(id, parameter);
    if (/[\p{L}\p{N}_$#]$/u.test(sql.slice(-2))) sql += " ";
    const start = sql.length;
    sql += `$${parameter + 1}`;
    markers.push({ parameter, start, end: sql.length });
  }
  return { sql, markers, parameters, declaredSets: [], isCall: false };
}
