import { isKeyword, keywordOf, type Token } from "../../syntax/lexer.js";

/** A scratch database shares its server with others; an embedded one has it alone. */
export type SchemaHost = "embedded" | "scratch";

/** These match a statement's outline: its words in upper case, and `?` for any other token. */
const withoutEffect = [
  // Owners and privileges shape no result, and name roles that exist only on the user's own server.
  /^(GRANT|REVOKE|REASSIGN OWNED|DROP OWNED|ALTER DEFAULT PRIVILEGES|SECURITY LABEL) /,
  /^(CREATE|ALTER|DROP|COMMENT ON) (POLICY|USER MAPPING) /,
  /^SET (SESSION |LOCAL )?(ROLE|SESSION AUTHORIZATION) /,
  // These reach beyond the database being loaded.
  /^(CREATE|ALTER|DROP|COMMENT ON) (DATABASE|TABLESPACE|SUBSCRIPTION|SYSTEM) /,
  /^(ALTER|DROP|COMMENT ON) (ROLE|USER|GROUP) /,
  /^CREATE (ROLE|USER|GROUP) POSTGRES /,
  // pg_dump sets some that older servers lack. The text is already decoded, whatever encoding it names.
  /^SET (\w+_TIMEOUT|DEFAULT_TABLESPACE|DEFAULT_WITH_OIDS|CLIENT_ENCODING) /,
];

function endsWithNewOwner(tokens: readonly Token[]): boolean {
  const [owner, to] = tokens.slice(-3);
  if (!isKeyword(tokens[0], "ALTER") || !isKeyword(owner, "OWNER") || !isKeyword(to, "TO")) return false;
  // `RENAME COLUMN owner TO keeper` ends in the same words.
  return !tokens.some((token) => isKeyword(token, "RENAME"));
}

/** Replaces tokens by spaces, so that the server's positions still hold. */
function blank(sql: string, first: Token | undefined, last: Token | undefined): string {
  if (first === undefined || last === undefined) return sql;
  return sql.slice(0, first.start) + " ".repeat(last.end - first.start) + sql.slice(last.end);
}

/** What to run for a statement of a schema file, at the same offsets; undefined to leave it out. */
export function loadableSql(sql: string, tokens: readonly Token[], host: SchemaHost): string | undefined {
  const outline = tokens
    .slice(0, 8)
    .map((token) => `${keywordOf(token) || "?"} `)
    .join("");
  if (withoutEffect.some((pattern) => pattern.test(outline))) return undefined;
  if (host === "scratch" && /^CREATE (ROLE|USER|GROUP) /.test(outline)) return undefined;
  if (endsWithNewOwner(tokens)) {
    return tokens.at(-4)?.text === "," ? blank(sql, tokens.at(-4), tokens.at(-1)) : undefined;
  }
  const owned = /^CREATE SCHEMA (?:IF NOT EXISTS )?(\S+ )?AUTHORIZATION /.exec(outline);
  if (owned === null) return sql;
  // Without a name of its own, the schema takes the role's.
  const at = tokens.findIndex((token) => isKeyword(token, "AUTHORIZATION"));
  return blank(sql, tokens[at], tokens[owned[1] === undefined ? at : at + 1]);
}
