import { form, quoteString } from "../encoding.js";
import { required } from "../nodes.js";
import { itemsOf, textOf, type Draft } from "./draft.js";
import { split, type Piece } from "./piece.js";
import { absent, skip, type Rules } from "./rule.js";

/** Translates a function with keywords among its arguments. Undefined where it was called in the ordinary way. */
type SpecialCall = (draft: Draft, pieces: readonly Piece[], name: string) => string | undefined;

function plain(draft: Draft, name: string, values: readonly (readonly Piece[])[]): string {
  return `"${name}"(${values.map((value) => draft.translator.text(value)).join(", ")})`;
}

function typeText(pieces: readonly Piece[]): string {
  const parts = pieces.map(({ kind, text, pieces: inner }) =>
    kind === "group" ? `(${typeText(inner)})` : text,
  );
  return parts
    .join(" ")
    .replace(/ ?([,.]) ?| (?=\()/g, "$1")
    .toLowerCase();
}

function cast(draft: Draft, value: readonly Piece[], type: readonly Piece[], name: string): string {
  const text = typeText(type)
    .replace(/^char(\S*) (?:charset|character set) binary$/, "binary$1")
    .replace(/ (?:charset|character set|collate|ccsid) .*/, "");
  // Oracle's `DEFAULT NULL ON CONVERSION ERROR`.
  const [target = "", fallback] = text.split(" default ");
  const orNull = name.startsWith("try_") || fallback !== undefined;
  return form(orNull ? "try cast" : "cast", draft.translator.text(value), quoteString(target));
}

const castAs: SpecialCall = (draft, pieces, name) => {
  const [value = [], type] = split(pieces, "AS");
  return type && cast(draft, value, type, name);
};

const convert: SpecialCall = (draft, pieces, name) => {
  const [text = [], characterSet] = split(pieces, "USING");
  // A character that the set lacks may give NULL.
  if (characterSet) {
    const type = characterSet[0]?.key === "BINARY" ? "'binary'" : "'char'";
    return form("try cast", draft.translator.text(text), type);
  }
  const [first = [], second = [], style] = split(pieces, ",");
  const odbcType = /^SQL_(\w+)$/.exec(second[0]?.key ?? "")?.[1];
  if (odbcType) return form("cast", draft.translator.text(first), quoteString(odbcType.toLowerCase()));
  if (draft.has("type second")) return cast(draft, first, second, name);
  if (!draft.has("type first")) return undefined;
  const value = cast(draft, second, first, name);
  return !style || style[0]?.kind === "number" ? value : form("unknown", value, draft.translator.text(style));
};

const extract: SpecialCall = (draft, [unit, from, ...value]) =>
  unit && from?.key === "FROM"
    ? `"extract"(${quoteString(unit.text.toLowerCase())}, ${draft.translator.text(value)})`
    : undefined;

const trimSides = new Map([
  ["BOTH", "trim"],
  ["LEADING", "ltrim"],
  ["TRAILING", "rtrim"],
]);

const trim: SpecialCall = (draft, pieces) => {
  const [before = [], value] = split(pieces, "FROM");
  const side = trimSides.get(before[0]?.key ?? "");
  const characters = side ? before.slice(1) : before;
  return value && plain(draft, side ?? "trim", characters.length > 0 ? [value, characters] : [value]);
};

const separatedBy =
  (...keywords: readonly string[]): SpecialCall =>
  (draft, pieces, name) => {
    const values = split(pieces, ...keywords);
    return values.length > 1 ? plain(draft, name, values) : undefined;
  };

const specialCalls = new Map<string, SpecialCall>([
  ["CAST", castAs],
  ["TRY_CAST", castAs],
  ["CONVERT", convert],
  ["TRY_CONVERT", convert],
  ["EXTRACT", extract],
  ["TRIM", trim],
  ["POSITION", separatedBy("IN")],
  ["SUBSTRING", separatedBy("FROM", "FOR")],
  ["SUBSTR", separatedBy("FROM", "FOR")],
  ["MID", separatedBy("FROM", "FOR")],
  ["OVERLAY", separatedBy("PLACING", "FROM", "FOR")],
  ["ROW", (draft, pieces) => `ROW(${draft.translator.text(pieces)})`],
]);

export function writeCall(draft: Draft, path: readonly Piece[], { pieces }: Piece): void {
  const { translator } = draft;
  const key = path.length === 1 ? required(path[0]).key : "";
  const special = specialCalls.get(key)?.(draft, pieces, key.toLowerCase());
  if (special !== undefined) return draft.operand(special);
  const name = path.map((part) => translator.name(part)).join(".");
  if (pieces[0]?.kind !== "group" && translator.isQuery(pieces)) {
    return draft.operand(form("unknown", `${name}((${translator.statement(pieces)}))`));
  }
  const [first = absent, ...rest] = pieces;
  const hasUnit =
    first.kind === "word" && (translator.grammar.unitFunctions.has(key) || /^SQL_TSI_/.test(first.key));
  const unit: Piece = { ...absent, kind: "string", text: first.text.toLowerCase() };
  const inner = translator.draft(hasUnit ? [unit, ...rest] : pieces, "arguments");
  // PostgreSQL refuses the two together, and DISTINCT changes no type.
  if (draft.peek().key === "WITHIN") required(inner.clauses[0]).head = "";
  const limits = inner.clauses.filter((clause) => clause.name === "limit" || clause.name === "offset");
  const values = textOf(inner.clauses.filter((clause) => !limits.includes(clause)));
  if (inner.irregular && draft.place === "source") return draft.operand(form("unknown", values));
  if (inner.irregular) draft.prefix("unknown");
  // MariaDB's LIMIT in an aggregate may leave out any of its rows, as a FILTER may.
  const filter = limits.length > 0 ? ` FILTER (WHERE ${form("unknown", ...limits.flatMap(itemsOf))})` : "";
  draft.operand(`${name}(${values})${filter}`);
}

function writeMatch(draft: Draft, _match: Piece, columns: Piece, _against: Piece, search: Piece): void {
  const [text = []] = split(search.pieces, "IN", "WITH");
  const { translator } = draft;
  const value = form("cast", translator.text(text), "'char'");
  draft.operand(`"match"(${translator.text(columns.pieces)}, ${value})`);
}

export const callRules: Rules = {
  before: [
    {
      match: "DISTINCT/ALL/UNIQUE",
      in: ["arguments"],
      when: (draft) => draft.atClauseStart && draft.pieces.length > 1,
      write: (draft, { key }) => (draft.clause.head = key === "ALL" ? "" : "DISTINCT"),
    },
    { match: "MATCH group AGAINST group", write: writeMatch },
  ],
  after: [{ match: "SEPARATOR string/binary", in: ["arguments"], write: skip }],
};
