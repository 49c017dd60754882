import { isKeyword, isName, wordSet, type Token } from "../../../syntax/lexer.js";
import { findOutside } from "../tokens.js";
import { declarationsOf, parametersOf } from "./declarations.js";
import type { Block, Declaration, Handler, Loop, Step, Tokens } from "./steps.js";
import { TokenReader } from "./token-reader.js";

const endsList = wordSet("END ELSE ELSEIF ELSIF WHEN UNTIL EXCEPTION");

/**
 * Reads SQL/PSM (MySQL, Db2), where declarations follow BEGIN, and PL/SQL and PL/pgSQL, where they come
 * before it. Their statements differ only in spelling.
 */
export class BlockReader extends TokenReader {
  private readonly declaresFirst: boolean;

  constructor(tokens: Tokens, declaresFirst: boolean) {
    super(tokens);
    this.declaresFirst = declaresFirst;
  }

  steps(): Step[] {
    const steps: Step[] = [];
    while (!this.done && (!endsList.has(this.word()) || this.assigns())) steps.push(...this.step());
    return steps;
  }

  /** Declarations, then BEGIN … END. A package's body may lack the BEGIN. */
  declaredBlock(label?: Token): Block {
    const declarations: Declaration[] = [];
    while (!this.done && this.word() !== "BEGIN" && this.word() !== "END") {
      if (this.accept("DECLARE")) continue;
      const isRoutine = isKeyword(this.peek(), "PROCEDURE", "FUNCTION");
      declarations.push(...(isRoutine ? this.subprogram() : declarationsOf(this.rest())));
    }
    this.accept("BEGIN");
    return this.blockBody(label, declarations, []);
  }

  /** Few of these words are reserved, so each may be a variable. */
  private assigns(): boolean {
    return this.word(1) === ":=" || this.word(1) === "=";
  }

  private subprogram(): Declaration[] {
    this.take();
    const name = this.take();
    const parameters = parametersOf(this.bracketed());
    this.takeUntil(() => isKeyword(this.peek(), "IS", "AS"));
    if (this.accept(";")) return [];
    this.take();
    if (!isKeyword(this.peek(), "LANGUAGE", "EXTERNAL")) {
      return [{ kind: "routine", name, parameters, body: this.declaredBlock() }];
    }
    this.rest();
    return [];
  }

  private step(): Step[] {
    let label: Token | undefined;
    if (this.accept("<<")) {
      label = this.take();
      this.expect(">>");
    } else if (isName(this.peek()) && this.word(1) === ":") {
      label = this.take();
      this.take();
    }
    const steps = this.word() === "<<" ? this.step() : [this.unlabelled(label)];
    return label === undefined ? steps : [{ kind: "label", label }, ...steps];
  }

  private unlabelled(label: Token | undefined): Step {
    const word = this.assigns() ? "" : this.word();
    if (word === "BEGIN") return this.declaresFirst ? this.declaredBlock(label) : this.compound(label);
    if (word === "DECLARE" && this.declaresFirst) return this.declaredBlock(label);
    if (word === "IF" || word === "CASE") return this.branch();
    if (["LOOP", "WHILE", "REPEAT", "FOR", "FOREACH"].includes(word)) return this.loop(label);
    if (word === "LEAVE" || word === "EXIT") return this.jump("leave");
    if (word === "ITERATE" || word === "CONTINUE") return this.jump("iterate");
    if (word === "GOTO") return this.jump("goto");
    // Conditional compilation may cut a statement anywhere.
    if (word.toUpperCase() === "$IF") this.fail();
    return { kind: "statement", tokens: this.rest() };
  }

  private compound(label: Token | undefined): Block {
    this.take();
    if (!this.accept("ATOMIC")) this.accept("NOT", "ATOMIC");
    const declarations: Declaration[] = [];
    const handlers: Handler[] = [];
    while (this.word() === "DECLARE" && !(this.word(1) === "GLOBAL" && this.word(2) === "TEMPORARY")) {
      this.take();
      if (this.word(1) === "HANDLER" && this.word(2) === "FOR") handlers.push(this.handler());
      else declarations.push(...declarationsOf(this.rest()));
    }
    return this.blockBody(label, declarations, handlers);
  }

  private handler(): Handler {
    const resumes = this.word() === "CONTINUE";
    this.at += 3;
    let catchesErrors = false;
    do {
      if (this.accept("NOT", "FOUND") || this.accept("SQLWARNING")) continue;
      if (this.accept("SQLSTATE")) this.accept("VALUE");
      if (!/^.0[12]\d{3}.$/.test(this.take().text)) catchesErrors = true;
    } while (this.accept(","));
    return { resumes, catchesErrors, steps: this.step() };
  }

  private blockBody(label: Token | undefined, declarations: Declaration[], handlers: Handler[]): Block {
    const steps = this.steps();
    if (this.accept("EXCEPTION")) {
      while (this.accept("WHEN")) {
        this.through("THEN");
        handlers.push({ resumes: false, catchesErrors: true, steps: this.steps() });
      }
    }
    this.end();
    return { kind: "block", label, declarations, steps, handlers };
  }

  private end(...words: readonly string[]): void {
    this.expect("END", ...words);
    if (isName(this.peek())) this.take();
    if (!this.done) this.expect(";");
  }

  private branch(): Step {
    const word = this.word();
    const arms: Step[][] = [];
    do {
      this.take();
      this.through("THEN");
      arms.push(this.steps());
    } while (isKeyword(this.peek(), "ELSEIF", "ELSIF", "WHEN"));
    // A CASE that no arm fits is an error.
    if (this.accept("ELSE")) arms.push(this.steps());
    else if (word === "IF") arms.push([]);
    this.end(word);
    return { kind: "branch", arms };
  }

  private loop(label: Token | undefined): Loop {
    const word = this.word();
    this.take();
    if (word === "LOOP" || word === "REPEAT") {
      const steps = this.steps();
      if (this.accept("UNTIL")) this.takeUntil(() => this.word() === "END");
      this.end(word);
      return { kind: "loop", label, tests: word === "LOOP" ? "never" : "after", steps };
    }
    const head = this.through("LOOP", "DO");
    const closer = isKeyword(this.peek(-1), "LOOP") ? "LOOP" : word;
    const steps = this.steps();
    this.end(closer);
    const [name, link] = head;
    const each = word === "FOR" && name !== undefined && isKeyword(link, "IN", "AS");
    // Db2 may name the loop's cursor: `FOR r AS c CURSOR FOR SELECT …`.
    const from = isKeyword(head[3], "CURSOR") ? findOutside(head, (token) => isKeyword(token, "FOR")) + 1 : 2;
    return {
      kind: "loop",
      label,
      tests: "before",
      steps,
      ...(each && { each: { name, over: head.slice(from) } }),
    };
  }

  private jump(kind: "leave" | "iterate" | "goto"): Step {
    const [, ...rest] = this.rest();
    const jump = { kind, label: isKeyword(rest[0], "WHEN") ? undefined : rest[0] };
    return rest.some((token) => isKeyword(token, "WHEN")) ? { kind: "branch", arms: [[jump], []] } : jump;
  }
}
