import type { Project } from "../../support/project.js";

export type Case = [behaviour: string, sql: string, params: object | undefined, result: object];

/** A query file whose functions are `case0`, `case1` and so on. */
export function queriesOf(cases: readonly Case[]): string {
  return cases.map(([, sql], at) => `-- name: Case${at} :call\n${sql};\n`).join("\n");
}

/** Generates calls that each fail, then again with the lines of each hint, as `pasted0` and so on. */
export async function pasteResultLines(
  project: Project,
  calls: readonly string[],
): Promise<{ before: any[]; after: any[] }> {
  async function generate(lines: readonly string[]): Promise<any[]> {
    const queries = calls.map((sql, at) => `-- name: Pasted${at} :call\n${lines[at] ?? ""}\n${sql};\n`);
    project.write("sql/pasted.sql", queries.join("\n"));
    return (await project.runJson(["generate"])).diagnostics;
  }
  const before = await generate([]);
  const hints = before.map(({ hint }) => hint as string);
  return { before, after: await generate(hints.map((hint) => hint.slice(hint.indexOf("-- @result")))) };
}
