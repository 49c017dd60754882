import { dialects } from "../../syntax/dialect.js";
import { significant, tokenize, type Token } from "../../syntax/lexer.js";

export function tokensOf(sql: string): Token[] {
  return significant(tokenize(sql, dialects.sqlite));
}

/** SQLite ignores the case of ASCII letters only. */
export function folded(name: string): string {
  return name.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

export function quotedName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quotedText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
