import { isKeyword, keywordOf, type Token } from "../../syntax/lexer.js";
import type { StatementKind } from "../statement.js";
import { nesting } from "./tokens.js";

const kinds = new Map<string, StatementKind>([
  ["SELECT", "select"],
  ["VALUES", "select"],
  ["TABLE", "select"],
  ["INSERT", "insert"],
  ["UPDATE", "update"],
  ["DELETE", "delete"],
  ["MERGE", "other"],
  ["CALL", "call"],
]);

export function statementKind(tokens: readonly Token[]): StatementKind {
  const [first] = tokens;
  if (first?.text === "(") return "select";
  if (!isKeyword(first, "WITH")) return kinds.get(keywordOf(first)) ?? "other";
  let depth = 0;
  for (const [at, token] of tokens.entries()) {
    depth += nesting(token);
    const previous = tokens[at - 1];
    const namesTable = previous?.text === "," || isKeyword(previous, "WITH", "RECURSIVE", "FOR");
    const kind = depth === 0 && !namesTable ? kinds.get(keywordOf(token)) : undefined;
    if (kind !== undefined) return kind;
  }
  // The main query is in brackets.
  return "select";
}
