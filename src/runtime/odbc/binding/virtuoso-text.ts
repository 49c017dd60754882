const quotedOrComment = /"[^"]*"|--[^\n]*|\/\*.*?\*\/|(?<![\w@$#])N('(?:[^'\\]|'')*')|'(?:[^'\\]|\\.)*'/gis;
const beyondAscii = /[\u0080-\uffff]/;

/** Virtuoso widens the UTF-8 of `N'…'` byte by byte, so it is told to decode it. A definition takes no function. */
export function withDecodedLiterals(sql: string): string {
  if (!beyondAscii.test(sql) || /^\s*(?:CREATE|ALTER)\b/i.test(sql)) return sql;
  return sql.replace(quotedOrComment, (text, literal: string | undefined) =>
    literal !== undefined && beyondAscii.test(literal)
      ? `CAST(charset_recode(${literal}, 'UTF-8', '_WIDE_') AS NVARCHAR)`
      : text,
  );
}
