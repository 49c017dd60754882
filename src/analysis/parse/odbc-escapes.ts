import { keywordOf, type Token } from "../../syntax/lexer.js";

/** What stands for an escape's opening brace and keyword, and for its closing brace. */
const escapes = new Map<string, readonly [string, string]>([
  ["FN", ["", ""]],
  ["D", ["CAST(", "AS date)"]],
  ["T", ["CAST(", "AS time)"]],
  ["TS", ["CAST(", "AS timestamp)"]],
  ["GUID", ["CAST(", "AS uuid)"]],
  ["OJ", ["(", ")"]],
  ["ESCAPE", ["ESCAPE", ""]],
  ["INTERVAL", ["INTERVAL", ""]],
  ["LIMIT", ["LIMIT", ""]],
]);

/** The text of significant tokens, with `{fn …}` and its kin as plain SQL. */
export function expandEscapes(tokens: readonly Token[]): string {
  const closings: string[] = [];
  let text = "";
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    const keyword = token.text === "{" ? keywordOf(tokens[at + 1]) : "";
    const escape = escapes.get(keyword);
    if (tokens[at - 1]?.end !== token.start) text += " ";
    if (escape) {
      text += ` ${escape[0]} `;
      closings.push(escape[1]);
      at++;
      // Drivers turn it into an operator that passes NULL on, which the server's CONCAT may not.
      if (keyword === "FN" && keywordOf(tokens[at + 1]) === "CONCAT") {
        text += "odbc_concat";
        at++;
      }
    } else {
      text += token.text === "}" ? ` ${closings.pop() ?? "}"} ` : token.text;
    }
  }
  return text;
}
