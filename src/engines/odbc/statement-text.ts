import { isKeyword, keywordOf, type Token } from "../../syntax/lexer.js";
import { findOutside } from "../routines/tokens.js";
import type { StatementKind } from "../statement.js";

const kinds: Readonly<Record<string, StatementKind>> = {
  SELECT: "select",
  VALUES: "select",
  INSERT: "insert",
  UPDATE: "update",
  DELETE: "delete",
  MERGE: "other",
};

/** The index of the word that says what the statement does, after any WITH clause. */
export function verbIndex(tokens: readonly Token[]): number {
  return isKeyword(tokens[0], "WITH") ? findOutside(tokens, (token) => keywordOf(token) in kinds) : 0;
}

export function kindOf(tokens: readonly Token[]): StatementKind {
  const verb = tokens[verbIndex(tokens)];
  return verb === undefined || verb.text === "(" ? "select" : (kinds[keywordOf(verb)] ?? "other");
}

export function changesRows(tokens: readonly Token[]): boolean {
  return isKeyword(tokens[verbIndex(tokens)], "INSERT", "UPDATE", "DELETE", "MERGE");
}

/** The index of the name of the table that an INSERT, UPDATE, DELETE or MERGE writes to. */
export function targetIndex(tokens: readonly Token[]): number {
  const at = verbIndex(tokens) + 1;
  return isKeyword(tokens[at], "INTO", "FROM") ? at + 1 : at;
}
