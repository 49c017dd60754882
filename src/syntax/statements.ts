import { readConditionComment } from "./condition-comment.js";
import type { Dialect } from "./dialect.js";
import { StatementBoundary } from "./statement-boundary.js";
import { isSignificant, type Token } from "./token.js";

/** A comment counts where the server runs it, or where it opens or closes a block. */
function belongsToStatement(token: Token): boolean {
  return isSignificant(token) || token.executable === true || readConditionComment(token) !== undefined;
}

/** Each statement's tokens, without the comments around it and without a semicolon that it does not need. */
export function splitStatements(tokens: readonly Token[], dialect: Dialect): Token[][] {
  // `/` and `GO` under the last statement are habits from a command-line client.
  const lastIndex = tokens.findLastIndex(isSignificant);
  const separator = dialect.blocks === "tsql" ? /^go$/i : /^\/$/;
  const separated =
    separator.test(tokens[lastIndex]?.text ?? "") && tokens[lastIndex - 1]?.text.endsWith("\n");

  const statements: Token[][] = [];
  let boundary = new StatementBoundary(dialect);
  let [first, last] = [-1, -1];
  const finish = (): void => {
    if (first !== -1) statements.push(tokens.slice(first, last + 1));
    [first, boundary] = [-1, new StatementBoundary(dialect)];
  };
  tokens.forEach((token, index) => {
    if (!belongsToStatement(token) || (separated && index === lastIndex)) return;
    const ends = isSignificant(token) && boundary.ends(token);
    if (!ends || boundary.needsSemicolon) {
      if (first === -1) first = index;
      last = index;
    }
    if (ends) finish();
  });
  finish();
  return statements;
}
