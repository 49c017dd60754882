import { form } from "../encoding.js";
import { writeCall } from "./call-rules.js";
import type { Draft } from "./draft.js";
import { bracketed } from "./operand-rules.js";
import type { Piece } from "./piece.js";
import { onlyWhen, skip, takePath, type Rule, type Rules } from "./rule.js";

const inSources = (draft: Draft): boolean =>
  ["sources", "from", "update", "delete"].includes(draft.clause.name);

function writeTable(draft: Draft, first: Piece): void {
  const path = takePath(draft, first);
  const next = draft.peek();
  if (next.kind !== "group") return draft.operand(path.map((part) => draft.translator.name(part)).join("."));
  draft.at++;
  writeCall(draft, path, next);
}

function writeGroup(draft: Draft, group: Piece): void {
  const { translator } = draft;
  if (translator.isQuery(group.pieces)) return draft.operand(bracketed(draft, group));
  draft.operand(`(SELECT ${form("sources")} FROM ${translator.text(group.pieces, "sources")})`);
}

function startJoin(draft: Draft, text: string, waits: "inner" | "outer" | undefined): void {
  // An APPLY has ended by now, and so has any join where joins do not nest.
  if (draft.has("flat joins")) draft.endJoins();
  endApply(draft);
  if (waits) draft.joins.push({ at: draft.item.length, outer: waits === "outer" });
  draft.keyword(text);
  draft.place = "source";
}

function endApply(draft: Draft): void {
  if (draft.suffix !== undefined) draft.item.push(draft.suffix);
  draft.suffix = undefined;
}

/** SQLite takes the words of a join in any order, and `LEFT RIGHT` for FULL. */
function writeJoin(draft: Draft, ...words: Piece[]): void {
  const said = (...keys: string[]): boolean => words.some(({ key }) => keys.includes(key));
  const [left, right] = [said("LEFT", "FULL"), said("RIGHT", "FULL")];
  const text = left && right ? "FULL JOIN" : left ? "LEFT JOIN" : right ? "RIGHT JOIN" : "JOIN";
  if (said("NATURAL")) startJoin(draft, `NATURAL ${text}`, undefined);
  else if (said("CROSS") && !draft.has("loose joins")) startJoin(draft, "CROSS JOIN", undefined);
  else startJoin(draft, text, left || right ? "outer" : "inner");
}

function writeApply(draft: Draft, { key }: Piece): void {
  startJoin(draft, key === "CROSS" ? "CROSS JOIN LATERAL" : "LEFT JOIN LATERAL", undefined);
  if (key === "OUTER") draft.suffix = `ON ${form("no condition")}`;
}

const joinWords = "NATURAL/LEFT/RIGHT/FULL/OUTER/INNER/CROSS";

const joins: readonly Rule[] = [
  {
    match: `${joinWords} ${joinWords}? ${joinWords}? HASH/LOOP/MERGE? JOIN`,

    when: (draft, { key }) => key !== "FULL" || !draft.has("no full join"),
    write: writeJoin,
  },
  { match: "JOIN", write: writeJoin },
  { match: "STRAIGHT_JOIN", needs: "modifiers", write: writeJoin },
  { match: ",", needs: "flat joins", write: writeJoin },
  { match: "CROSS/OUTER APPLY", write: writeApply },
  // Db2's exception joins keep a part of the rows of an outer join.
  {
    match: "LEFT/RIGHT EXCEPTION JOIN",
    needs: "exception joins",
    write: writeJoin,
  },
  {
    match: "EXCEPTION JOIN",
    needs: "exception joins",
    write: (draft) => startJoin(draft, "LEFT JOIN", "outer"),
  },
  {
    match: "ON",
    write: (draft) => {
      endApply(draft);
      draft.joins.pop();
      draft.keyword("ON");
      draft.place = "from";
    },
  },
  {
    match: "USING group",
    write: (draft, _, columns) => {
      draft.joins.pop();
      draft.operand(`USING ${draft.translator.nameList(columns)}`);
    },
  },
];

const hints = [
  "USE/FORCE/IGNORE INDEX/KEY FOR? JOIN/ORDER/GROUP? BY? group",
  "USING INDEX name",
  "PARTITION group",
  "INDEXED BY name",
  "NOT INDEXED",
  "WITH group",
];

export const sourceRules: Rules = {
  before: [
    { match: "LATERAL >name? >group", in: ["source"], write: (draft) => draft.keyword("LATERAL") },
    {
      match: "FINAL/NEW/OLD TABLE group",
      in: ["source"],
      write: (draft, { key }, _, { pieces }) => {
        const change = draft.translator.statement(pieces);
        draft.operand(`(WITH change AS (${change}) SELECT ${form("changed", String(key === "OLD"))})`);
      },
    },
    {
      match: "TABLE group",
      in: ["source"],
      write: (draft, _, group) => {
        const { translator } = draft;
        const lateral = draft.item.at(-1)?.endsWith("LATERAL") ? "" : "LATERAL ";
        const query = translator.isQuery(group.pieces);
        draft.operand(
          query ? lateral + bracketed(draft, group) : form("unknown", translator.text(group.pieces)),
        );
      },
    },
    { match: "name/string", in: ["source"], write: writeTable },
    { match: "group", in: ["source"], write: writeGroup },
  ],
  after: [
    ...hints.map((match): Rule => ({ match, in: ["source", "insert"], write: skip })),
    { match: "WITH ORDINALITY", in: ["source"], write: (draft) => draft.operand("WITH ORDINALITY") },
    ...onlyWhen(inSources, joins),
  ],
};
