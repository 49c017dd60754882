import { isKeyword, isName, wordSet, type Token } from "../../syntax/lexer.js";
import type { Tokens, VariableDeclaration } from "./grammar/steps.js";
import { TokenReader } from "./grammar/token-reader.js";
import { keyIn, type Scope, type Select } from "./scope.js";
import { findOutside, splitList, textOf, tokensOf } from "./tokens.js";

/** A table that the routine makes, and that the database so does not have. */
export interface CreatedTable {
  readonly name: Token;
  /** The statement, to tell one definition from another. */
  readonly text: string;
  readonly scope: Scope;
  /** Its columns are those of the query, then these. With neither, they cannot be told. */
  readonly columns?: readonly VariableDeclaration[];
  readonly query?: Tokens;
  /** Its next definition replaces this one. */
  readonly dropped?: true;
}

type Definition = Pick<CreatedTable, "columns" | "query">;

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

/** `LIKE t`, without the options that follow it. */
function copyOf(like: Tokens, { frame }: Scope): Definition {
  const reader = new TokenReader(like.slice(1));
  tableName(reader);
  return { query: tokensOf(`SELECT * FROM ${textOf(like.slice(1, reader.at + 1))}`, frame.dialect) };
}

function definition(reader: TokenReader, scope: Scope): Definition {
  if (reader.word() === "LIKE") return copyOf(reader.rest(), scope);
  const startsQuery = (): boolean => isKeyword(reader.peek(reader.word() === "(" ? 1 : 0), "SELECT", "WITH");
  const list = startsQuery() ? [] : reader.bracketed();
  reader.takeUntil(
    () =>
      (startsQuery() && !isKeyword(reader.peek(1), "REPLACE") && reader.peek(1)?.text !== "(") ||
      isKeyword(reader.peek(), "LIKE", "INHERITS"),
  );
  if (reader.done) {
    const [first = [], ...others] = splitList(list);
    if (others.some(([word]) => isKeyword(word, "LIKE"))) return {};
    if (isKeyword(first[0], "LIKE"))
      return { ...copyOf(first, scope), columns: columnsOf(list.slice(first.length + 1), scope) };
    return list.length === 0 ? {} : { columns: columnsOf(list, scope) };
  }
  // A list of nothing but indexes leaves the query's columns as they are.
  if (columnsOf(list, scope).length > 0 || !startsQuery()) return {};
  const rest = reader.tokens.slice(reader.at);
  const end = findOutside(
    rest,
    (token, at) =>
      isKeyword(token, "DEFINITION") ||
      (at > 0 && isKeyword(token, "WITH") && isKeyword(rest[at + 1], "NO", "DATA")),
  );
  return { query: end === -1 ? rest : rest.slice(0, end) };
}

/** The columns that an ALTER TABLE puts at the end; undefined where it does more to the columns than that. */
function addedColumns(changes: Tokens, scope: Scope): VariableDeclaration[] | undefined {
  const added: VariableDeclaration[] = [];
  for (const change of splitList(changes)) {
    const reader = new TokenReader(change);
    const isPlain = reader.accept("ADD") && !change.some((token) => isKeyword(token, "FIRST", "AFTER", "IF"));
    reader.accept("COLUMN");
    if (!isPlain || reader.word() === "(") return undefined;
    added.push(...columnsOf(reader.rest(), scope));
  }
  return added;
}

function withDefinition(tables: CreatedTables, table: CreatedTable, replaces: boolean): CreatedTables {
  const { name, text, scope } = table;
  const key = keyIn(scope, name);
  const known = tables.get(key);
  if (known?.text === text && !known.dropped) return tables;
  // With two definitions, either may hold.
  const isOnly = known === undefined || known.text === text || known.dropped === true || replaces;
  return new Map(tables).set(key, isOnly ? table : { name, text, scope });
}

function withAltered(
  tables: CreatedTables,
  table: CreatedTable,
  changes: Tokens,
  always: boolean,
): CreatedTables {
  const { name, text, scope } = table;
  const added = addedColumns(changes, scope);
  if (added?.length === 0) return tables;
  const known = tables.get(keyIn(scope, name));
  if (!always || added === undefined || (known?.columns ?? known?.query) === undefined || known === undefined)
    return withDefinition(tables, table, true);
  const columns = [...(known.columns ?? []), ...added];
  return withDefinition(tables, { ...known, text: `${known.text}; ${text}`, columns }, true);
}

function withDropped(tables: CreatedTables, list: Tokens, scope: Scope): CreatedTables {
  let left = tables;
  for (const item of splitList(list)) {
    const name = tableName(new TokenReader(item));
    const known = name && tables.get(keyIn(scope, name));
    if (known) left = new Map(left).set(keyIn(scope, name), { ...known, dropped: true });
  }
  return left;
}

/**
 * The tables after a statement; the same map where it changes none. The map is not kept for each path,
 * so only a statement that `always` runs can take an earlier definition back.
 */
export function withCreatedTable(tables: CreatedTables, statement: Select, always: boolean): CreatedTables {
  const { tokens, scope } = statement;
  const reader = new TokenReader(tokens);
  if (scope.frame.dialect.blocks === "tsql" && isKeyword(tokens[0], "SELECT", "WITH")) {
    reader.takeUntil(() => reader.word() === "INTO");
    const into = reader.at++;
    const name = tableName(reader);
    const query = [...tokens.slice(0, into), ...tokens.slice(reader.at)];
    return name ? withDefinition(tables, { name, text: textOf(tokens), scope, query }, false) : tables;
  }
  if (!isKeyword(tokens[0], "CREATE", "DECLARE", "ALTER", "DROP")) return tables;
  reader.takeUntil(() => reader.word() === "TABLE");
  if (reader.at > 4 || !reader.accept("TABLE")) return tables;
  if (!reader.accept("IF", "NOT", "EXISTS")) reader.accept("IF", "EXISTS");
  if (isKeyword(tokens[0], "DROP")) return always ? withDropped(tables, reader.rest(), scope) : tables;
  const name = tokens[1]?.kind === "variable" ? tokens[1] : tableName(reader);
  if (name === undefined) return tables;
  const table = { name, text: textOf(tokens), scope };
  if (isKeyword(tokens[0], "ALTER")) return withAltered(tables, table, reader.rest(), always);
  const replaces = always && isKeyword(tokens[2], "REPLACE");
  return withDefinition(tables, { ...table, ...definition(reader, scope) }, replaces);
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
