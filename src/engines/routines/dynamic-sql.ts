import { isKeyword, unquoteString, type Token } from "../../syntax/lexer.js";
import type { Tokens } from "./grammar/steps.js";
import type { Source } from "./paths.js";
import type { Scope } from "./scope.js";
import { findOutside, tokensOf } from "./tokens.js";

const startsSelect = /^\s*(?:select|with)\s/i;

export function dynamicDoubt({ frame }: Scope): string {
  return `\`${frame.routine.name}\` builds its statement at run time`;
}

function nearestString(statement: Tokens, { frame }: Scope, opening: RegExp): Token | undefined {
  const opens = (token: Token): boolean =>
    token.kind === "string" && opening.test(unquoteString(token, frame.dialect));
  const start = statement[0]?.start ?? 0;
  return statement.find(opens) ?? frame.tokens.findLast((token) => token.end <= start && opens(token));
}

/** Whether the nearest string that starts a statement starts one without rows, which also is only a draft. */
export function seemsQuiet(statement: Tokens, scope: Scope): boolean {
  const quiet = nearestString(statement, scope, /^\s*(?:insert|update|delete|create|alter|drop|truncate)\s/i);
  const query = nearestString(statement, scope, startsSelect);
  // In `'INSERT INTO t ', 'SELECT …'` the first string decides.
  const [from, to] = [quiet?.start ?? 0, query?.start ?? 0];
  const isApart = scope.frame.tokens.some(({ text, start }) => text === ";" && start > from && start < to);
  return quiet !== undefined && !isApart;
}

/**
 * A set from dynamic SQL. The nearest string that starts a SELECT is only a draft for the `@result`
 * line, since whatever is joined to it may change the columns.
 */
export function dynamicSource(statement: Tokens, scope: Scope): Source {
  const { dialect } = scope.frame;
  const text = nearestString(statement, scope, startsSelect);
  const draft = text === undefined ? [] : tokensOf(unquoteString(text, dialect), dialect);
  const end = findOutside(draft, (token) => isKeyword(token, "WHERE", "ORDER", "LIMIT"));
  const select = { tokens: end === -1 ? draft : draft.slice(0, end), scope: { frame: scope.frame } };
  const isUsable = text !== undefined && select.tokens.every(({ kind }) => kind !== "marker");
  return { doubt: dynamicDoubt(scope), select: isUsable ? select : undefined };
}
