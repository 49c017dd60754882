import { isKeyword, isName, type Token } from "../../../syntax/lexer.js";
import { findOutside, splitList } from "../tokens.js";
import type { CursorDeclaration, Declaration, Tokens, VariableDeclaration } from "./steps.js";
import { TokenReader } from "./token-reader.js";

function startsValue(token: Token): boolean {
  return token.text === ":=" || token.text === "=" || isKeyword(token, "DEFAULT");
}

/** `[CONSTANT] type [COLLATE c] [NOT NULL] [:= value]`. */
export function variableOf(name: Token, written: Tokens): VariableDeclaration {
  const rest = written.slice(isKeyword(written[0], "CONSTANT", "AS") ? 1 : 0);
  const value = findOutside(rest, startsValue);
  const end = findOutside(
    rest,
    (token) => startsValue(token) || isKeyword(token, "NOT", "COLLATE", "CONSTANT"),
  );
  const type = end === -1 ? rest : rest.slice(0, end);
  return { kind: "variable", name, type, ...(value !== -1 && { initial: rest.slice(value + 1) }) };
}

/** `a INT, b IN OUT NOCOPY t`, with the mode before or after the name. */
export function parametersOf(list: Tokens): VariableDeclaration[] {
  return splitList(list).flatMap((item) => {
    const isMode = (token: Token): boolean => isKeyword(token, "IN", "OUT", "INOUT", "NOCOPY");
    const [name, ...rest] = item.filter((token, at) => at > 3 || !isMode(token));
    const has = (word: string): boolean => item.slice(0, 3).some((token) => isKeyword(token, word));
    const direction = has("INOUT") || (has("IN") && has("OUT")) ? "inout" : has("OUT") ? "out" : "in";
    return name === undefined ? [] : { ...variableOf(name, rest), direction };
  });
}

/** What follows the name and the word CURSOR: `[(parameters)] [WITH RETURN …] FOR|IS query`. */
function cursorOf(name: Token, written: Tokens): CursorDeclaration {
  const reader = new TokenReader(written);
  const parameters = parametersOf(reader.bracketed());
  const options = reader.takeUntil(() => isKeyword(reader.peek(), "FOR", "IS"));
  const query = written.slice(reader.at + 1);
  const returns = options.some(
    (token, at) => isKeyword(token, "RETURN") && isKeyword(options[at - 1], "WITH"),
  );
  const returnsTo = options.some((token) => isKeyword(token, "CLIENT")) ? "client" : "caller";
  return { kind: "cursor", name, parameters, query, ...(returns && { returnsTo }) };
}

export function isWarningState(token: Token | undefined): boolean {
  return token?.kind === "string" && token.text.startsWith("01", 1);
}

/** One declaration without its DECLARE and semicolon, in any grammar but Transact-SQL. */
export function declarationsOf(tokens: Tokens): Declaration[] {
  const [first, second] = tokens;
  if (first === undefined || second === undefined || !isName(first)) return [];
  if (isKeyword(first, "CURSOR") && tokens.some((token) => isKeyword(token, "IS"))) {
    return [cursorOf(second, tokens.slice(2))];
  }
  if (isKeyword(first, "PRAGMA") || (isKeyword(first, "TYPE", "SUBTYPE") && isKeyword(tokens[2], "IS")))
    return [];
  if (isKeyword(second, "CONDITION"))
    return tokens.some(isWarningState) ? [{ kind: "warning", name: first }] : [];
  const target = tokens[3];
  if (isKeyword(second, "ALIAS") && target !== undefined) return [{ kind: "alias", name: first, target }];
  const cursor = tokens.findIndex(
    (token, at) =>
      at > 0 &&
      !isKeyword(token, "NO", "SCROLL", "ASENSITIVE", "INSENSITIVE", "SENSITIVE", "DYNAMIC", "STATIC"),
  );
  if (isKeyword(tokens[cursor], "CURSOR") && cursor + 1 < tokens.length) {
    return [cursorOf(first, tokens.slice(cursor + 1))];
  }
  let last = 0;
  while (tokens[last + 1]?.text === ",") last += 2;
  const names = tokens.slice(0, last + 1).filter(isName);
  return names.map((name) => variableOf(name, tokens.slice(last + 1)));
}
