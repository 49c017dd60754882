import type { SourceFile } from "../../diagnostics/source.js";

/** The lines that open a direction: of dbmate, goose, sql-migrate, node-pg-migrate, tern and MyBatis. */
const direction =
  /^[ \t]*--[ \t]*(?:(?:migrate:|\+goose[ \t]+|\+migrate[ \t]+)(up|down)\b.*|(up|down) migration[ \t]*|-- create above \/ drop below ----[ \t]*|\/\/@UNDO[ \t]*)$/gim;

/** Each ends a statement, which need not have a semicolon. MySQL would not take Drizzle's for a comment. */
const statementEnd = /--> statement-breakpoint|^[ \t]*--[ \t]*\+(?:goose|migrate)[ \t]+StatementEnd/gim;

function blank(text: string): string {
  return text.replace(/[^\n]/g, " ");
}

/** A migration without its down part. What is left keeps its lines and columns. */
export function upPart({ path, text }: SourceFile): SourceFile {
  let [kept, from, isUp] = ["", 0, true];
  for (const { 0: line, 1: named, 2: worded, index } of text.matchAll(direction)) {
    const part = text.slice(from, index);
    kept += (isUp ? part : blank(part)) + blank(line);
    [from, isUp] = [index + line.length, (named ?? worded)?.toLowerCase() === "up"];
  }
  kept += isUp ? text.slice(from) : "";
  return { path, text: kept.replace(statementEnd, (line) => `;${blank(line.slice(1))}`) };
}
