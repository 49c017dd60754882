import type { Dialect } from "../../../syntax/dialect.js";
import { reserved } from "../encoding.js";
import type { Grammar } from "../grammar.js";
import { Unreadable } from "../nodes.js";
import { assembleStatement } from "./assemble.js";
import { callRules } from "./call-rules.js";
import { changeRules } from "./change-rules.js";
import { Draft, textOf, type Bracket, type ClauseName } from "./draft.js";
import { operandRules } from "./operand-rules.js";
import { operatorRules } from "./operator-rules.js";
import { readPieces, split, type Piece } from "./piece.js";
import { queryRules } from "./query-rules.js";
import { RuleSet } from "./rule.js";
import { sourceRules } from "./source-rules.js";
import { windowRules } from "./window-rules.js";

export interface Translation {
  readonly sql: string;
  /** Names that PostgreSQL would cut short or refuse, by what stands for them in `sql`. */
  readonly names: ReadonlyMap<string, string>;
}

const longestName = 63;
const queryContinuations = ["UNION", "INTERSECT", "EXCEPT", "MINUS", "ORDER", "LIMIT", "FETCH"];

/** Rewrites statements of another dialect in PostgreSQL's syntax. Every name is quoted, so none is a keyword. */
export class Translator {
  readonly grammar: Grammar;
  /** Here MySQL's `VALUES(a)` is a function. */
  inDuplicateKeyUpdate = false;
  private readonly dialect: Dialect;
  private readonly beforeOperand: RuleSet;
  private readonly afterOperand: RuleSet;
  private names = new Map<string, string>();

  constructor(dialect: Dialect, grammar: Grammar) {
    this.dialect = dialect;
    this.grammar = grammar;
    const all = [changeRules, windowRules, sourceRules, queryRules, callRules];
    this.beforeOperand = new RuleSet([...all.flatMap((rules) => rules.before), ...operandRules], grammar);
    this.afterOperand = new RuleSet([...all.flatMap((rules) => rules.after), ...operatorRules], grammar);
  }

  translate(sql: string): Translation {
    this.names = new Map();
    this.inDuplicateKeyUpdate = false;
    const [pieces, ...others] = split(readPieces(sql, this.dialect), ";").filter((run) => run.length > 0);
    if (!pieces || others.length > 0) throw new Unreadable();
    return { sql: this.statement(withoutViewHeader(pieces)), names: this.names };
  }

  draft(pieces: readonly Piece[], bracket: Bracket, clause: ClauseName = bracket): Draft {
    const draft = new Draft(this, pieces, bracket, clause);
    while (draft.at < pieces.length) {
      if ((draft.afterOperand ? this.afterOperand : this.beforeOperand).apply(draft)) continue;
      if (bracket !== "arguments") throw new Unreadable();
      // Functions have endless syntax of their own. What follows is kept as one more argument.
      const { kind } = draft.peek();
      const isCall = draft.afterOperand && draft.peek(1).kind === "group";
      if (kind === "symbol" || (kind === "word" && !isCall)) draft.at++;
      else if (!draft.afterOperand) throw new Unreadable();
      draft.irregular = true;
      draft.nextItem();
    }
    draft.endItem();
    return draft;
  }

  statement(pieces: readonly Piece[]): string {
    return assembleStatement(this.draft(pieces, "statement"));
  }

  text(pieces: readonly Piece[], bracket: Bracket = "list", clause: ClauseName = bracket): string {
    return textOf(this.draft(pieces, bracket, clause).clauses).trim();
  }

  isQuery(pieces: readonly Piece[]): boolean {
    const [first, second] = pieces;
    if (first?.kind === "group") {
      return (!second || queryContinuations.includes(second.key)) && this.isQuery(first.pieces);
    }
    if (first?.key === "VALUES") return !this.inDuplicateKeyUpdate;
    return first?.key === "SELECT" || first?.key === "WITH";
  }

  name({ kind, text }: Piece): string {
    const name = kind === "word" ? this.grammar.fold(text) : text;
    if (name.startsWith(reserved)) throw new Unreadable();
    if (name !== "" && Buffer.byteLength(name) <= longestName) return `"${name.replaceAll('"', '""')}"`;
    const standIn = `${reserved}${this.names.size}`;
    this.names.set(standIn, name);
    return `"${standIn}"`;
  }

  /** `(a, t.b)` as `("a", "b")`. */
  nameList(group: Piece): string {
    const names = split(group.pieces, ",").map((path) => {
      const last = path.at(-1);
      if (!last || (path.length > 1 && path.at(-2)?.key !== ".")) throw new Unreadable();
      if (!["word", "quoted", "string"].includes(last.kind)) throw new Unreadable();
      return this.name(last);
    });
    return `(${names.join(", ")})`;
  }
}

function withoutViewHeader(pieces: readonly Piece[]): readonly Piece[] {
  if (pieces[0]?.key !== "CREATE" && pieces[0]?.key !== "ALTER") return pieces;
  const query = pieces.findIndex(({ key }) => key === "AS") + 1;
  if (!pieces.slice(0, query).some(({ key }) => key === "VIEW")) throw new Unreadable();
  return pieces.slice(query);
}
