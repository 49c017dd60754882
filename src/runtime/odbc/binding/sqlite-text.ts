const quotedOrComment = /('[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\])|--[^\n]*|\/\*.*?(?:\*\/|$)/gs;

/** SQLite's driver would take a quote, a `?` or a `;` in a comment for SQL. Every position is kept. */
export function withoutComments(sql: string): string {
  return sql.replace(
    quotedOrComment,
    (text, quoted: string | undefined) => quoted ?? text.replace(/[^\n]/g, " "),
  );
}
