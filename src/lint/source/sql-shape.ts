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
    String.raw`insert\s+${name}\s*(?:\([^)]*\)\s*)?values\s*\(`,
    String.raw`delete\s+(?:from\b|${name}\s+from\b[^]*\b(?:join|where)\b)`,
    String.raw`with\s+(?:recursive\s+)?${name}\s*(?:\([^)]*\)\s*)?as\s*(?:\w+\s*){0,2}\(`,
    String.raw`(?:create|alter|drop)\s+(?:(?:or|replace|temp|temporary|unique|unlogged|virtual|materialized|global)\s+)*(?:${objects})\s`,
    String.raw`(?:truncate|lock|analyze|optimize|rename)\s+tables?\s`,
    String.raw`truncate\s+${name}\s*(?:;|$|cascade\b|restart\b)`,
    String.raw`load\s+data\s+(?:local\s+)?infile\s`,
    String.raw`(?:declare\s+@\w|if\s+(?:not\s+)?exists\s*\(\s*select\s)`,
    String.raw`(?:begin|declare)\s[^]*;\s*end\s*;?\s*$`,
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
const prose =
  /^\w+\s+(?:an?|the|your|my|one)\s+(?!from\s|set\s)\w|\b(?:from|into)\s+(?:the|your|my|this|our)\s/i;

const clause =
  /[\w\0")\]`]\s*(?:=|<>|!=|<=|>=|\s[<>]\s|\s(?:not\s+)?(?:i?like|between)\s|\sin\s*\(|\sis\s+(?:not\s+)?null)|\s(?:asc|desc)\s*(?:,|$)|\b(?:order by|group by|case when|interval)\s|\b(?:count|sum|avg|min|max|lower|upper|coalesce|cast|date_trunc)\(/i;

const laterClause = new RegExp(
  String.raw`\s(?:where|and|or)\s+${name}\s*(?:[<>!]?=|\si?like\s)\s*['\0]|\s(?:order|group) by\s`,
  "i",
);

/** Markup and addresses have their `=` too. */
const webText = /<\/\w+>|<\w+\s+[\w-]+=|^\w+:\/\/|[?&]\w+=/;

/** Whether text starts as an SQL statement does. */
export function looksLikeStatement(sample: string): boolean {
  const text = sample.replace(preamble, "");
  if (prose.test(text) && !/[*=]/.test(text)) return false;
  // After a leading value, which may be the rest of the statement, a clause will do.
  if (text.startsWith(gap)) return /\s(?:WHERE|VALUES|LIMIT|FROM)\s/.test(text) || laterClause.test(text);
  return statement.test(text) || shoutedStatement.test(text);
}

/** Whether text reads as part of a statement, such as a condition. */
export function looksLikeClause(sample: string): boolean {
  return looksLikeStatement(sample) || (clause.test(sample) && !webText.test(sample));
}
