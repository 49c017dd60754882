import type { Dialect } from "../../syntax/dialect.js";
import { isKeyword, wordSet, type Token } from "../../syntax/lexer.js";
import { problem, spanOf, type Problem } from "../../syntax/problem.js";
import { spelling } from "../../syntax/sites.js";

const startsCondition = wordSet(
  "WHERE ON HAVING WHEN IF ELSIF ELSEIF WHILE UNTIL CHECK RETURN RETURNING VALUES CASE AND OR",
);
const startsAssignments = wordSet(
  "; SET UPDATE DECLARE BEGIN LOOP DO THEN ELSE EXEC EXECUTE PROCEDURE PROC FUNCTION",
);
const equalities = wordSet("= == <> !=");

interface Level {
  /** Here `=` compares; otherwise the first `=` of each item assigns. */
  compares: boolean;
  assigned: boolean;
  openCases: number;
}

/** The indexes of the `=` and `<>` that compare, among tokens without white space. */
export function findComparisons(tokens: readonly Token[], dialect: Dialect): number[] {
  const found: number[] = [];
  const outer: Level[] = [];
  let level: Level = { compares: false, assigned: false, openCases: 0 };
  tokens.forEach((token, at) => {
    const word = tokens[at - 1]?.text === "." ? "" : spelling(token);
    if (word === "(") {
      outer.push(level);
      level = {
        compares: level.compares || level.assigned || level.openCases > 0,
        assigned: false,
        openCases: 0,
      };
    } else if (word === ")") level = outer.pop() ?? level;
    else if (word === "CASE" && !isKeyword(tokens[at - 1], "END")) level.openCases++;
    else if (word === "END" && level.openCases > 0) level.openCases--;
    else if (word === ",") level.assigned = false;
    else if (word === ":=") level.assigned = true;
    else if (equalities.has(word)) {
      if (word !== "=" || level.compares || level.assigned) found.push(at);
      else level.assigned = true;
    } else if (word === "SELECT") {
      // In Transact-SQL, `SELECT x = NULL` names a column or sets a variable.
      level.compares = dialect.blocks !== "tsql";
      level.assigned = false;
    } else if (startsCondition.has(word)) level.compares ||= !level.assigned || !["AND", "OR"].includes(word);
    else if (startsAssignments.has(word)) Object.assign(level, { compares: false, assigned: false });
  });
  return found;
}

export function findNullComparisons(tokens: readonly Token[], dialect: Dialect): Problem[] {
  if (!tokens.some((token) => isKeyword(token, "NULL"))) return [];
  return findComparisons(tokens, dialect).flatMap((at) => {
    const inBrackets = tokens[at + 1]?.text === "(" && tokens[at + 3]?.text === ")";
    const [before, sign, after] = [tokens[at - 1], tokens[at] as Token, tokens[at + (inBrackets ? 2 : 1)]];
    const nullFirst = isKeyword(before, "NULL") && !isKeyword(tokens[at - 2], "IS", "NOT");
    if (!nullFirst && !isKeyword(after, "NULL")) return [];
    const test = sign.text.startsWith("=") ? "IS NULL" : "IS NOT NULL";
    const span = nullFirst ? spanOf(before as Token, sign) : spanOf(sign, tokens[at + (inBrackets ? 3 : 1)]);
    return problem("null-comparison", span, `\`${sign.text} NULL\` is never true`, `write \`${test}\``);
  });
}
