import { form } from "../encoding.js";
import type { ClauseName, Draft } from "./draft.js";
import type { Piece } from "./piece.js";
import { absent, onlyWhen, skip, type Rule, type Rules } from "./rule.js";

const statement = ["statement"] as const;

/** Where a query may start: not in a clause of expressions, where `values` could be a name. */
export function startsQuery(draft: Draft): boolean {
  const { name } = draft.clause;
  return name === "with"
    ? draft.afterOperand
    : ["statement", "set operator", "insert", "when"].includes(name);
}

function clause(match: string, name: ClauseName, head = match): Rule {
  return { match, in: statement, write: (draft) => draft.begin(name, head) };
}

const atStart = (draft: Draft): boolean => draft.atClauseStart;

function valueOf(draft: Draft, piece: Piece): string {
  return draft.translator.text([piece]);
}

/** With a percentage or with ties, the number is not a count of rows. */
function count(draft: Draft, amount: Piece, ...modifiers: Piece[]): string {
  const text = amount === absent ? "1" : valueOf(draft, amount);
  return modifiers.some(({ key }) => key === "PERCENT" || key === "TIES") ? form("unknown", text) : text;
}

const queryStarts = onlyWhen(startsQuery, [
  clause("SELECT", "select"),
  clause("VALUES", "values"),
  { match: "TABLE", write: (draft) => draft.begin("from", "SELECT * FROM") },
  { ...clause("VALUE >group", "values", "VALUES"), in: ["insert"], when: (draft) => draft.afterOperand },
  {
    match: "WITH RECURSIVE? >name >AS/group",
    write: (draft, _, { key }) =>
      draft.begin("with", key || draft.has("implicit recursion") ? "WITH RECURSIVE" : "WITH"),
  },
  {
    match: "group",
    when: (draft, { pieces }) => draft.translator.isQuery(pieces),
    write: (draft, { pieces }) => {
      draft.begin("select");
      draft.operand(`(${draft.translator.statement(pieces)})`);
    },
  },
]);

function writeSetOperator(draft: Draft, { key }: Piece, quantifier: Piece): void {
  draft.begin("set operator", `${key === "MINUS" ? "EXCEPT" : key} ${quantifier.key}`);
}

/** Locks, isolation levels and hints, each up to the next clause. */
const ignored: readonly Rule[] = [
  "FOR UPDATE/SHARE/READ/FETCH/BROWSE",
  "LOCK IN SHARE MODE",
  "WITH UR/CS/RS/RR/NC",
  "WITH CASCADED/LOCAL? CHECK OPTION",
  "WITH READ ONLY",
  "OPTIMIZE FOR",
  "SKIP LOCKED",
  "OPTION group",
].map((match) => ({
  match,
  in: statement,
  write: (draft) => {
    draft.begin("ignored");
    draft.afterOperand = true;
  },
}));

const selectModifiers = `HIGH_PRIORITY/STRAIGHT_JOIN/SQL_SMALL_RESULT/SQL_BIG_RESULT/SQL_BUFFER_RESULT/SQL_CACHE/SQL_NO_CACHE/SQL_CALC_FOUND_ROWS`;

export const queryRules: Rules = {
  before: [
    ...queryStarts,
    {
      match: "name group? AS NOT? MATERIALIZED? group",
      in: ["with"],
      write: (draft, name, columns, _as, _not, _materialized, { pieces }) => {
        const { translator } = draft;
        const list = columns === absent ? "" : translator.nameList(columns);
        draft.operand(`${translator.name(name)}${list} AS (${translator.statement(pieces)})`);
      },
    },
    { match: "ALL", in: ["select"], when: atStart, write: skip },
    {
      match: "DISTINCT/DISTINCTROW/UNIQUE",
      in: ["select"],
      when: atStart,
      write: (draft) => (draft.clause.head = "SELECT DISTINCT"),
    },
    { match: selectModifiers, in: ["select"], needs: "modifiers", when: atStart, write: skip },
    // Virtuoso's `TOP skipped, count`.
    {
      match: "TOP value , value",
      in: ["select"],
      needs: "top",
      when: atStart,
      write: (draft, _top, skipped, _comma, amount) =>
        draft.aside("top", "LIMIT", `${count(draft, amount)} OFFSET ${valueOf(draft, skipped)}`),
    },
    {
      match: "TOP value PERCENT? WITH? TIES?",
      in: ["select", "source", "insert"],
      needs: "top",
      when: (draft) => draft.atClauseStart && draft.clause.name !== "from",
      write: (draft, _, amount, ...modifiers) => {
        const [limit = absent, offset] = amount.pieces.some(({ key }) => key === ",")
          ? amount.pieces.filter(({ key }) => key !== ",").reverse()
          : [amount];
        const skipped = offset ? ` OFFSET ${valueOf(draft, offset)}` : "";
        draft.aside("top", "LIMIT", count(draft, limit, ...modifiers) + skipped);
      },
    },
    {
      match: "name/string =",
      in: ["select"],
      needs: "alias first",
      when: (draft) => draft.item.length === 0,
      write: (draft, alias) => (draft.suffix = `AS ${draft.translator.name(alias)}`),
    },
    { match: "ROW >group", in: ["values"], write: skip },
    {
      match: "GROUPING SETS group",
      in: ["group"],
      write: (draft, _grouping, _sets, { pieces }) =>
        draft.operand(`GROUPING SETS (${draft.translator.text(pieces, "list", "group")})`),
    },
    {
      match: "ROLLUP/CUBE group",
      in: ["group"],
      write: (draft, { key }, { pieces }) => draft.operand(`${key} (${draft.translator.text(pieces)})`),
    },
  ],
  after: [
    ...queryStarts,
    ...ignored,
    clause("CONNECT BY NOCYCLE?", "hierarchy", ""),
    clause("START WITH", "hierarchy", ""),
    clause("FROM", "from"),
    clause("WHERE", "where"),
    clause("GROUP BY", "group"),
    clause("HAVING", "having"),
    { ...clause("ORDER SIBLINGS? BY", "order", "ORDER BY"), in: ["statement", "over", "arguments"] },
    { ...clause("LIMIT >value/name/-/+/variable", "limit", "LIMIT"), in: ["statement", "arguments"] },
    { ...clause("OFFSET", "offset"), in: ["limit"] },
    clause("OFFSET >value", "offset", "OFFSET"),
    { match: "ROW/ROWS", in: ["offset"], write: skip },
    {
      match: "FETCH FIRST/NEXT value? PERCENT? ROW/ROWS ONLY/WITH TIES?",
      in: statement,
      write: (draft, _fetch, _first, amount, ...modifiers) => {
        draft.begin("limit", "LIMIT");
        draft.operand(count(draft, amount, ...modifiers));
      },
    },
    { match: "UNION/INTERSECT/EXCEPT ALL/DISTINCT?", in: statement, write: writeSetOperator },
    { match: "MINUS ALL?", in: statement, needs: "minus", write: writeSetOperator },
    { match: "ASC/DESC", in: ["order", "group"], write: skip },
    { match: "NULLS FIRST/LAST", in: ["order"], write: skip },
    {
      match: "WITH ROLLUP/CUBE",
      in: ["group"],
      write: (draft, _, { key }) => {
        draft.clause.head += ` ${key} (`;
        draft.operand(")");
      },
    },
    {
      match: "FOR XML/JSON",
      in: statement,
      write: (draft) => {
        draft.begin("serialized");
        draft.at = draft.pieces.length;
      },
    },
    { match: "name/symbol/number/group", in: ["ignored"], write: skip },
  ],
};
