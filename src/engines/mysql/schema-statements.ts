import type { Span } from "../../diagnostics/source.js";
import type { Dialect } from "../../syntax/dialect.js";
import {
  isKeyword,
  isName,
  isSignificant,
  keywordOf,
  tokenize,
  unquoteIdentifier,
  wordSet,
  type Token,
} from "../../syntax/lexer.js";

/** A statement of a schema file. */
export interface SchemaStatement {
  readonly text: string;
  /** With the insides of executable comments, in which a dump writes much of its SQL. */
  readonly tokens: readonly Token[];
  /** Its first words in upper case, each followed by a space, without a DEFINER and the like. */
  readonly outline: string;
  /** It names a user who exists only on the dump's own server. */
  readonly definer: Span | undefined;
}

/** These shape no result, and would reach beyond the temporary database. */
const skipped = [
  /^(USE|GRANT|REVOKE|FLUSH|LOCK|UNLOCK|INSTALL|UNINSTALL|LOAD|RESET|PURGE|KILL|SHUTDOWN|RESTART|BINLOG|CHANGE|CLONE) /,
  /^(START|STOP) (ALL|SLAVE|REPLICA|GROUP_REPLICATION) /,
  /^(CREATE|ALTER|DROP|RENAME) (DATABASE|SCHEMA|USER|ROLE|EVENT|SERVER|(UNDO )?TABLESPACE|LOGFILE|INSTANCE|RESOURCE|SPATIAL REFERENCE) /,
  /^SET (PASSWORD|ROLE|DEFAULT ROLE) /,
  // The text is already decoded, whatever character set it names.
  /^SET (NAMES|CHARSET|CHARACTER SET|(SESSION )?(@@(SESSION\.)?)?CHARACTER_SET_(CLIENT|RESULTS)) /,
];

const serverSetting = /^(?:@@)?(?:GLOBAL|PERSIST|PERSIST_ONLY)\b|\bSQL_LOG_BIN$/i;
const modifiers = wordSet(
  "OR REPLACE ALGORITHM UNDEFINED MERGE TEMPTABLE SQL SECURITY DEFINER INVOKER AGGREGATE",
);

function tokensWithin(text: string, dialect: Dialect, offset = 0): Token[] {
  return tokenize(text, dialect, offset).flatMap((token) => {
    if (!token.executable) return isSignificant(token) ? token : [];
    const opening = /^\/\*M?!\d*/.exec(token.text)?.[0].length ?? 0;
    return tokensWithin(token.text.slice(opening, -2), dialect, token.start + opening);
  });
}

function definerOf(tokens: readonly Token[]): Span | undefined {
  const at = tokens.findIndex((token) => isKeyword(token, "DEFINER"));
  const first = tokens[at];
  const isLeading = tokens
    .slice(1, at)
    .every((token) => token.text === "=" || modifiers.has(keywordOf(token)));
  if (first === undefined || !isLeading || tokens[at + 1]?.text !== "=") return undefined;
  const next = tokens.findIndex(
    (token, index) =>
      index > at + 2 &&
      isKeyword(token, "SQL", "VIEW", "TRIGGER", "PROCEDURE", "FUNCTION", "AGGREGATE", "EVENT", "PACKAGE"),
  );
  return { start: first.start, end: tokens[next - 1]?.end ?? first.start };
}

export function readSchemaStatement(text: string, dialect: Dialect): SchemaStatement {
  const tokens = tokensWithin(text, dialect);
  const definer = definerOf(tokens);
  const words = tokens
    .slice(0, 24)
    .filter(({ start }) => definer === undefined || start < definer.start || start >= definer.end)
    .filter((token, at) => at === 0 || !(token.text === "=" || modifiers.has(keywordOf(token))));
  return { text, tokens, definer, outline: words.map((token) => `${token.text.toUpperCase()} `).join("") };
}

export function isSkipped({ tokens, outline }: SchemaStatement): boolean {
  if (tokens.length === 0 || skipped.some((pattern) => pattern.test(outline))) return true;
  // A loadable function belongs to the server, and OUTFILE writes to its disk.
  if (tokens.some((token) => isKeyword(token, "SONAME", "OUTFILE", "DUMPFILE"))) return true;
  const isTarget = (at: number): boolean => /^(?:SET|,|\.|SESSION)$/i.test(tokens[at - 1]?.text ?? "");
  return (
    outline.startsWith("SET ") &&
    tokens.some((token, at) => token.kind !== "string" && isTarget(at) && serverSetting.test(token.text))
  );
}

/** The database that a USE or a CREATE DATABASE names. */
export function declaredDatabase({ tokens, outline }: SchemaStatement): string | undefined {
  if (!/^(USE|CREATE (DATABASE|SCHEMA)) /.test(outline)) return undefined;
  const at = tokens.findIndex((token) => isKeyword(token, "USE", "DATABASE", "SCHEMA"));
  const name = tokens[isKeyword(tokens[at + 1], "IF") ? at + 4 : at + 1];
  return name !== undefined && isName(name) ? unquoteIdentifier(name) : undefined;
}
