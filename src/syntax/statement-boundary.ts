import type { Dialect } from "./dialect.js";
import { keywordOf, wordSet, type Token } from "./token.js";

const routines = wordSet("PROCEDURE PROC FUNCTION TRIGGER EVENT PACKAGE BODY METHOD");
const otherObjects = wordSet("TABLE VIEW INDEX SEQUENCE SCHEMA DATABASE DOMAIN USER ROLE AS ON FOR");
/** After these, BEGIN starts a transaction or is a column's name. */
const notBlock =
  wordSet(`; , = ) . TRAN TRANSACTION WORK DISTRIBUTED DEFERRED IMMEDIATE EXCLUSIVE ISOLATION READ
  DIALOG CONVERSATION FROM AS ON IS AND OR < > <= >= <> !=`);
const controls = wordSet("IF CASE LOOP WHILE REPEAT FOR");
const beforeControl = wordSet("; : THEN ELSE DO LOOP REPEAT");
const beforeBlockEnd = wordSet("; BEGIN ATOMIC IS AS");

/** Follows the significant tokens of one statement, to tell its last semicolon from those of a compound body. */
export class StatementBoundary {
  private readonly grammar: Dialect["blocks"];
  private readonly open: ("declarations" | "block" | "control")[] = [];
  private count = 0;
  private first = "";
  private previous = "";
  private parentheses = 0;
  private object: "undecided" | "routine" | "other" = "other";
  /** BEGIN and END mean what the next token says. */
  private pending: "BEGIN" | "END" | "inner END" | undefined;
  private inHeading = false;
  private compound = false;
  private wholeBatch = false;
  private merges = false;

  constructor(dialect: Dialect) {
    this.grammar = dialect.blocks;
  }

  /** A PL/SQL block and Transact-SQL's MERGE are incomplete without their semicolon. */
  get needsSemicolon(): boolean {
    return (this.grammar === "plsql" && this.compound) || this.merges;
  }

  /** Takes the next token, and says whether it is the semicolon that ends the statement. */
  ends(token: Token): boolean {
    const word = this.previous === "." ? "" : keywordOf(token);
    const text = word || (token.kind === "word" ? "name" : token.text);
    if (this.count++ === 0) this.start(text);
    const consumed = this.settle(text);
    if (text === "(") this.parentheses++;
    else if (text === ")") this.parentheses = Math.max(0, this.parentheses - 1);
    else if (text === ";") this.inHeading = false;
    else if (word !== "" && this.parentheses === 0 && !consumed) this.read(word);
    this.previous = text;
    return text === ";" && this.parentheses === 0 && this.open.length === 0 && !this.wholeBatch;
  }

  private start(text: string): void {
    this.first = text;
    if (text === "CREATE" || text === "ALTER") this.object = "undecided";
    // A variable lives as long as its batch, and an ELSE may follow a semicolon.
    this.wholeBatch = this.grammar === "tsql" && (text === "DECLARE" || text === "IF");
  }

  /** Says whether `next` belongs to the BEGIN or END before it. */
  private settle(next: string): boolean {
    const { pending, open, grammar } = this;
    this.pending = undefined;
    if (pending === "BEGIN" && (grammar === "atomic" ? next === "ATOMIC" : !notBlock.has(next))) {
      if (open.at(-1) === "declarations") open.pop();
      open.push("block");
      this.compound = true;
    } else if (pending === "END") {
      const closesControl = grammar !== "tsql" && controls.has(next);
      if (!closesControl || open.at(-1) === "control") open.pop();
      return closesControl;
    } else if (pending === "inner END" && next === "REPEAT") {
      if (open.at(-1) === "control") open.pop();
      return true;
    } else if (open.at(-1) === "declarations" && (this.previous === "AS" || this.previous === "IS")) {
      if (next === "LANGUAGE" || next === "EXTERNAL") open.pop();
    }
    return false;
  }

  private read(word: string): void {
    if (this.object === "undecided" && routines.has(word)) this.object = "routine";
    else if (this.object === "undecided" && otherObjects.has(word)) this.object = "other";
    if (this.grammar === "tsql") return this.readTransactSql(word);
    const inBody = this.object === "routine" || this.open.length > 0;
    const leads = this.count === 1 || this.previous === ":" || this.previous === ">>";
    if (word === "BEGIN") {
      if (inBody || (leads && this.grammar !== "trigger")) this.pending = word;
    } else if (word === "END") {
      // In the middle of a statement, END closes a CASE expression, or a REPEAT after its condition.
      const afterBody =
        beforeBlockEnd.has(this.previous) && (this.previous !== "AS" || this.grammar === "plsql");
      this.pending = afterBody ? word : "inner END";
    } else if (this.grammar === "plsql") {
      if (inBody || leads) this.readDeclarations(word);
    } else if (this.grammar === "psm" && controls.has(word)) this.readControl(word, leads);
  }

  /** Semicolons are optional here, so each CASE is matched with its END. */
  private readTransactSql(word: string): void {
    if (word === "BEGIN" || word === "END") this.pending = word;
    else if (word === "CASE") this.open.push("block");
    else if (word === "MERGE" && (this.count === 1 || this.first === "WITH")) this.merges = true;
    if (this.object === "routine" && this.previous === "AS" && !this.compound)
      this.wholeBatch ||= word !== "BEGIN";
  }

  private readDeclarations(word: string): void {
    if (routines.has(word) && word !== "TRIGGER" && word !== "EVENT") this.inHeading = true;
    const endsHeading = this.inHeading && (word === "IS" || word === "AS");
    if (endsHeading || word === "DECLARE" || (word === "TRIGGER" && this.previous === "COMPOUND")) {
      this.open.push("declarations");
      this.inHeading = false;
      this.compound = true;
    }
  }

  /** An IF or a loop needs following only where no BEGIN encloses it. */
  private readControl(word: string, leads: boolean): void {
    const top = this.open.at(-1);
    const startsBody =
      this.object === "routine" && word !== "FOR" && (this.previous === "ROW" || this.previous === ")");
    if (top === undefined ? leads || startsBody : top === "control" && beforeControl.has(this.previous)) {
      this.open.push("control");
    }
  }
}
