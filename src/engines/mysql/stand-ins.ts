import type { SqlType } from "../../analysis/sql-type.js";
import { isKeyword, type Token } from "../../syntax/lexer.js";
import type { Server } from "./server.js";

const samples: Readonly<Partial<Record<SqlType["kind"], string>>> = {
  integer: "99999999",
  boolean: "1",
  bigint: "9223372036854775807",
  decimal: "99999999999999999999.9999999999",
  float: "1e0",
  date: "DATE '2000-01-01'",
  time: "TIME '00:00:00.000001'",
  timestamp: "TIMESTAMP '2000-01-01 00:00:00.000001'",
  binary: "_binary'x'",
};

/** In these places the grammar takes a marker, but no expression. */
export function isCount(tokens: readonly Token[], at: number): boolean {
  const before = tokens[at - 1];
  if (before?.text === ",") return isKeyword(tokens[at - 3], "LIMIT");
  return (
    isKeyword(before, "LIMIT", "OFFSET", "FIRST", "NEXT", "ESCAPE") ||
    isKeyword(tokens[at + 1], "PRECEDING", "FOLLOWING")
  );
}

/**
 * MariaDB knows no parameter's type when it prepares, and so calls `price * ?` a DOUBLE and `CONCAT(?)`
 * binary. This expression takes the place of the marker at `tokens[at]`, with the type that it will be sent as.
 */
export function standIn(
  server: Server,
  type: SqlType | undefined,
  tokens: readonly Token[],
  at: number,
): string {
  if (type === undefined || isCount(tokens, at)) return "?";
  // MySQL would give the marker the widest type of its kind.
  const marker = !server.isMariadb && (type.kind === "integer" || type.kind === "boolean") ? "NULL" : "?";
  return `COALESCE(${marker}, ${samples[type.kind] ?? "'x'"})`;
}
