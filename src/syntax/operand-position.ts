import { keywordOf, wordSet, type Token } from "./token.js";

const reservedBeforeOperand = wordSet(`SELECT WHERE AND OR NOT ON WHEN THEN ELSE CASE HAVING LIMIT OFFSET IN
  LIKE ILIKE BETWEEN FROM FOR TO DISTINCT ALL ANY SOME USING RETURNING PLACING BOTH LEADING TRAILING SYMMETRIC
  ASYMMETRIC VARIADIC DEFAULT JOIN INTO IS AS SIMILAR`);

/** These are also common column names, as in `zone ? 'k'`. */
const unreservedBeforeOperand = wordSet(`BY FIRST NEXT ZONE ROWS RANGE GROUPS INTERVAL ESCAPE VALUES SET TOP
  RETURN REGEXP RLIKE GLOB MATCH DIV MOD XOR CALL EXEC EXECUTE UPDATE PASSING`);

/** Whether a value can start after `previous`; `maybe` after a keyword that can also be a name. */
export function expectsOperand(
  previous: Token | undefined,
  beforeThat: Token | undefined,
): boolean | "maybe" {
  if (previous === undefined || previous.kind === "operator") return true;
  if (previous.kind === "punctuation") return !")]}.".includes(previous.text);
  if (beforeThat?.text === ".") return false;
  const word = keywordOf(previous);
  return reservedBeforeOperand.has(word) || (unreservedBeforeOperand.has(word) && "maybe");
}
