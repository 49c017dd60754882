import { form, quoteString } from "../encoding.js";
import { Unreadable } from "../nodes.js";
import { writeCall } from "./call-rules.js";
import type { Draft } from "./draft.js";
import type { Piece } from "./piece.js";
import { absent, skip, takePath, type Rule } from "./rule.js";

const bare = (name: string): string => `"${name.toLowerCase()}"()`;

function writePrefix(draft: Draft, { key }: Piece): void {
  draft.prefix(key.toLowerCase());
}

function isPrefix(draft: Draft, { key }: Piece): boolean {
  return draft.peek(1) !== absent && draft.translator.grammar.precedence.has(`prefix ${key.toLowerCase()}`);
}

function writeName(draft: Draft, first: Piece): void {
  const { translator } = draft;
  const path = takePath(draft, first);
  const next = draft.peek();
  const text = path.map((part) => translator.name(part)).join(".");
  if (next.key === "." && draft.peek(1).key === "*") {
    draft.at += 2;
    draft.operand(`${text}.*`);
  } else if (next.kind === "group" && next.pieces.at(-1)?.key !== "+") {
    draft.at++;
    writeCall(draft, path, next);
  } else if (path.length === 1 && translator.grammar.bareFunctions.has(first.key)) {
    draft.operand(bare(first.key));
  } else if (
    path.length > 1 &&
    draft.has("sequence columns") &&
    /^(?:NEXT|CURR)VAL$/.test(path.at(-1)?.key ?? "")
  ) {
    draft.operand(bare(path.at(-1)?.key ?? ""));
  } else {
    draft.operand(text);
  }
}

function writeString(draft: Draft, { text }: Piece): void {
  let value = text;
  for (; draft.has("adjacent strings") && draft.peek().kind === "string"; draft.at++)
    value += draft.peek().text;
  draft.operand(quoteString(value));
}

function writeNumber(draft: Draft, { text }: Piece): void {
  const binary = draft.has("binary hex") && /^0[xb]/i.test(text);
  draft.operand(binary ? form("binary", quoteString(text.slice(2))) : text.replace("$", ""));
}

function writeVariable(draft: Draft, first: Piece): void {
  takePath(draft, first);
  if (draft.peek().key !== ":=") return draft.operand(form("unknown"));
  draft.at++;
  draft.prefix(":=");
}

export function bracketed(draft: Draft, { pieces }: Piece): string {
  const { translator } = draft;
  return `(${translator.isQuery(pieces) ? translator.statement(pieces) : translator.text(pieces)})`;
}

export const operandRules: readonly Rule[] = [
  { match: "NULL/TRUE/FALSE", write: (draft, { key }) => draft.operand(key) },
  {
    match: "DEFAULT",
    when: (draft) => draft.peek(1).kind !== "group",
    write: (draft) => draft.operand("DEFAULT"),
  },
  { match: "*", when: (draft) => draft.item.length === 0, write: (draft) => draft.operand("*") },
  { match: "NOT/-/+/~/!/BINARY/PRIOR/CONNECT_BY_ROOT", when: isPrefix, write: writePrefix },
  { match: "EXISTS group", write: (draft, _, query) => draft.operand(`EXISTS ${bracketed(draft, query)}`) },
  {
    match: "CASE WHEN?",
    write: (draft, _, when) => {
      draft.open.push("case");
      draft.keyword(`CASE ${when.key}`);
    },
  },
  {
    match: "DATE/TIME/TIMESTAMP string",
    needs: "date literals",
    write: (draft, type, { text }) =>
      draft.operand(form("cast", quoteString(text), quoteString(type.key.toLowerCase()))),
  },
  {
    match: "INTERVAL",
    needs: "date literals",
    // With several values in its brackets, it is MySQL's function of that name.
    when: (draft) => !draft.peek(1).pieces.some(({ key }) => key === ","),
    write: (draft) => {
      draft.open.push("interval");
      draft.keyword(form("interval").slice(0, -1));
    },
  },
  {
    match: "CURRENT word",
    needs: "registers",
    when: (draft) => draft.peek(1).key !== "OF",
    write: (draft, _, { key }) => {
      draft.operand(bare(`current_${key}`));
      if (draft.peek().kind === "group" || draft.peek().key === "ZONE") draft.at++;
    },
  },
  { match: "CURRENT OF name", in: ["where"], write: (draft) => draft.operand(form("unknown")) },
  {
    match: "NEXT/PREVIOUS VALUE FOR name",
    write: (draft, { key }, _value, _for, sequence) => {
      takePath(draft, sequence);
      draft.operand(bare(key === "NEXT" ? "nextval" : "lastval"));
    },
  },
  {
    match: "SELECT/FROM/WHERE/ON",
    when: (draft) => draft.bracket !== "arguments",
    write: () => {
      // The word before it was taken for an operator, and was not one.
      throw new Unreadable();
    },
  },
  {
    match: "word >string/binary/number",
    needs: "introducers",
    when: (_, { key }) => /^_(?:UTF|LATIN|ASCII|UCS2|CP\d)/.test(key),
    write: skip,
  },
  {
    match: "_BINARY string/binary/number",
    needs: "introducers",
    write: (draft, _, { text }) => draft.operand(form("binary", quoteString(text))),
  },
  { match: "name", write: writeName },
  { match: "string", write: writeString },
  { match: "binary", write: (draft, { text }) => draft.operand(form("binary", quoteString(text))) },
  { match: "number", write: writeNumber },
  { match: "marker", write: (draft, { text }) => draft.operand(text) },
  { match: "variable", write: writeVariable },
  { match: "@ string/quoted", write: writeVariable },
  { match: "group", write: (draft, group) => draft.operand(bracketed(draft, group)) },
];
