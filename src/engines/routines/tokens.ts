import type { Dialect } from "../../syntax/dialect.js";
import type { DialectName } from "../../syntax/dialect-name.js";
import {
  isKeyword,
  isName,
  significant,
  tokenize,
  unquoteIdentifier,
  type Token,
} from "../../syntax/lexer.js";
import type { RoutineName } from "./routine.js";

/** How a catalog holds an unquoted name; `none` compares names without regard to case. */
const folding: Readonly<Record<DialectName, "lower" | "upper" | "none">> = {
  standard: "upper",
  postgres: "lower",
  mysql: "none",
  sqlite: "none",
  db2: "upper",
  oracle: "upper",
  sqlserver: "none",
  cubrid: "none",
};

export function tokensOf(sql: string, dialect: Dialect): Token[] {
  return significant(tokenize(sql, dialect));
}

export function catalogName(token: Token, dialect: Dialect): string {
  const fold = folding[dialect.name];
  if (token.kind === "quoted" || fold === "none") return unquoteIdentifier(token);
  return fold === "upper"
    ? token.text.toUpperCase()
    : token.text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** Two catalog names are the same name exactly when their keys are equal. */
export function nameKey(name: string, dialect: Dialect): string {
  return folding[dialect.name] === "none" ? name.toLowerCase().replace(/^@/, "") : name;
}

export function tokenKey(token: Token, dialect: Dialect): string {
  return nameKey(catalogName(token, dialect), dialect);
}

/** `next` is the index of the token after the name. */
export function routineNameAt(
  tokens: readonly Token[],
  start: number,
  dialect: Dialect,
): (RoutineName & { readonly next: number }) | undefined {
  const parts: string[] = [];
  let at = start;
  for (let token = tokens[at]; token !== undefined && isName(token); token = tokens[at]) {
    parts.unshift(catalogName(token, dialect));
    // IBM i's system naming writes `library/name`, and SQL Server's `db..name` leaves the schema out.
    const separator = tokens[++at]?.text;
    if (separator !== "." && !(separator === "/" && dialect.name === "db2")) break;
    if (tokens[++at]?.text !== ".") continue;
    parts.unshift("");
    at++;
  }
  const [name, schema = "", catalog] = parts;
  return name === undefined ? undefined : { schema, name, ...(catalog && { catalog }), next: at };
}

/** How a token changes the depth of brackets. */
export function nesting({ text }: Token): number {
  if (text === "(" || text === "[" || text === "{") return 1;
  return text === ")" || text === "]" || text === "}" ? -1 : 0;
}

/** The index of the bracket that closes the one at `open`; the length where none does. */
export function closing(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let at = open, token = tokens[at]; token !== undefined; token = tokens[++at]) {
    depth += nesting(token);
    if (depth <= 0) return at;
  }
  return tokens.length;
}

/** The first token from `from` on, outside brackets, that passes the test; -1 where none does. */
export function findOutside(
  tokens: readonly Token[],
  test: (token: Token, at: number) => boolean,
  from = 0,
): number {
  let depth = 0;
  for (let at = from, token = tokens[at]; token !== undefined; token = tokens[++at]) {
    if (depth === 0 && test(token, at)) return at;
    depth += nesting(token);
  }
  return -1;
}

/** Cuts at each comma outside brackets. */
export function splitList(tokens: readonly Token[]): Token[][] {
  const groups: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += nesting(token);
    if (depth === 0 && token.text === ",") groups.push([]);
    else groups.at(-1)?.push(token);
  }
  return groups.filter((group) => group.length > 0);
}

/** The tokens as text, with one space wherever there was white space or a comment. */
export function textOf(tokens: readonly Token[]): string {
  return tokens
    .map((token, at) => (at > 0 && tokens[at - 1]?.end !== token.start ? ` ${token.text}` : token.text))
    .join("");
}

export function isCompound(query: readonly Token[]): boolean {
  return findOutside(query, (token) => isKeyword(token, "UNION", "EXCEPT", "INTERSECT", "MINUS")) !== -1;
}
