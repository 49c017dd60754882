import type { Dialect } from "../dialect.js";
import { spanOf } from "../problem.js";
import { isKeyword, isName, isSignificant, keywordOf, unquoteIdentifier, type Token } from "../token.js";

export interface Macro {
  /** In upper case. */
  readonly name: string;
  readonly argument: Token;
  /** The index of its closing bracket. */
  readonly last: number;
}

/** `sqlc.x(name)` where it starts at `at`. White space may stand anywhere in it. */
export function macroAt(tokens: readonly Token[], at: number): Macro | undefined {
  if (!isKeyword(tokens[at], "SQLC")) return undefined;
  const following = tokens.slice(at + 1, at + 12).filter(isSignificant);
  const [dot, name, open, argument, close] = following;
  if (dot?.text !== "." || open?.text !== "(" || close?.text !== ")" || argument === undefined)
    return undefined;
  if (!isName(argument) && argument.kind !== "string") return undefined;
  return { name: keywordOf(name), argument, last: tokens.indexOf(close, at) };
}

/** PostgreSQL reads `id=@id` as the operator `=@`. These are its real operators that end in the sign. */
const endsInAt = /^(?:<@|@@|\^@|@-@|@@@)$/;

function marker(text: string, first: Token, last: Token, macro: NonNullable<Token["macro"]>): Token {
  const span = spanOf(first, last);
  return { kind: "marker", text: text.slice(span.start, span.end), ...span, macro };
}

/** Turns `sqlc.arg(x)`, `sqlc.narg(x)`, `sqlc.slice(x)` and PostgreSQL's `@x` into one marker each. */
export function joinSqlcMarkers(text: string, tokens: Token[], dialect: Dialect): Token[] {
  const atIsOperator = dialect.atSign === "operator";
  if (!/sqlc\s*\./i.test(text) && !(atIsOperator && /@\p{L}|@_/u.test(text))) return tokens;
  const joined: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const [token, next] = [tokens[at] as Token, tokens[at + 1]];
    const macro = macroAt(tokens, at);
    if (macro !== undefined && ["ARG", "NARG", "SLICE"].includes(macro.name)) {
      const name = unquoteIdentifier(macro.argument);
      joined.push(
        marker(text, token, tokens[macro.last] as Token, {
          name,
          optional: macro.name === "NARG",
          list: macro.name === "SLICE",
        }),
      );
      at = macro.last;
    } else if (
      atIsOperator &&
      token.kind === "operator" &&
      token.text.endsWith("@") &&
      !endsInAt.test(token.text) &&
      next?.kind === "word"
    ) {
      const sign = token.end - 1;
      if (sign > token.start) joined.push({ ...token, text: token.text.slice(0, -1), end: sign });
      joined.push(
        marker(text, { ...token, start: sign }, next, { name: next.text, optional: false, list: false }),
      );
      at++;
    } else joined.push(token);
  }
  return joined;
}
