import type { Dialect } from "./dialect.js";
import { Scanner } from "./scanner.js";
import type { Token } from "./token.js";

export * from "./token.js";

/**
 * Every character of `text` is in exactly one token, whatever the text.
 * `offset` is added to each position, for a text cut out of a larger one.
 */
export function tokenize(text: string, dialect: Dialect, offset = 0): Token[] {
  const scanner = new Scanner(text, dialect, offset);
  const tokens: Token[] = [];
  for (let token = scanner.next(); token !== undefined; token = scanner.next()) tokens.push(token);
  return tokens;
}
