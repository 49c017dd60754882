import { isKeyword, keywordOf, type Token } from "../../../syntax/lexer.js";
import { closing, nesting } from "../tokens.js";
import type { Tokens } from "./steps.js";

/** The source holds something that no grammar here reads. */
export class Unreadable extends Error {}

/** Moves through significant tokens. Words are given in upper case. */
export class TokenReader {
  at = 0;
  readonly tokens: Tokens;

  constructor(tokens: Tokens) {
    this.tokens = tokens;
  }

  get done(): boolean {
    return this.at >= this.tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  /** A keyword in upper case, or any other token's text. */
  word(ahead = 0): string {
    const token = this.peek(ahead);
    return keywordOf(token) || (token?.text ?? "");
  }

  fail(): never {
    throw new Unreadable(this.done ? "its end" : `\`${this.peek()?.text.slice(0, 40) ?? ""}\``);
  }

  take(): Token {
    const token = this.peek() ?? this.fail();
    this.at++;
    return token;
  }

  /** Takes the words if they all come next. */
  accept(...words: readonly string[]): boolean {
    const found = words.every((word, ahead) => this.word(ahead) === word);
    if (found) this.at += words.length;
    return found;
  }

  expect(...words: readonly string[]): void {
    if (!this.accept(...words)) this.fail();
  }

  /** What stands in the brackets that come next; nothing where none do. */
  bracketed(): Tokens {
    if (this.word() !== "(") return [];
    const [start, end] = [this.at + 1, closing(this.tokens, this.at)];
    this.at = end + 1;
    return this.tokens.slice(start, end);
  }

  /** Takes tokens up to the first, outside brackets and CASE expressions, at which `stops` holds. */
  takeUntil(stops: () => boolean): Tokens {
    const start = this.at;
    let [depth, cases] = [0, 0];
    for (let token = this.peek(); token !== undefined; token = this.tokens[++this.at]) {
      if (depth === 0) {
        if (this.tokens[this.at - 1]?.text === "." && token.kind === "word") continue;
        if (token.text === ";" || (cases === 0 && stops())) break;
        if (isKeyword(token, "CASE")) cases++;
        else if (cases > 0 && isKeyword(token, "END")) cases--;
      }
      depth += nesting(token);
    }
    return this.tokens.slice(start, this.at);
  }

  /** Takes what comes before one of the words, and that word. */
  through(...words: readonly string[]): Tokens {
    const tokens = this.takeUntil(() => words.includes(this.word()));
    if (!words.includes(this.word())) this.fail();
    this.at++;
    return tokens;
  }

  /** Takes the rest of a statement, and its semicolon if it has one. */
  rest(): Tokens {
    const tokens = this.takeUntil(() => false);
    this.accept(";");
    return tokens;
  }
}
