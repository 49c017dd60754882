import { form } from "../encoding.js";
import type { Draft } from "./draft.js";
import type { Piece } from "./piece.js";
import { skip, type Rule, type Rules } from "./rule.js";

const windowText = (draft: Draft, { pieces }: Piece): string => `(${draft.translator.text(pieces, "over")})`;

function copy(draft: Draft, ...found: Piece[]): void {
  draft.operand(found.map(({ key }) => key).join(" "));
}

const parts: readonly Rule[] = [
  { match: "PARTITION BY", in: ["over"], write: (draft) => draft.begin("partition", "PARTITION BY") },
  {
    match: "ROWS/RANGE/GROUPS BETWEEN?",
    in: ["over"],
    when: (draft) => draft.afterOperand || draft.place === "over",
    write: (draft, unit, between) => draft.begin("frame", `${unit.key} ${between.key}`),
  },
];

export const windowRules: Rules = {
  before: [
    ...parts,
    { match: "ORDER BY", in: ["over", "list"], write: (draft) => draft.begin("order", "ORDER BY") },
    { match: "UNBOUNDED PRECEDING/FOLLOWING", in: ["frame"], write: copy },
    { match: "CURRENT ROW", in: ["frame"], write: copy },
    {
      match: "name AS group",
      in: ["window"],
      write: (draft, name, _, window) =>
        draft.operand(`${draft.translator.name(name)} AS ${windowText(draft, window)}`),
    },
  ],
  after: [
    ...parts,
    { match: "PRECEDING/FOLLOWING", in: ["frame"], write: copy },
    { match: "AND", in: ["frame"], write: (draft) => draft.keyword("AND") },
    { match: "EXCLUDE CURRENT/NO? ROW/GROUP/TIES/OTHERS", in: ["frame"], write: copy },
    {
      match: "WINDOW >name >AS >group",
      in: ["statement"],
      write: (draft) => draft.begin("window", "WINDOW"),
    },
    { match: "OVER group", write: (draft, _, window) => draft.operand(`OVER ${windowText(draft, window)}`) },
    {
      match: "OVER name",
      when: (draft) => draft.peek(-1).kind === "group" || draft.peek(-1).key === "NULLS",
      write: (draft, _, name) => draft.operand(`OVER ${draft.translator.name(name)}`),
    },
    {
      match: "FILTER group",
      when: (draft) => draft.peek(1).pieces[0]?.key === "WHERE",
      write: (draft, _, { pieces }) =>
        draft.operand(`FILTER (WHERE ${draft.translator.text(pieces.slice(1))})`),
    },
    {
      match: "WITHIN GROUP group",
      write: (draft, _within, _group, { pieces }) =>
        draft.operand(`WITHIN GROUP (${draft.translator.text(pieces)})`),
    },
    // Oracle's `KEEP (DENSE_RANK FIRST ORDER BY …)` leaves rows out, as a FILTER does.
    {
      match: "KEEP group",
      when: (draft) => draft.peek(1).pieces[0]?.key === "DENSE_RANK",
      write: (draft, _, { pieces }) => {
        const order = form("unknown", `NULL ${draft.translator.text(pieces.slice(2))}`);
        draft.operand(`FILTER (WHERE ${order})`);
      },
    },
    // Where no value is NULL, ignoring those that are changes nothing.
    { match: "IGNORE/RESPECT NULLS", write: skip },
    { match: "FROM FIRST/LAST >OVER/IGNORE/RESPECT", in: ["select"], write: skip },
  ],
};
