import { isKeyword, isName, wordSet } from "../../../syntax/lexer.js";
import { splitList } from "../tokens.js";
import { variableOf } from "./declarations.js";
import { blockOf, type Declaration, type Step, type Tokens } from "./steps.js";
import { TokenReader } from "./token-reader.js";

const starters =
  wordSet(`SELECT INSERT UPDATE DELETE MERGE SET DECLARE IF ELSE WHILE BEGIN END RETURN EXEC EXECUTE
  PRINT RAISERROR THROW GOTO BREAK CONTINUE OPEN CLOSE FETCH DEALLOCATE CREATE ALTER DROP TRUNCATE COMMIT ROLLBACK
  SAVE WAITFOR GRANT DENY REVOKE DBCC BACKUP RESTORE BULK CHECKPOINT KILL RECONFIGURE REVERT READTEXT`);
const verbs = wordSet("SELECT INSERT UPDATE DELETE MERGE");

/** The word before which a starter goes on with the same statement. */
const continuesAfter: Readonly<Record<string, ReadonlySet<string>>> = {
  SELECT: wordSet("UNION ALL EXCEPT INTERSECT FOR"),
  UPDATE: wordSet("FOR"),
  FETCH: wordSet("ROW ROWS"),
  IF: wordSet("TABLE VIEW INDEX PROCEDURE PROC FUNCTION COLUMN CONSTRAINT"),
  MERGE: wordSet("INNER LEFT RIGHT FULL OUTER ( ,"),
};

/** Semicolons are optional here: a statement ends where the next one's first word stands. */
export class TransactSqlReader extends TokenReader {
  /** A variable lives from its declaration to the end of the routine, whatever block it stands in. */
  readonly declarations: Declaration[] = [];

  steps(): Step[] {
    const steps: Step[] = [];
    while (!this.done && this.word() !== "END") {
      if (!this.accept(";")) steps.push(this.step());
    }
    return steps;
  }

  private step(): Step {
    const step = this.unterminated();
    this.accept(";");
    return step;
  }

  private unterminated(): Step {
    if (this.startsLabel()) {
      const label = this.take();
      this.take();
      return { kind: "label", label };
    }
    if (this.accept("IF")) {
      this.condition();
      const first = [this.step()];
      return { kind: "branch", arms: [first, this.accept("ELSE") ? [this.step()] : []] };
    }
    if (this.accept("WHILE")) {
      this.condition();
      return { kind: "loop", tests: "before", steps: [this.step()] };
    }
    if (this.accept("BREAK")) return { kind: "leave", label: undefined };
    if (this.accept("CONTINUE")) return { kind: "iterate", label: undefined };
    if (this.accept("GOTO")) return { kind: "goto", label: this.take() };
    if (this.accept("BEGIN", "TRY")) return this.attempt();
    const isBlock = !isKeyword(this.peek(1), "TRAN", "TRANSACTION", "DISTRIBUTED", "DIALOG", "CONVERSATION");
    if (isBlock && this.accept("BEGIN")) {
      if (this.accept("ATOMIC", "WITH")) this.bracketed();
      const steps = this.steps();
      this.expect("END");
      return blockOf(steps);
    }
    if (this.word() === "ELSE") this.fail();
    const tokens = this.statement();
    if (isKeyword(tokens[0], "DECLARE")) this.declare(tokens.slice(1));
    return { kind: "statement", tokens };
  }

  private attempt(): Step {
    const steps = this.steps();
    this.expect("END", "TRY");
    this.accept(";");
    this.expect("BEGIN", "CATCH");
    const handler = { resumes: false, catchesErrors: true, steps: this.steps() };
    this.expect("END", "CATCH");
    return { ...blockOf(steps), handlers: [handler] };
  }

  private declare(list: Tokens): void {
    for (const [name, ...rest] of splitList(list)) {
      const isTable = isKeyword(rest[0], "TABLE") || isKeyword(rest[1], "TABLE");
      if (name?.kind === "variable" && !isTable) this.declarations.push(variableOf(name, rest));
    }
  }

  private startsLabel(): boolean {
    return isName(this.peek()) && this.word(1) === ":";
  }

  private startsWith(): boolean {
    return this.word() === "WITH" && isName(this.peek(1)) && ["AS", "("].includes(this.word(2));
  }

  private condition(): void {
    this.takeUntil(() => starters.has(this.word()) || this.startsWith());
  }

  private statement(): Tokens {
    const start = this.at;
    /** The words that the statement still needs, and that so start no other. */
    let awaited: ReadonlySet<string> = new Set();
    let merges = false;
    return this.takeUntil(() => {
      const word = this.word();
      if (this.at > start && !awaited.has(word)) {
        if (this.startsWith() && this.word(-1) === "FOR") awaited = verbs;
        const continues = merges || continuesAfter[word]?.has(this.word(-1)) === true;
        return !continues && (starters.has(word) || this.startsLabel());
      }
      // MERGE alone must end in a semicolon.
      merges = word === "MERGE";
      if (word === "WITH") awaited = verbs;
      else if (word === "INSERT") awaited = wordSet("SELECT VALUES EXEC EXECUTE");
      else awaited = new Set(word === "UPDATE" && this.word(1) !== "STATISTICS" ? ["SET"] : []);
      return false;
    });
  }
}
