import { problem, spanOf, type Problem } from "../problem.js";
import type { Embed, TextPart } from "../query.js";
import { isKeyword, isName, significant, unquoteIdentifier, type Token } from "../token.js";
import { macroAt } from "./sqlc-markers.js";

/** The table that `alias` stands for, as written after FROM, JOIN, INTO, UPDATE or a comma. */
function tableOf(tokens: readonly Token[], alias: string): string | undefined {
  const isAlias = (token: Token | undefined): boolean =>
    isName(token) && unquoteIdentifier(token as Token).toLowerCase() === alias.toLowerCase();
  let inFrom = false;
  for (let at = 0; at < tokens.length; at++) {
    const leads = isKeyword(tokens[at], "FROM", "JOIN", "INTO", "UPDATE", "USING");
    inFrom = leads || (inFrom && !isKeyword(tokens[at], "SELECT", "WHERE", "GROUP", "ORDER", "RETURNING"));
    if (!(leads || (inFrom && tokens[at]?.text === ",")) || !isName(tokens[at + 1])) continue;
    let last = at + 1;
    while (tokens[last + 1]?.text === "." && isName(tokens[last + 2])) last += 2;
    const named =
      isAlias(tokens[isKeyword(tokens[last + 1], "AS") ? last + 2 : last + 1]) || isAlias(tokens[last]);
    if (named)
      return tokens
        .slice(at + 1, last + 1)
        .map(({ text }) => text)
        .join("");
  }
  return undefined;
}

/** The embeds of a statement's first select list, and the `t.*` that stands for each one wherever it is. */
export function readEmbeds(
  statement: readonly Token[],
  problems: Problem[],
): { embeds: Embed[]; texts: TextPart[] } {
  const embeds: Embed[] = [];
  const texts: TextPart[] = [];
  if (!statement.some((token) => isKeyword(token, "SQLC"))) return { embeds, texts };
  const tokens = significant(statement);
  let [depth, lists, items] = [0, 0, 0];
  tokens.forEach((token, at) => {
    if (token.text === "(") depth++;
    else if (token.text === ")") depth--;
    else if (depth === 0 && token.text === ",") items++;
    else if (depth === 0 && isKeyword(token, "SELECT")) [lists, items] = [lists + 1, 0];
    else if (depth === 0 && isKeyword(token, "RETURNING")) [lists, items] = [1, 0];
    const macro = macroAt(tokens, at);
    if (macro?.name !== "EMBED") return;
    const span = spanOf(token, tokens[macro.last]);
    const name = unquoteIdentifier(macro.argument);
    const table = depth === 0 ? tableOf(tokens, name) : undefined;
    texts.push({
      kind: "text",
      text: `${macro.argument.kind === "string" ? name : macro.argument.text}.*`,
      span,
    });
    if (table === undefined) {
      const hint = "in the outermost select list, name a table of the FROM clause, or its alias";
      problems.push(
        problem("directive-mismatch", span, `\`${name}\` is not a table that can be embedded here`, hint),
      );
    } else if (lists === 1) {
      const whole = { span, parts: [{ kind: "text", text: `SELECT * FROM ${table}`, span }] } as const;
      embeds.push({ name, span, item: items, table: whole });
    }
  });
  return { embeds, texts };
}
