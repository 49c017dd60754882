const quotedOrComment = /('[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\])|--[^\n]*|\/\*.*?(?:\*\/|$)/gs;

/** SQLite's driver would take a quote, a `?` or a `;` in a comment for SQL. Every position is kept. */
export function withoutComments(sql: string): string {
  return sql.replace(quotedOrComment, (text, quoted: string | undefined) => quoted ?? text.replace(/[^\n]/g, " "));
}

/** That driver drops the rows of a statement that starts otherwise, such as `INSERT … RETURNING`. */
export function asQuery(sql: string): string {
  const isKept = /^\s*(?:select|with|pragma|explain)\b/i.test(withoutComments(sql));
  return isKept ? sql : `WITH sqlwright_unused AS (SELECT 1) ${sql}`;
}

/** Of a statement without rows: the driver takes it for a query, and so counts no changes. */
export function isWithChange(sql: string): boolean {
  return /^\s*with\b/i.test(withoutComments(sql));
}
