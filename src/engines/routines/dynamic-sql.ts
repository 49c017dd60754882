import { isKeyword, unquoteString, type Token } from "../../syntax/lexer.js";
import type { Tokens } from "./grammar/steps.js";
import type { Source } from "./paths.js";
import type { Scope } from "./scope.js";
import { findOutside, tokensOf } from "./tokens.js";

export function dynamicDoubt({ frame }: Scope): string {
  return `\`${frame.routine.name}\` builds its statement at run time`;
}

/**
 * A set from dynamic SQL. The nearest string that starts a SELECT is only a draft for the `@result`
 * line, since whatever is joined to it may change the columns.
 */
export function dynamicSource(statement: Tokens, scope: Scope): Source {
  const { dialect, tokens } = scope.frame;
  const startsSelect = (token: Token): boolean =>
    token.kind === "string" && /^\s*(?:select|with)\s/i.test(unquoteString(token, dialect));
  const start = statement[0]?.start ?? 0;
  const text =
    statement.find(startsSelect) ?? tokens.findLast((token) => token.end <= start && startsSelect(token));
  const draft = text === undefined ? [] : tokensOf(unquoteString(text, dialect), dialect);
  const end = findOutside(draft, (token) => isKeyword(token, "WHERE", "ORDER", "LIMIT"));
  const select = { tokens: end === -1 ? draft : draft.slice(0, end), scope: { frame: scope.frame } };
  const isUsable = text !== undefined && select.tokens.every(({ kind }) => kind !== "marker");
  return { doubt: dynamicDoubt(scope), select: isUsable ? select : undefined };
}
