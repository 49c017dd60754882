import type { Dialect } from "../../syntax/dialect.js";
import type { StatementNode } from "../tree.js";
import { lowerStatement } from "./lower/statement.js";

/** Markers are `$1`… on every dialect. A view's definition gives its query; unreadable text gives undefined. */
export async function parseStatements(
  sqls: readonly string[],
  _dialect: Dialect,
): Promise<(StatementNode | undefined)[]> {
  if (sqls.length === 0) return [];
  const { parse } = await import("libpg-query");
  const trees: (StatementNode | undefined)[] = [];
  for (const sql of sqls) {
    try {
      const { stmts = [] } = await parse(sql);
      const lowering = { restore: undefined, windows: [] };
      trees.push(stmts.length === 1 ? lowerStatement(stmts[0]?.stmt, lowering) : undefined);
    } catch {
      trees.push(undefined);
    }
  }
  return trees;
}
