import { expectsOperand } from "./operand-position.js";
import { isKeyword, keywordOf, wordSet, type Token } from "./token.js";

/** What a pair of brackets encloses, or a whole statement. */
export interface Group {
  /** The word before the opening bracket, in upper case: a function's name, `IN`, `VALUES`. */
  readonly callee: string;
  /** The indexes of its opening bracket and of its own commas. */
  readonly separators: readonly number[];
  /** It lies within the pattern of a LIKE. */
  readonly pattern: boolean;
  /** It has a SELECT, UPDATE or DELETE of its own. */
  readonly query: boolean;
  /** It follows the table of an INSERT, as its list of columns does. */
  readonly afterTarget: boolean;
}

/** A significant token with its surroundings. */
export interface Site {
  readonly token: Token;
  readonly previous: Token | undefined;
  readonly beforeThat: Token | undefined;
  readonly next: Token | undefined;
  readonly afterNext: Token | undefined;
  /** For a closing bracket, the group that it closes. */
  readonly group: Group;
  /** The group's last clause keyword before the token. */
  readonly clause: string;
}

interface OpenGroup extends Group {
  readonly separators: number[];
  query: boolean;
  clause: string;
}

const clauses =
  wordSet(`SELECT FROM WHERE ON USING SET VALUES GROUP HAVING WINDOW ORDER LIMIT OFFSET FETCH FOR
  RETURNING INTO ROWS RANGE GROUPS SEPARATOR UNION INTERSECT EXCEPT UPDATE DELETE OPTION OUTPUT EXEC`);
export const beforeInto = wordSet("INSERT MERGE REPLACE IGNORE");
const queryVerbs = wordSet("SELECT UPDATE DELETE");
export const patternOperators = wordSet("LIKE ILIKE GLOB REGEXP RLIKE MATCH ~ ~* !~ !~* ~~ ~~*");

/** A word in upper case, or any other token's text. */
export function spelling(token: Token | undefined): string {
  return keywordOf(token) || (token?.text ?? "");
}

export function inOperandPosition(site: Site): boolean {
  return expectsOperand(site.previous, site.beforeThat) !== false;
}

function openGroup(callee: string, index: number, pattern: boolean, afterTarget = false): OpenGroup {
  return { callee, separators: [index], pattern, afterTarget, query: false, clause: "" };
}

/** One site for each of `tokens`, which hold no white space. */
export function sitesOf(tokens: readonly Token[]): Site[] {
  const outer: OpenGroup[] = [];
  let group = openGroup("", -1, false);
  return tokens.map((token, index) => {
    const previous = tokens[index - 1];
    const beforeThat = tokens[index - 2];
    const { clause } = group;
    const site = {
      token,
      previous,
      beforeThat,
      next: tokens[index + 1],
      afterNext: tokens[index + 2],
      group,
      clause,
    };
    const { text } = token;
    if (text === "(" || text === "[") {
      const callee = previous?.text === "," && clause === "VALUES" ? clause : keywordOf(previous);
      const pattern = patternOperators.has(spelling(previous)) || patternOperators.has(spelling(beforeThat));
      outer.push(group);
      const into = index - (beforeThat?.text === "." ? 4 : 2);
      const afterTarget =
        text === "(" && isKeyword(tokens[into], "INTO") && beforeInto.has(keywordOf(tokens[into - 1]));
      group = openGroup(callee, index, pattern || group.pattern, afterTarget);
    } else if (text === ")" || text === "]") group = outer.pop() ?? group;
    else if (text === ",") group.separators.push(index);
    else if (text === ";") group = openGroup("", index, false);
    else if (token.kind === "word" && previous?.text !== ".") {
      const word = keywordOf(token);
      // `IS DISTINCT FROM` and `WITHIN GROUP` are parts of an expression.
      if (clauses.has(word) && !isKeyword(previous, "DISTINCT", "WITHIN")) group.clause = word;
      if (queryVerbs.has(word)) group.query = true;
    }
    return site;
  });
}
