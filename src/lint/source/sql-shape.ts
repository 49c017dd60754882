/** Stands for a spliced value in a sample of text. */
export const gap = "\0";

const name = String.raw`[\w\0"\x60[\].$#@]+`;
const objects =
  "table|index|view|schema|database|sequence|trigger|function|procedure|type|role|user|extension|policy";

const statement = new RegExp(
  `^(?:${[
    String.raw`select\b[^]*\bfrom\b`,
    String.raw`select\s+(?:[*\d'\0@]|distinct\b|${name}\s*[(,])`,
    String.raw`(?:insert|replace|merge|upsert)\s+(?:(?:or\s+\w+|ignore)\s+)?into\b`,
    String.raw`update\s+(?:${name}\s+){1,4}(?:set|join)\b`,
    String.raw`delete\s+(?:${name}\s+)?from\b`,
    String.raw`with\s+(?:recursive\s+)?${name}\s*(?:\([^)]*\)\s*)?as\s*(?:\w+\s*){0,2}\(`,
    String.raw`(?:create|alter|drop)\s+(?:(?:or|replace|temp|temporary|unique|unlogged|virtual|materialized|global)\s+)*(?:${objects})\s`,
    String.raw`(?:truncate|lock|analyze|optimize)\s+tables?\s`,
    String.raw`(?:grant|revoke)\s[^]*\b(?:to|from)\s`,
    String.raw`(?:call|exec|execute)\s+${name}\s*(?:\(|@|')`,
    String.raw`set\s+(?:(?:local|session|global)\s+)?${name}\s*(?:=|to\s)`,
    String.raw`(?:pragma|savepoint|release\s+savepoint|rollback\s+to|attach\s+database|vacuum\s+into)\s`,
    String.raw`show\s+(?:full\s+)?(?:tables|columns|index|create)\s`,
    String.raw`copy\s+${name}\s*(?:\([^)]*\)\s*)?(?:from|to)\s+(?:std|')`,
  ].join("|")})`,
  "i",
);

/** In capitals a verb is enough, except for those that HTTP shares. */
const shoutedStatement =
  /^(?:SELECT|INSERT|UPDATE|TRUNCATE|CALL|EXEC|EXECUTE|DECLARE|DESCRIBE|SHOW|USE|LISTEN|UNLISTEN|NOTIFY|VACUUM|ANALYZE|REINDEX|REFRESH|ATTACH|BEGIN|DO|VALUES|CREATE|ALTER|DROP|EXPLAIN|COMMENT ON|SET (?:ROLE|SCHEMA|TIME ZONE|NAMES|TRANSACTION))\s+[^\s(/]/;

const preamble =
  /^(?:\s|\(|--.*\n|\/\*[^]*?\*\/|(?:begin|start transaction)\s*;|(?:begin|explain|explain analyze)\s(?=\s*(?:select|insert|update|delete)\b))+/i;
const prose = /^\w+\s+(?:an?|the|your|my|one)\s+\w|\b(?:from|into)\s+(?:the|your|my|this|our)\s/i;

const clause =
  /[\w\0")\]`]\s*(?:=|<>|!=|<=|>=|\s[<>]\s|\s(?:not\s+)?(?:i?like|between)\s|\sin\s*\(|\sis\s+(?:not\s+)?null)|\s(?:asc|desc)\s*(?:,|$)|\b(?:order by|group by|case when|interval)\s|\b(?:count|sum|avg|min|max|lower|upper|coalesce|cast|date_trunc)\(/i;

/** Whether text starts as an SQL statement does. */
export function looksLikeStatement(sample: string): boolean {
  const text = sample.replace(preamble, "");
  if (prose.test(text) && !/[*=]/.test(text)) return false;
  // After a leading value, which may be the rest of the statement, a clause in capitals will do.
  if (text.startsWith(gap)) return /\s(?:WHERE|ORDER BY|GROUP BY|VALUES|LIMIT|FROM)\s/.test(text);
  return statement.test(text) || shoutedStatement.test(text);
}

/** Whether text reads as part of a statement, such as a condition. */
export function looksLikeClause(sample: string): boolean {
  return looksLikeStatement(sample) || clause.test(sample);
}
