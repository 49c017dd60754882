import type { Dialect } from "../../syntax/dialect.js";
import { isName, significant, tokenize, unquoteIdentifier, type Token } from "../../syntax/lexer.js";

export interface QualifiedName {
  /** Empty where none is written. */
  readonly schema: string;
  readonly name: string;
  /** The index of the token after it. */
  readonly next: number;
}

export function tokensOf(sql: string, dialect: Dialect): Token[] {
  return significant(tokenize(sql, dialect));
}

const maxNameBytes = 63;

export function cutName(name: string): string {
  return name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(maxNameBytes)).read);
}

/** A name as the catalog holds it: only ASCII letters are folded, and a long name is cut. */
export function catalogName(token: Token): string {
  const name =
    token.kind === "quoted"
      ? unquoteIdentifier(token)
      : token.text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
  return cutName(name);
}

export function qualifiedNameAt(tokens: readonly Token[], start: number): QualifiedName | undefined {
  let found: QualifiedName | undefined;
  for (let at = start; ; at += 2) {
    const token = tokens[at];
    if (token === undefined || !isName(token)) return found;
    found = { schema: found?.name ?? "", name: catalogName(token), next: at + 1 };
    if (tokens[at + 1]?.text !== ".") return found;
  }
}

/** How a token changes the depth of brackets. */
export function nesting({ text }: Token): number {
  if (text === "(" || text === "[") return 1;
  return text === ")" || text === "]" ? -1 : 0;
}
