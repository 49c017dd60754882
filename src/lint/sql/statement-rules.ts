import { isName, unquoteIdentifier, wordSet, type Token } from "../../syntax/lexer.js";
import { problem, type Problem } from "../../syntax/problem.js";
import type { Block, Outline } from "./blocks.js";

/** Before UPDATE or DELETE, these make it a part of another statement. */
const notAStatement = wordSet("ON FOR DO KEY OF OR AFTER BEFORE GRANT REVOKE NO COMMIT");
const verbs = wordSet("UPDATE DELETE INSERT");

function isChange({ tokens, words }: Block, at: number): boolean {
  if (words[at] !== "UPDATE" && words[at] !== "DELETE") return false;
  if (notAStatement.has(words[at - 1] ?? "") || tokens[at - 1]?.text === ",") return false;
  if (words[at - 1] === "THEN" && words.includes("MERGE")) return false;
  return words[at] === "UPDATE"
    ? words.includes("SET", at + 2)
    : at + 1 < tokens.length && tokens[at + 1]?.text !== ",";
}

/** In `UPDATE a SET … FROM b JOIN c` and `DELETE FROM a USING b JOIN c`, the join says nothing about `a`. */
function joinsTarget({ tokens, words }: Block, verb: number, join: number): boolean {
  const list = words.indexOf(words[verb] === "UPDATE" ? "FROM" : "USING", verb);
  if (list === -1 || list > join) return true;
  const names = (from: number, to?: number): string[] =>
    tokens
      .slice(from, to)
      .filter(isName)
      .map((token) => unquoteIdentifier(token).toUpperCase());
  const target = names(verb + 1, words[verb] === "UPDATE" ? words.indexOf("SET", verb) : list);
  return names(list + 1).some((name) => name !== "AS" && target.includes(name));
}

function missingWhere(block: Block, { conditions }: Outline): Problem[] {
  const { tokens, words } = block;
  return tokens.flatMap((verb, at) => {
    if (!isChange(block, at)) return [];
    const depth = conditions.get(verb)?.length ?? 0;
    let optional = false;
    for (let next = at + 1; next < tokens.length && !verbs.has(words[next] ?? ""); next++) {
      // An inner join picks the rows just as a WHERE does.
      const joins = words[next] === "JOIN" && !["LEFT", "OUTER", "CROSS"].includes(words[next - 1] ?? "");
      if (words[next] !== "WHERE" && !(joins && joinsTarget(block, at, next))) continue;
      optional = (conditions.get(tokens[next] as Token)?.length ?? 0) > depth;
      if (!optional) return [];
    }
    const cause = optional ? "has its WHERE inside `@if`, so it may change" : "has no WHERE, so it changes";
    const hint = "add a WHERE; if every row is meant, say so with `-- @allow missing-where reason`";
    return problem("missing-where", verb, `this ${words[at] ?? ""} ${cause} every row`, hint);
  });
}

export const pagingHint = "add an ORDER BY that ends in a unique column";

export function isOrdered({ words }: Block): boolean {
  return words.some((word, at) => word === "ORDER" && words[at + 1] === "BY");
}

function unorderedPaging(block: Block): Problem[] {
  const { tokens, words, lead } = block;
  if (lead === "EXISTS" || !words.includes("SELECT") || isOrdered(block)) return [];
  const pages = tokens.find((_, at) => {
    const word = words[at];
    const isFetch = word === "FETCH" && ["FIRST", "NEXT"].includes(words[at + 1] ?? "");
    if (!isFetch && word !== "LIMIT" && word !== "OFFSET" && word !== "TOP") return false;
    const amount = tokens[at + (isFetch ? 2 : 1)];
    if (amount === undefined || !["number", "marker"].includes(amount.kind)) return false;
    // `LIMIT 1` asks whether there is a row, and `OFFSET 0` skips none.
    return (
      (tokens[at + 2]?.text === "," && word === "LIMIT") ||
      !(word === "OFFSET" ? ["0"] : ["0", "1"]).includes(amount.text)
    );
  });
  if (pages === undefined) return [];
  return [
    problem(
      "unordered-paging",
      pages,
      "without ORDER BY, which rows come back is up to the server",
      pagingHint,
    ),
  ];
}

const insertSources = wordSet("VALUES VALUE SELECT WITH TABLE");

function insertWithoutColumns({ tokens, words, inner }: Block): Problem[] {
  return tokens.flatMap((verb, at) => {
    const isInsert =
      words[at] === "INSERT" ||
      (words[at] === "REPLACE" && words[at + 1] === "INTO" && words[at - 1] !== "OR");
    if (!isInsert || notAStatement.has(words[at - 1] ?? "")) return [];
    for (let next = at + 1; next < tokens.length; next++) {
      const token = tokens[next] as Token;
      const word = words[next] ?? "";
      if (insertSources.has(word) || inner.get(token)?.words[0] === "SELECT") {
        return problem(
          "insert-without-columns",
          verb,
          "this INSERT does not say which columns it fills",
          "list them after the table's name",
        );
      }
      if (word === "SET" || word === "DEFAULT" || (!isName(token) && token.text !== ".")) break;
    }
    return [];
  });
}

function selectStar({ tokens, words, lead }: Block): Problem[] {
  if (lead === "EXISTS" || !(words.includes("SELECT") || words.includes("RETURNING"))) return [];
  return tokens.flatMap((token, at) => {
    const before = words[at - 1] || (tokens[at - 1]?.text ?? "");
    if (token.text !== "*" || !["SELECT", "DISTINCT", "ALL", "RETURNING", ",", "."].includes(before))
      return [];
    return problem(
      "select-star",
      token,
      "`*` takes every column, whatever the table comes to have",
      "list the columns",
    );
  });
}

/** The rules for statements that an application runs. A migration may well break them on purpose. */
export function findCarelessStatements(outline: Outline): Problem[] {
  return outline.blocks.flatMap((block) => [
    ...missingWhere(block, outline),
    ...unorderedPaging(block),
    ...insertWithoutColumns(block),
    ...selectStar(block),
  ]);
}
