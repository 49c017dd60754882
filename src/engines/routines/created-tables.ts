import { isKeyword, isName, wordSet, type Token } from "../../syntax/lexer.js";
import type { Tokens, VariableDeclaration } from "./grammar/steps.js";
import { TokenReader } from "./grammar/token-reader.js";
import { keyIn, type Scope, type Select } from "./scope.js";
import { findOutside, splitList, textOf } from "./tokens.js";

/** A table that the routine makes, and that the database so does not have. */
export interface CreatedTable {
  readonly name: Token;
  /** The statement, to tell one definition from another. */
  readonly text: string;
  readonly scope: Scope;
  /** It has one of these, or neither where its columns cannot be told. */
  readonly columns?: readonly VariableDeclaration[];
  readonly query?: Tokens;
}

export type CreatedTables = ReadonlyMap<string, CreatedTable>;

const constraints = wordSet("PRIMARY KEY INDEX UNIQUE CONSTRAINT CHECK FOREIGN FULLTEXT SPATIAL EXCLUDE");
const endsType = wordSet(`NOT NULL DEFAULT PRIMARY UNIQUE KEY CHECK REFERENCES CONSTRAINT COLLATE COMMENT
  AUTO_INCREMENT IDENTITY GENERATED AS ON`);
const serials: Readonly<Record<string, string>> = {
  smallserial: "smallint",
  serial: "integer",
  bigserial: "bigint",
};

function columnsOf(list: Tokens, { frame }: Scope): VariableDeclaration[] {
  return splitList(list).flatMap(([name, ...rest]) => {
    if (name === undefined || (name.kind === "word" && constraints.has(name.text.toUpperCase()))) return [];
    const end = findOutside(rest, (token) => token.kind === "word" && endsType.has(token.text.toUpperCase()));
    const type = (end === -1 ? rest : rest.slice(0, end)).map((token) =>
      frame.dialect.name === "postgres"
        ? { ...token, text: serials[token.text.toLowerCase()] ?? token.text }
        : token,
    );
    return { kind: "variable", name, type };
  });
}

function tableName(reader: TokenReader): Token | undefined {
  while (reader.word(1) === ".") reader.at += 2;
  return reader.done ? undefined : reader.take();
}

function definition(reader: TokenReader, scope: Scope): Pick<CreatedTable, "columns" | "query"> {
  const startsQuery = (): boolean => isKeyword(reader.peek(reader.word() === "(" ? 1 : 0), "SELECT", "WITH");
  const list = startsQuery() ? [] : reader.bracketed();
  reader.takeUntil(
    () =>
      (startsQuery() && !isKeyword(reader.peek(1), "REPLACE")) ||
      isKeyword(reader.peek(), "LIKE", "INHERITS"),
  );
  if (reader.done)
    return list.length === 0 || list.some((token) => isKeyword(token, "LIKE"))
      ? {}
      : { columns: columnsOf(list, scope) };
  if (list.length > 0 || !startsQuery()) return {};
  const rest = reader.tokens.slice(reader.at);
  const end = findOutside(
    rest,
    (token, at) =>
      isKeyword(token, "DEFINITION") ||
      (at > 0 && isKeyword(token, "WITH") && isKeyword(rest[at + 1], "NO", "DATA")),
  );
  return { query: end === -1 ? rest : rest.slice(0, end) };
}

function createdBy({ tokens, scope }: Select): Omit<CreatedTable, "text" | "scope"> | undefined {
  const reader = new TokenReader(tokens);
  if (scope.frame.dialect.blocks === "tsql" && isKeyword(tokens[0], "SELECT", "WITH")) {
    reader.takeUntil(() => reader.word() === "INTO");
    const into = reader.at++;
    const name = tableName(reader);
    return name && { name, query: [...tokens.slice(0, into), ...tokens.slice(reader.at)] };
  }
  if (!isKeyword(tokens[0], "CREATE", "DECLARE", "ALTER")) return undefined;
  reader.takeUntil(() => reader.word() === "TABLE");
  if (reader.at > 4 || !reader.accept("TABLE")) return undefined;
  reader.accept("IF", "NOT", "EXISTS");
  const name = tokens[1]?.kind === "variable" ? tokens[1] : tableName(reader);
  if (name === undefined) return undefined;
  if (!isKeyword(tokens[0], "ALTER")) return { name, ...definition(reader, scope) };
  return reader.accept("ADD") && constraints.has(reader.word()) ? undefined : { name };
}

/** The tables after a statement; the same map where it makes or alters none. */
export function withCreatedTable(tables: CreatedTables, statement: Select): CreatedTables {
  const created = createdBy(statement);
  if (created === undefined) return tables;
  const { scope } = statement;
  const [key, text] = [keyIn(scope, created.name), textOf(statement.tokens)];
  const known = tables.get(key);
  if (known?.text === text) return tables;
  // With two definitions, either may hold.
  return new Map(tables).set(key, {
    ...(known === undefined ? created : { name: created.name }),
    text,
    scope,
  });
}

/** The created tables that a statement names, by the index of each token that does. */
export function tablesIn({ tokens, scope }: Select, tables: CreatedTables): Map<number, CreatedTable> {
  const found = new Map<number, CreatedTable>();
  if (tables.size === 0) return found;
  tokens.forEach((token, at) => {
    const table = isName(token) || token.kind === "variable" ? tables.get(keyIn(scope, token)) : undefined;
    if (table !== undefined && !isKeyword(tokens[at - 1], "AS")) found.set(at, table);
  });
  return found;
}
