import { form, sign } from "../encoding.js";
import type { Feature } from "../grammar.js";
import type { Piece } from "./piece.js";
import { absent } from "./rule.js";
import type { Translator } from "./translator.js";

/** What a list of pieces is as a whole. */
export type Bracket = "statement" | "sources" | "list" | "arguments" | "over";

export type ClauseName =
  | Bracket
  | ("with" | "select" | "top" | "from" | "where" | "hierarchy" | "group" | "having" | "window" | "values")
  | ("set operator" | "order" | "limit" | "offset" | "serialized" | "ignored" | "partition" | "frame")
  | ("insert" | "insert set" | "conflict" | "upsert" | "upsert where" | "update" | "delete" | "set")
  | ("merge" | "when" | "returning");

/** `source` is wherever a table is being named, in any clause. */
export type Place = ClauseName | "source";

export interface Clause {
  readonly name: ClauseName;
  head: string;
  /** What stands between its commas, as PostgreSQL text. */
  readonly items: string[][];
}

const sourceClauses: readonly ClauseName[] = ["sources", "from", "update", "delete", "merge"];

/** The translation of one list of pieces, while rules write it from left to right. */
export class Draft {
  readonly translator: Translator;
  readonly bracket: Bracket;
  readonly pieces: readonly Piece[];
  readonly clauses: Clause[];
  clause: Clause;
  place: Place;
  at = 0;
  /** An operand has just ended, so a word is an operator, a keyword or an alias, and never a column. */
  afterOperand = false;
  /** Constructs that wait for their closing word. */
  readonly open: ("case" | "between" | "interval")[] = [];
  /** Joins that wait for a condition, by their position in the item. */
  readonly joins: { at: number; outer: boolean }[] = [];
  /** Written at the end of the item. */
  suffix: string | undefined;
  /** Arguments held words that no rule knows. */
  irregular = false;
  maySkip = false;
  /** Those of `INSERT … SET`. */
  readonly columns: string[] = [];

  constructor(translator: Translator, pieces: readonly Piece[], bracket: Bracket, name: ClauseName) {
    this.translator = translator;
    this.pieces = pieces;
    this.bracket = bracket;
    this.clause = { name, head: "", items: [[]] };
    this.clauses = [this.clause];
    this.place = name === "sources" ? "source" : name;
  }

  get item(): string[] {
    return this.clause.items.at(-1) as string[];
  }

  get atClauseStart(): boolean {
    return this.clause.items.length === 1 && this.item.length === 0;
  }

  has(feature: Feature): boolean {
    return this.translator.grammar.features.has(feature);
  }

  peek(ahead = 0): Piece {
    return this.pieces[this.at + ahead] ?? absent;
  }

  /** Text that an operand must follow. */
  keyword(text: string): void {
    this.item.push(text);
    this.afterOperand = false;
  }

  /** An operand, or the end of one. */
  operand(text: string): void {
    this.item.push(text);
    this.afterOperand = true;
  }

  prefix(operator: string): void {
    this.keyword(`${sign(`prefix ${operator}`)} AND`);
  }

  postfix(operator: string): void {
    const last = this.item.length - 1;
    // The parser would merge a bracketed run into the one that it starts, so an empty sign goes first.
    if (this.item[last]?.startsWith("(")) this.item[last] = `${sign("")} AND ${this.item[last]}`;
    this.operand(`AND ${sign(operator)}`);
  }

  infix(operator: string): void {
    this.postfix(operator);
    this.keyword("AND");
  }

  begin(name: ClauseName, head = ""): void {
    this.endItem();
    this.clause = { name, head, items: [[]] };
    this.clauses.push(this.clause);
    this.startItem();
  }

  /** Adds a finished clause and stays in the present one. */
  aside(name: ClauseName, head: string, text: string): void {
    this.clauses.push({ name, head, items: [[text]] });
  }

  nextItem(): void {
    this.endItem();
    this.clause.items.push([]);
    this.startItem();
  }

  endItem(): void {
    this.endJoins();
    if (this.suffix !== undefined) this.item.push(this.suffix);
    this.suffix = undefined;
  }

  endJoins(): void {
    for (const { at, outer } of this.joins.splice(0).reverse()) {
      if (outer) this.item.push(`ON ${form("no condition")}`);
      else this.item[at] = "CROSS JOIN";
    }
  }

  private startItem(): void {
    this.afterOperand = false;
    this.place = sourceClauses.includes(this.clause.name) ? "source" : this.clause.name;
  }
}

export function itemsOf(clause: Clause): string[] {
  return clause.items.filter((item) => item.length > 0).map((item) => item.join(" "));
}

export function textOf(clauses: readonly Clause[]): string {
  return clauses.map((clause) => `${clause.head} ${itemsOf(clause).join(", ")}`).join(" ");
}
