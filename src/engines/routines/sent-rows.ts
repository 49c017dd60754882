import type { Dialect } from "../../syntax/dialect.js";
import { isKeyword, keywordOf, wordSet } from "../../syntax/lexer.js";
import type { Tokens } from "./grammar/steps.js";
import { findOutside } from "./tokens.js";

const reports = wordSet("SHOW EXPLAIN DESCRIBE DESC ANALYZE CHECK CHECKSUM OPTIMIZE REPAIR HELP");
const changes = ["INSERT", "UPDATE", "DELETE", "REPLACE", "MERGE"];

/** The statement's first word; after WITH, that of its main part. */
function verbOf(tokens: Tokens): { readonly verb: string; readonly at: number } {
  if (!isKeyword(tokens[0], "WITH"))
    return { verb: tokens[0]?.text === "(" ? "SELECT" : keywordOf(tokens[0]), at: 0 };
  const at = findOutside(tokens, (token) => isKeyword(token, "SELECT", ...changes));
  return { verb: keywordOf(tokens[at]) || "SELECT", at };
}

/** Whether a statement of a routine sends its rows to the client, on an engine where statements do. */
export function sendsRows(tokens: Tokens, dialect: Dialect): boolean {
  const { verb, at } = verbOf(tokens);
  const isWord = (index: number, word: string): boolean =>
    isKeyword(tokens[index], word) && tokens[index - 1]?.text !== ".";
  const isTransact = dialect.blocks === "tsql";
  if (changes.includes(verb)) {
    const word = isTransact ? "OUTPUT" : "RETURNING";
    const clause = tokens.findLastIndex(
      (_, index) => isWord(index, word) && findOutside(tokens, (_, other) => other === index) !== -1,
    );
    // After `INSERT … EXEC`, OUTPUT marks an argument.
    if (clause === -1 || tokens.some((token) => isKeyword(token, "EXEC", "EXECUTE"))) return false;
    return findOutside(tokens, (_, index) => isWord(index, "INTO"), clause) === -1;
  }
  if (!["SELECT", "VALUES", "TABLE"].includes(verb)) return dialect.name === "mysql" && reports.has(verb);
  if (tokens.some((_, index) => isWord(index, "INTO"))) return false;
  if (!isTransact) return true;
  const from = findOutside(tokens, (token) => isKeyword(token, "FROM", "WHERE"), at);
  const assigns = (index: number): boolean =>
    tokens[index]?.kind === "variable" &&
    !isKeyword(tokens[index - 1], "WHEN", "AND", "OR", "NOT") &&
    /^[-+*/%&|^]?=$/.test(
      tokens
        .slice(index + 1, tokens[index + 2]?.text === "=" ? index + 3 : index + 2)
        .map(({ text }) => text)
        .join(""),
    );
  const firstCase = findOutside(tokens, (token) => isKeyword(token, "CASE"), at);
  const assignment = findOutside(tokens, (_, index) => assigns(index), at);
  return assignment === -1 || [from, firstCase].some((limit) => limit !== -1 && limit < assignment);
}
