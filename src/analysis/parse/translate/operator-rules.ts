import { form, quoteString } from "../encoding.js";
import type { Draft } from "./draft.js";
import { bracketed } from "./operand-rules.js";
import type { Piece } from "./piece.js";
import { absent, takePath, type Rule } from "./rule.js";

const units = "MICROSECOND/SECOND/MINUTE/HOUR/DAY/MONTH/YEAR";
const intervalUnit = new RegExp(
  `^(?:SQL_TSI_)?(?:(?:${units.replaceAll("/", "|")}|MILLISECOND|WEEK|QUARTER)_?)+$`,
);

const not = (piece: Piece): string => (piece === absent ? "" : "not ");

function operatorOf(draft: Draft, { key }: Piece): string | undefined {
  const { synonyms, precedence } = draft.translator.grammar;
  const operator = synonyms.get(key) ?? key.toLowerCase();
  return precedence.has(operator) ? operator : undefined;
}

function writeOperator(draft: Draft, piece: Piece, negation = absent): void {
  const operator = operatorOf(draft, piece) ?? "";
  const name = not(negation) + operator;
  const quantifier = draft.peek().key;
  if (operator === "in") {
    draft.infix(name);
    writeSet(draft);
  } else if (
    /^[<=>]+$/.test(name) &&
    /^(?:ANY|SOME|ALL)$/.test(quantifier) &&
    draft.peek(1).kind === "group"
  ) {
    draft.at++;
    draft.infix(`${name} ${quantifier === "ALL" ? "all" : "any"}`);
    writeSet(draft);
  } else {
    if (operator === "between") draft.open.push("between");
    draft.infix(name);
  }
}

/** The right side of IN or ANY: a subquery, or a row of the listed values. */
function writeSet(draft: Draft): void {
  const { translator } = draft;
  const first = draft.peek();
  const start = draft.at++;
  if (first.kind === "group") {
    const query = translator.isQuery(first.pieces);
    // Servers differ on whether `IN ((SELECT …))` is a subquery or a list of one value.
    if (query && first.pieces.length === 1) return draft.operand(form("unknown", bracketed(draft, first)));
    return draft.operand(query ? bracketed(draft, first) : `ROW(${translator.text(first.pieces)})`);
  }
  // Without brackets SQLite takes a table, and Db2 and Oracle one value.
  takePath(draft, first);
  if (draft.peek().kind === "group") draft.at++;
  const pieces = draft.pieces.slice(start, draft.at);
  if (draft.has("binary is")) draft.operand(`(SELECT * FROM ${translator.text(pieces, "sources")})`);
  else draft.operand(`ROW(${translator.text(pieces)})`);
}

const inside =
  (construct: Draft["open"][number]) =>
  (draft: Draft): boolean =>
    draft.open.at(-1) === construct;

function endInterval(draft: Draft, unit: Piece): void {
  let name = unit.key.replace("SQL_TSI_", "");
  if (draft.peek().kind === "group") draft.at++;
  if (draft.peek().key === "TO") {
    name += ` to ${draft.peek(1).key}`;
    draft.at += draft.peek(2).kind === "group" ? 3 : 2;
  }
  draft.open.pop();
  draft.operand(`, ${quoteString(name.toLowerCase())})`);
}

export const operatorRules: readonly Rule[] = [
  { match: ",", write: (draft) => draft.nextItem() },
  { match: "WHEN/THEN/ELSE", when: inside("case"), write: (draft, { key }) => draft.keyword(key) },
  {
    match: "END",
    when: inside("case"),
    write: (draft) => {
      draft.open.pop();
      draft.operand("END");
    },
  },
  {
    match: "AND",
    when: inside("between"),
    write: (draft) => {
      draft.open.pop();
      draft.infix("between and");
    },
  },
  { match: "ESCAPE", write: (draft) => draft.infix("escape") },
  { match: "IS NOT? DISTINCT FROM", write: (draft, _, no) => draft.infix(`${not(no)}is distinct from`) },
  { match: "IS NOT?", needs: "binary is", write: (draft, _, no) => draft.infix(`${not(no)}is`) },
  {
    match: "IS NOT? NULL/TRUE/FALSE/UNKNOWN",
    write: (draft, _, no, { key }) => draft.postfix(`${not(no)}is ${key.toLowerCase()}`),
  },
  { match: "ISNULL", needs: "binary is", write: (draft) => draft.postfix("is null") },
  { match: "NOTNULL", needs: "binary is", write: (draft) => draft.postfix("not is null") },
  { match: "NOT NULL", needs: "binary is", write: (draft) => draft.postfix("not is null") },
  {
    match: "NOT IN/BETWEEN/LIKE/GLOB/MATCH/REGEXP/RLIKE",
    when: (draft) => operatorOf(draft, draft.peek(1)) !== undefined,
    write: (draft, no, operator) => writeOperator(draft, operator, no),
  },
  { match: "COLLATE name/string", write: (draft) => draft.postfix("collate") },
  { match: "SOUNDS LIKE", write: (draft) => draft.infix("sounds like") },
  { match: "MEMBER OF", write: (draft) => draft.infix("member of") },
  { match: "AT TIME ZONE", write: (draft) => draft.infix("at time zone") },
  { match: "! </>", write: (draft, _, { key }) => draft.infix(key === "<" ? ">=" : "<=") },
  {
    match: `${units}/${units.replaceAll("/", "S/")}S`,
    needs: "durations",
    when: (draft) => draft.place !== "source" && !inside("interval")(draft),
    write: (draft, { key }) => draft.postfix(`duration ${key.toLowerCase().replace(/s$/, "")}`),
  },
  {
    match: "group",
    needs: "outer marks",
    when: (_, { pieces }) => pieces.length === 1 && pieces[0]?.key === "+",
    write: (draft) => draft.postfix("(+)"),
  },
  {
    match: "word",
    when: (draft, { key }) => inside("interval")(draft) && intervalUnit.test(key),
    write: endInterval,
  },
  {
    match: "word/symbol",
    when: (draft, piece) =>
      draft.place !== "source" && piece.key !== "IS" && operatorOf(draft, piece) !== undefined,
    write: writeOperator,
  },
  // Last, so that only a word that means nothing else is an alias.
  {
    match: "AS name/string",
    in: ["select", "returning", "source"],
    write: (draft, _, alias) => writeAlias(draft, alias),
  },
  { match: "name/string", in: ["select", "returning", "source"], write: writeAlias },
];

function writeAlias(draft: Draft, alias: Piece): void {
  const { translator } = draft;
  const columns = draft.place === "source" && draft.peek().kind === "group" ? draft.peek() : undefined;
  if (columns) draft.at++;
  draft.operand(`AS ${translator.name(alias)}${columns ? translator.nameList(columns) : ""}`);
}
