import type { Draft } from "./draft.js";
import type { Piece } from "./piece.js";
import { startsQuery } from "./query-rules.js";
import { absent, onlyWhen, skip, takePath, type Rules } from "./rule.js";

const isIn = (draft: Draft, name: string): boolean => draft.clauses.some((clause) => clause.name === name);

function pathText(draft: Draft, first: Piece): string {
  return takePath(draft, first)
    .map((part) => draft.translator.name(part))
    .join(".");
}

function writeAssigned(draft: Draft, first: Piece): void {
  const { translator } = draft;
  const path = first.kind === "group" ? [] : takePath(draft, first);
  const names = path.map((part) => translator.name(part));
  const target = first.kind === "group" ? translator.nameList(first) : names.join(".");
  const { key } = draft.peek();
  draft.at++;
  if (draft.place === "insert set") {
    draft.columns.push(names.at(-1) ?? "");
    return draft.keyword("");
  }
  draft.keyword(`${target} =`);
  if (key === "=" || key === ":=" || key === "==") return;
  // SQL Server's `a += 1`.
  draft.at++;
  draft.operand(target);
  draft.infix(key);
  draft.keyword("(");
  draft.suffix = ")";
}

const startsChange = (draft: Draft): boolean => startsQuery(draft) && !isChange(draft);

const statementStarts = onlyWhen(startsChange, [
  {
    match:
      "INSERT/REPLACE OR? ROLLBACK/ABORT/FAIL/REPLACE/SOFT/REPLACING? LOW_PRIORITY/HIGH_PRIORITY/DELAYED? IGNORE? INTO?",
    write: (draft, ...found) => {
      draft.begin("insert", "INSERT INTO");
      draft.maySkip = found.some(({ key }) => key === "IGNORE" || key === "SOFT");
    },
  },
  { match: "UPDATE OR word", write: (draft) => draft.begin("update") },
  { match: "UPDATE", write: (draft) => draft.begin("update") },
  { match: "DELETE", write: (draft) => draft.begin("delete") },
  { match: "MERGE INTO?", write: (draft) => draft.begin("merge", "MERGE INTO") },
]);

const inMerge = (draft: Draft): boolean => draft.open.length === 0 && isIn(draft, "merge");

const mergeRules = onlyWhen(inMerge, [
  { match: "USING", write: (draft) => draft.begin("from", "USING") },
  {
    match: "WHEN NOT? MATCHED BY? SOURCE/TARGET? AND?",
    write: (draft, ...found) => {
      draft.begin("when", found.map(({ key }) => key).join(" "));
      draft.afterOperand = found.at(-1) === absent;
      // Its condition is an expression, in which no query starts.
      if (!draft.afterOperand) draft.begin("list");
    },
  },
  { match: "THEN UPDATE SET", write: (draft) => draft.begin("set", "THEN UPDATE SET") },
  {
    match: "THEN DELETE/INSERT group?",
    write: (draft, _, { key }, columns) => {
      draft.begin("when", `THEN ${key}`);
      draft.operand(columns === absent ? "" : draft.translator.nameList(columns));
    },
  },
]);

const atStart = (draft: Draft): boolean => draft.atClauseStart;
const atChangeStart = (draft: Draft): boolean =>
  draft.atClauseStart && (draft.clause.name === "update" || draft.clause.name === "delete");

export const changeRules: Rules = {
  before: [
    ...statementStarts,
    { match: "LOW_PRIORITY/QUICK/IGNORE", needs: "modifiers", when: atChangeStart, write: skip },
    { match: "FROM", when: atChangeStart, write: skip },
    { match: "INTO", in: ["insert"], write: skip },
    // The tables that MySQL deletes from may be written `t.*`.
    {
      match: "name . *",
      when: (draft) => draft.clause.name === "delete",
      write: (draft) => draft.operand(""),
    },
    {
      match: "name/string",
      in: ["insert"],
      when: atStart,
      write: (draft, first) => draft.operand(pathText(draft, first)),
    },
    {
      match: "name/group",
      in: ["set", "upsert", "insert set"],
      when: (draft) => draft.item.length === 0,
      write: writeAssigned,
    },
  ],
  after: [
    ...statementStarts,
    ...mergeRules,
    {
      match: "AS name",
      in: ["insert"],
      write: (draft, _, alias) => draft.operand(`AS ${draft.translator.name(alias)}`),
    },
    {
      match: "group",
      in: ["insert"],
      when: (draft, { pieces }) => !draft.translator.isQuery(pieces),
      write: (draft, columns) =>
        draft.operand(columns.pieces.length > 0 ? draft.translator.nameList(columns) : ""),
    },
    { match: "OVERRIDING SYSTEM/USER VALUE", in: ["insert"], write: skip },
    {
      match: "DEFAULT VALUES",
      in: ["insert", "returning"],
      write: (draft) => {
        draft.begin("values");
        draft.operand("()");
      },
    },
    { match: "SET", in: ["insert"], write: (draft) => draft.begin("insert set") },
    {
      match: "SET",
      when: (draft) => draft.clause.name === "update",
      write: (draft) => draft.begin("set", "SET"),
    },
    // MySQL's name for the new row.
    { match: "AS name group?", in: ["values", "insert set"], write: skip },
    {
      match: "USING",
      when: (draft) => draft.clause.name === "delete" && draft.joins.length === 0,
      write: (draft) => draft.begin("from"),
    },
    {
      match: "ON DUPLICATE KEY UPDATE",
      write: (draft) => {
        draft.translator.inDuplicateKeyUpdate = true;
        draft.begin("upsert");
      },
    },
    {
      match: "ON CONFLICT >group/DO",
      when: (draft) => isIn(draft, "insert"),
      write: (draft) => {
        draft.begin("conflict");
        // The index that it names holds no parameter.
        while (draft.peek() !== absent && draft.peek().key !== "DO") draft.at++;
        draft.afterOperand = true;
      },
    },
    { match: "DO NOTHING", in: ["conflict"], write: (draft) => (draft.maySkip = true) },
    { match: "DO UPDATE SET", in: ["conflict"], write: (draft) => draft.begin("upsert") },
    { match: "WHERE", in: ["upsert"], write: (draft) => draft.begin("upsert where") },
    { match: "RETURNING", when: isChange, write: (draft) => draft.begin("returning") },
    { match: "OUTPUT", needs: "output", when: isChange, write: (draft) => draft.begin("returning") },
    // OUTPUT stands before the rows that an INSERT takes.
    { match: "VALUES", in: ["returning"], write: (draft) => draft.begin("values", "VALUES") },
    { match: "SELECT", in: ["returning"], write: (draft) => draft.begin("select", "SELECT") },
  ],
};

function isChange(draft: Draft): boolean {
  return ["insert", "update", "delete", "merge"].some((name) => isIn(draft, name));
}
