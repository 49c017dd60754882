import type { Span } from "../../diagnostics/source.js";
import { isKeyword, isName, keywordOf, unquoteIdentifier, wordSet, type Token } from "../../syntax/lexer.js";
import { findOutside } from "../routines/tokens.js";
import type { StatementKind } from "../statement.js";
import type { TableName } from "./relations.js";

const kinds = new Map<string, StatementKind>([
  ["SELECT", "select"],
  ["VALUES", "select"],
  ["TABLE", "select"],
  ["INSERT", "insert"],
  ["REPLACE", "insert"],
  ["UPDATE", "update"],
  ["DELETE", "delete"],
]);

const beforeTarget = wordSet(
  "INSERT REPLACE DELETE LOW_PRIORITY HIGH_PRIORITY DELAYED QUICK IGNORE INTO FROM",
);
const afterTarget = wordSet("WHERE PARTITION ORDER LIMIT RETURNING FOR USING");

/** The index of the word that says what the statement does, after any WITH or `SET STATEMENT … FOR`. */
function verbAt(tokens: readonly Token[]): number {
  const isPrefixed = isKeyword(tokens[0], "WITH") || isKeyword(tokens[1], "STATEMENT");
  return isPrefixed ? findOutside(tokens, (token) => kinds.has(keywordOf(token))) : 0;
}

export function statementKind(tokens: readonly Token[]): StatementKind {
  const verb = tokens[verbAt(tokens)];
  // The main query is in brackets.
  if (verb === undefined || verb.text === "(") return "select";
  return kinds.get(keywordOf(verb)) ?? "other";
}

/** The table of an INSERT or a DELETE; the span takes in its alias. */
export function targetOf(tokens: readonly Token[]): (TableName & Span) | undefined {
  let at = verbAt(tokens);
  while (beforeTarget.has(keywordOf(tokens[at]))) at++;
  const first = tokens[at];
  if (tokens[at + 1]?.text === ".") at += 2;
  const name = tokens[at];
  if (first === undefined || name === undefined) return undefined;
  if (
    statementKind(tokens) === "delete" &&
    isName(tokens[at + 1]) &&
    !afterTarget.has(keywordOf(tokens[at + 1]))
  ) {
    at += isKeyword(tokens[at + 1], "AS") ? 2 : 1;
  }
  return {
    schema: first === name ? "" : unquoteIdentifier(first),
    name: unquoteIdentifier(name),
    start: first.start,
    end: tokens[at]?.end ?? name.end,
  };
}

/** A SELECT with the columns of the statement's RETURNING, which MariaDB checks but does not describe. */
export function returningSelect(sql: string, tokens: readonly Token[]): string | undefined {
  const at = findOutside(
    tokens,
    (token, index) => isKeyword(token, "RETURNING") && tokens[index - 1]?.text !== ".",
  );
  const list = tokens[at + 1];
  const target = targetOf(tokens);
  if (at === -1 || list === undefined || target === undefined) return undefined;
  return `SELECT ${sql.slice(list.start, tokens.at(-1)?.end)} FROM ${sql.slice(target.start, target.end)}`;
}
