import { isKeyword, isName, keywordOf, unquoteIdentifier, type Token } from "../../syntax/lexer.js";
import { findOutside } from "../routines/tokens.js";
import type { StatementKind } from "../statement.js";

const kinds = new Map<string, StatementKind>([
  ["SELECT", "select"],
  ["VALUES", "select"],
  ["INSERT", "insert"],
  ["REPLACE", "insert"],
  ["UPDATE", "update"],
  ["DELETE", "delete"],
]);

export function statementKind(tokens: readonly Token[]): StatementKind {
  // The main statement follows the bracket that closes the last common table.
  const isVerb = (token: Token, at: number): boolean =>
    tokens[at - 1]?.text === ")" && kinds.has(keywordOf(token));
  const verb = isKeyword(tokens[0], "WITH") ? findOutside(tokens, isVerb) : 0;
  return kinds.get(keywordOf(tokens[verb])) ?? "other";
}

/** The path of the table that an INSERT writes to. */
export function insertTarget(tokens: readonly Token[]): string[] {
  const into = tokens.findIndex((token) => isKeyword(token, "INTO"));
  const written = tokens.slice(into + 1, into + (tokens[into + 2]?.text === "." ? 4 : 2));
  return written.filter((token) => isName(token) || token.kind === "string").map(unquoteIdentifier);
}
