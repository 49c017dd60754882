import type { SqlType } from "../../../analysis/sql-type.js";
import type { Dialect } from "../../../syntax/dialect.js";
import { isKeyword, isName, type Token } from "../../../syntax/lexer.js";
import type { Routine } from "../../routines/routine.js";
import { catalogName, closing, findOutside, splitList, textOf, tokensOf } from "../../routines/tokens.js";
import type { ResultSet } from "../../statement.js";

/** Each sends rows whose shape the source does not show. */
const dynamicWords = ["EXEC_RESULT", "EXEC_RESULT_NAMES", "RESULT_INSIDE_TRIGGER", "CALL", "GOTO"];

/** The names and type of `DECLARE a, b INTEGER;`, whose first word is at `start`. */
function declared(tokens: readonly Token[], start: number, dialect: Dialect): [string, string][] {
  const groups = splitList(
    tokens.slice(
      start + 1,
      findOutside(tokens, ({ text }) => text === ";", start),
    ),
  );
  const type = textOf(groups.at(-1)?.slice(1) ?? []);
  return groups.flatMap(([name]) => (name === undefined ? [] : [[catalogName(name, dialect), type]]));
}

/**
 * The sets of a Virtuoso procedure, which announces each by `result_names(a, b)` with declared variables.
 * A string says why the source does not settle them.
 */
export function announcedSets(
  routine: Routine,
  dialect: Dialect,
  typeOf: (text: string) => SqlType | undefined,
): ResultSet[] | string {
  if (routine.source === undefined) return "its source cannot be read";
  const tokens = tokensOf(routine.source, dialect);
  const variables = new Map(routine.parameters.map(({ name, type }) => [name, type]));
  const sets: ResultSet[] = [];
  let [depth, isOpen] = [0, false];
  for (const [at, token] of tokens.entries()) {
    depth += Number(token.text === "{") - Number(token.text === "}");
    const isCalled = tokens[at + 1]?.text === "(";
    if (isKeyword(token, "DECLARE"))
      for (const [name, type] of declared(tokens, at, dialect)) variables.set(name, type);
    if (isKeyword(token, ...dynamicWords)) return `it uses \`${token.text}\``;
    if (isCalled && isKeyword(token, "RESULT") && !isOpen) return "it sends rows without `result_names`";
    if (!isCalled || !isKeyword(token, "RESULT_NAMES", "END_RESULT")) continue;
    if (depth !== 1 || !["{", "}", ";"].includes(tokens[at - 1]?.text ?? ""))
      return `\`${token.text}\` stands in a branch or a loop`;
    isOpen = isKeyword(token, "RESULT_NAMES");
    if (!isOpen) continue;
    const columns = [];
    for (const [variable, extra] of splitList(tokens.slice(at + 2, closing(tokens, at + 1)))) {
      const name =
        variable !== undefined && isName(variable) && extra === undefined
          ? catalogName(variable, dialect)
          : "";
      const type = typeOf(variables.get(name) ?? "");
      if (type === undefined) return "`result_names` is given something other than a declared variable";
      columns.push({ name, type, nullable: true });
    }
    sets.push({ columns });
  }
  return sets;
}
