import type { Dialect } from "../../../syntax/dialect.js";
import { isKeyword, isName, type Token } from "../../../syntax/lexer.js";
import type { Routine, RoutineHost } from "../../routines/routine.js";
import {
  catalogName,
  closing,
  findOutside,
  routineNameAt,
  splitList,
  textOf,
  tokensOf,
} from "../../routines/tokens.js";
import type { ResultColumn, ResultSet } from "../../statement.js";
import { forColumn } from "./types.js";

/** Each sends rows whose shape the source does not show. */
const dynamicWords = ["EXEC_RESULT", "EXEC_RESULT_NAMES", "RESULT_INSIDE_TRIGGER", "CALL", "GOTO"];

/** Brackets follow these, and no catalog need be asked. */
const ownWords = ["IF", "WHILE", "FOR", "IN", "VALUES", "RETURN", "RESULT", "RESULT_NAMES", "END_RESULT"];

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

export interface Announced {
  /** With `doubt`, the best that was learnt. */
  readonly sets: readonly ResultSet[];
  readonly doubt?: string | undefined;
}

/** The sets of the routines that the name at `at` calls; none where it is a built-in function. */
async function calledSets(
  host: RoutineHost,
  tokens: readonly Token[],
  at: number,
  callers: readonly Routine[],
): Promise<Announced> {
  const name = tokens[at - 1]?.text === "." ? undefined : routineNameAt(tokens, at, host.dialect);
  const [caller] = callers;
  if (name === undefined || caller === undefined || tokens[name.next]?.text !== "(") return { sets: [] };
  if (isKeyword(tokens[at], ...ownWords) || isKeyword(tokens[at - 1], "PROCEDURE", "FUNCTION"))
    return { sets: [] };
  const [callee] = await host.findRoutines(name, caller);
  if (callee === undefined) return { sets: [] };
  if (!callers.some((one) => one.name === callee.name && one.schema === callee.schema))
    return announcedSets(host, callee, callers);
  const sends = /\bresult(?:_names)?\s*\(/i.test(callers.map(({ source }) => source).join());
  return { sets: [], doubt: sends ? `\`${callee.name}\` is recursive` : undefined };
}

async function columnsOf(
  host: RoutineHost,
  list: readonly Token[],
  variables: ReadonlyMap<string, string>,
): Promise<ResultColumn[] | undefined> {
  const names = splitList(list).map(([variable, extra]) =>
    variable !== undefined && isName(variable) && extra === undefined
      ? catalogName(variable, host.dialect)
      : "",
  );
  const types = await host.resolveTypes(names.map((name) => variables.get(name) ?? ""));
  const columns = names.flatMap((name, at) =>
    types[at] ? { name, type: forColumn(types[at]), nullable: true } : [],
  );
  return columns.length === names.length ? columns : undefined;
}

/** The sets of a Virtuoso procedure, which announces each by `result_names(a, b)` with declared variables. */
export async function announcedSets(
  host: RoutineHost,
  routine: Routine,
  callers: readonly Routine[] = [],
): Promise<Announced> {
  if (routine.source === undefined)
    return { sets: [], doubt: `the source of \`${routine.name}\` cannot be read` };
  const tokens = tokensOf(routine.source, host.dialect);
  const variables = new Map(routine.parameters.map(({ name, type }) => [name, type]));
  const sets: ResultSet[] = [];
  let doubt: string | undefined;
  let [depth, isOpen] = [0, false];
  for (const [at, token] of tokens.entries()) {
    depth += Number(token.text === "{") - Number(token.text === "}");
    const isCalled = tokens[at + 1]?.text === "(";
    const alwaysRuns = depth === 1 && ["{", "}", ";"].includes(tokens[at - 1]?.text ?? "");
    if (isKeyword(token, "DECLARE"))
      for (const [name, type] of declared(tokens, at, host.dialect)) variables.set(name, type);
    if (isKeyword(token, ...dynamicWords)) doubt ??= `it uses \`${token.text}\``;
    if (isCalled && isKeyword(token, "RESULT") && !isOpen) doubt ??= "it sends rows without `result_names`";
    const called = await calledSets(host, tokens, at, [routine, ...callers]);
    sets.push(...called.sets);
    doubt ??= called.doubt;
    if (called.sets.length > 0 && (!alwaysRuns || isOpen))
      doubt ??= `\`${token.text}\` returns a set from a branch, a loop or the middle of another set`;
    if (!isCalled || !isKeyword(token, "RESULT_NAMES", "END_RESULT")) continue;
    if (!alwaysRuns) doubt ??= `\`${token.text}\` stands in a branch or a loop`;
    isOpen = isKeyword(token, "RESULT_NAMES");
    if (!isOpen) continue;
    const columns = await columnsOf(host, tokens.slice(at + 2, closing(tokens, at + 1)), variables);
    if (columns === undefined) doubt ??= "`result_names` is given something other than a declared variable";
    // Branches of one shape most likely give one set between them.
    const repeats = !alwaysRuns && JSON.stringify(columns) === JSON.stringify(sets.at(-1)?.columns);
    if (!repeats) sets.push({ columns: columns ?? [] });
  }
  return { sets, doubt };
}
