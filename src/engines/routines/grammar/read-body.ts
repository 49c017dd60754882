import type { Dialect } from "../../../syntax/dialect.js";
import { isKeyword, isName, wordSet } from "../../../syntax/lexer.js";
import { findOutside, routineNameAt, tokensOf } from "../tokens.js";
import { BlockReader } from "./block-reader.js";
import { blockOf, type Block, type Tokens } from "./steps.js";
import { TokenReader } from "./token-reader.js";
import { TransactSqlReader } from "./transact-sql-reader.js";

export interface Body {
  readonly block: Block;
  readonly tokens: Tokens;
  /** The block is a package's, and the routine is one of its declarations. */
  readonly isPackage: boolean;
  /** PL/pgSQL's `#variable_conflict use_column`. */
  readonly columnsWin: boolean;
}

const objects = ["PROCEDURE", "PROC", "FUNCTION", "PACKAGE"];
const startsPsmBody =
  wordSet(`BEGIN SELECT WITH VALUES TABLE SHOW EXPLAIN DESCRIBE INSERT UPDATE DELETE REPLACE MERGE
  CALL IF CASE LOOP WHILE REPEAT FOR SET DO EXECUTE CREATE DROP ALTER TRUNCATE SIGNAL ANALYZE OPTIMIZE CHECK (`);

/** The index after `CREATE PROCEDURE name (parameters)`; 0 where the source is the body alone. */
function headingEnd(tokens: Tokens, dialect: Dialect): number {
  if (!isKeyword(tokens[0], "CREATE", "ALTER", ...objects)) return 0;
  const reader = new TokenReader(tokens);
  reader.takeUntil(() => isKeyword(reader.peek(), ...objects, "TABLE", "VIEW", "INDEX"));
  if (!isKeyword(reader.peek(), ...objects)) return 0;
  reader.take();
  if (!reader.accept("BODY")) reader.accept("IF", "NOT", "EXISTS");
  // Under ANSI_QUOTES, MySQL writes the name in what its usual dialect takes for a string.
  reader.at = routineNameAt(tokens, reader.at, dialect)?.next ?? reader.at + 1;
  reader.bracketed();
  return reader.at;
}

/** Db2's options share words with statements, but only a compound statement or a CALL can return sets there. */
function psmStart(reader: TokenReader, dialect: Dialect): void {
  const starts = dialect.name === "db2" ? wordSet("BEGIN CALL IF CASE") : startsPsmBody;
  reader.takeUntil(() => starts.has(reader.word()) || (isName(reader.peek()) && reader.word(1) === ":"));
  if (dialect.name === "db2" && reader.word() === ";") reader.take();
  else if (dialect.name === "standard" && reader.word() !== "BEGIN") reader.fail();
}

function transactSql(tokens: Tokens, from: number): Block {
  const reader = new TransactSqlReader(tokens);
  // `@a AS int` and `EXECUTE AS` come before the AS that starts the body.
  const isLast = (at: number): boolean =>
    tokens[at - 1]?.kind !== "variable" && !isKeyword(tokens[at - 1], "EXECUTE", "EXEC");
  if (from > 0)
    reader.at = findOutside(tokens, (token, at) => isKeyword(token, "AS") && isLast(at), from) + 1;
  if (reader.word() === "EXTERNAL" || reader.at < from) reader.fail();
  const steps = reader.steps();
  if (!reader.done) reader.fail();
  return blockOf(steps, reader.declarations);
}

function blocks(tokens: Tokens, from: number, dialect: Dialect): Block {
  const opener = findOutside(tokens, (token) => isKeyword(token, "IS", "AS", "BEGIN", "SELECT"), from);
  const hasIs =
    isKeyword(tokens[opener], "IS", "AS") && (opener === 0 || (from > 0 && dialect.name !== "mysql"));
  const declaresFirst = dialect.blocks !== "psm" || hasIs || isKeyword(tokens[from], "IS", "AS");
  const reader = new BlockReader(tokens, declaresFirst);
  reader.at = from;
  if (dialect.name === "postgres") while (reader.accept("#")) reader.at += 2;
  else if (!declaresFirst && from > 0) psmStart(reader, dialect);
  else if (from > 0) reader.through("IS", "AS");
  else if (hasIs) reader.take();
  const startsBare = declaresFirst && reader.word() !== "<<";
  if (startsBare && isKeyword(reader.peek(), "LANGUAGE", "EXTERNAL")) reader.fail();
  const block = startsBare ? reader.declaredBlock() : blockOf(reader.steps());
  reader.accept("/");
  return reader.done ? block : reader.fail();
}

/** Throws `Unreadable`. */
export function readBody(source: string, dialect: Dialect): Body {
  const tokens = tokensOf(source, dialect);
  const from = headingEnd(tokens, dialect);
  return {
    block: dialect.blocks === "tsql" ? transactSql(tokens, from) : blocks(tokens, from, dialect),
    tokens,
    isPackage: tokens.slice(0, from).some((token) => isKeyword(token, "PACKAGE")),
    columnsWin: tokens.some((token, at) => isKeyword(token, "USE_COLUMN") && tokens[at - 2]?.text === "#"),
  };
}
