import {
  alternativeQuoteEnd,
  blockCommentEnd,
  endAfter,
  lineEnd,
  quotedEnd,
  startsLine,
} from "./delimited.js";
import type { Dialect } from "./dialect.js";
import { expectsOperand } from "./operand-position.js";
import type { Token, TokenKind } from "./token.js";

const number =
  /0[xX][\da-fA-F_]+|0[bB][01_]+|0[oO][0-7_]+|(?:\d[\d_]*(?:\.(?!\.)[\d_]*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const digits = /\d+/y;
const money = /\$\d+\.\d+/y;
const dollarTag = /\$(?:[\p{L}_][\p{L}\p{N}_]*)?\$/uy;
const commonOperator = /<=>|->>|<>|<=|>=|[!^]=|==|\|\||&&|<<|>>|->|=>|[-+*/<>=~!@#%^&|]/y;
const customOperator = /@\?|\?(?:-\||\|\||[|&#]|-(?!-))?|(?:[+*<>=~!@#%^&|]|-(?!-)|\/(?!\*)){1,16}/y;
const afterQuestionOperator = /\?(?:[|&]|\s*(?:['?$]|:[^:]))/y;
const parameterMark = /!(?![=~])|\?(?!\|[^|]|&[^&])/y;
const hashTemplate = /#\{[^{}\n]{1,200}\}/y;
const stringPrefix = /^(?:[nxbg]|[bgu]x|_[a-z\d]+)$/i;
/** Beyond ASCII, databases take anything into a name. Pasted spaces and quotes are kept out, to be reported. */
const notInNames = /[\s\u0085\u00ab\u00b4\u00bb\u200b\u2013\u2014\u2018-\u201f\u2060\u2212]/;

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

function isLetter(code: number): boolean {
  if (code > 127) return !notInNames.test(String.fromCharCode(code));
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
}

/** Reads one token at a time. A script's reader moves `at` and sets `terminator` between tokens. */
export class Scanner {
  at = 0;
  /** A script's own statement terminator: a punctuation token, even in the middle of a word. */
  terminator: string | undefined;
  private readonly text: string;
  private readonly dialect: Dialect;
  private readonly offset: number;
  private previous: Token | undefined;
  private beforeThat: Token | undefined;
  private subscripts = 0;
  private inTrigger = false;

  constructor(text: string, dialect: Dialect, offset = 0) {
    this.text = text;
    this.dialect = dialect;
    this.offset = offset;
  }

  next(): Token | undefined {
    if (this.at >= this.text.length) return undefined;
    const token = this.scan();
    if (token.kind !== "space" && token.kind !== "comment") {
      this.beforeThat = this.previous;
      this.previous = token;
    }
    return token;
  }

  /** An `end` of -1 takes the rest of the text as unterminated. */
  private take(kind: TokenKind, end: number): Token {
    if (end === -1) return { ...this.take(kind, this.text.length), unterminated: true };
    const { at, offset } = this;
    this.at = end;
    return { kind, start: at + offset, end: end + offset, text: this.text.slice(at, end) };
  }

  /** The end of a match at `from`, or 0. */
  private match(pattern: RegExp, from = this.at): number {
    pattern.lastIndex = from;
    return pattern.test(this.text) ? pattern.lastIndex : 0;
  }

  private nameEnd(from: number, extra: string): number {
    const { text, terminator } = this;
    let at = from;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (!isLetter(code) && !isDigit(code) && (code > 64 || code < 35 || !extra.includes(text.charAt(at))))
        break;
      if (terminator !== undefined && text.startsWith(terminator, at)) break;
    }
    return at;
  }

  private scan(): Token {
    const { text, at, dialect, terminator } = this;
    const code = text.charCodeAt(at);
    if (isSpace(code)) {
      let end = at + 1;
      while (isSpace(text.charCodeAt(end))) end++;
      return this.take("space", end);
    }
    if (terminator !== undefined && text.startsWith(terminator, at)) {
      return this.take("punctuation", at + terminator.length);
    }
    if (isLetter(code)) return this.word();
    if (isDigit(code)) return this.take("number", this.match(number));
    const character = text.charAt(at);
    switch (character) {
      case "'":
        return this.quoted("string", at, dialect.backslashEscapes);
      case '"':
        return dialect.doubleQuotedStrings
          ? this.quoted("string", at, dialect.backslashEscapes)
          : this.quoted("quoted", at, false);
      case "`":
        return dialect.backtickNames ? this.quoted("quoted", at, false) : this.take("unknown", at + 1);
      case ".":
        if (isDigit(text.charCodeAt(at + 1)) && text[at - 1] !== "." && !this.touchesOperand()) {
          return this.take("number", this.match(number));
        }
        return this.take("punctuation", at + 1);
      case "[":
        if (dialect.bracketNames) return this.take("quoted", quotedEnd(text, at + 1, "]", false));
        this.subscripts++;
        return this.take("punctuation", at + 1);
      case "]":
      case ";":
        this.subscripts = character === ";" ? 0 : Math.max(0, this.subscripts - 1);
        return this.take("punctuation", at + 1);
      case "(":
      case ")":
      case "{":
      case "}":
      case ",":
        return this.take("punctuation", at + 1);
      case ":":
        return this.colon();
      case "?":
        return this.question();
      case "$":
        return this.dollar();
      default:
        return this.comment(character) ?? this.symbol(character);
    }
  }

  private quoted(kind: TokenKind, quoteAt: number, backslashEscapes: boolean): Token {
    return this.take(kind, quotedEnd(this.text, quoteAt + 1, this.text.charAt(quoteAt), backslashEscapes));
  }

  private word(): Token {
    const { text, at, dialect } = this;
    const end = this.nameEnd(at + 1, dialect.nameCharacters);
    if (text[end] === "'") {
      const prefix = text.slice(at, end);
      if (dialect.escapeStrings && /^e$/i.test(prefix)) return this.quoted("string", end, true);
      if (dialect.alternativeQuotes && /^n?q$/i.test(prefix)) {
        return this.take("string", alternativeQuoteEnd(text, end + 1));
      }
      if (stringPrefix.test(prefix)) return this.quoted("string", end, dialect.backslashEscapes);
    } else if (end === at + 1 && text[end] === "&" && /^u&['"]/i.test(text.slice(at, at + 3))) {
      return this.quoted(text[end + 1] === "'" ? "string" : "quoted", end + 1, false);
    }
    const token = this.take("word", end);
    if (dialect.blocks === "plsql" && /^trigger$/i.test(token.text)) this.inTrigger = true;
    return token;
  }

  private comment(character: string): Token | undefined {
    const { text, at, dialect } = this;
    const following = text[at + 1];
    if (character === "/" && following === "*") {
      const executable = dialect.executableComments && /^M?!/.test(text.slice(at + 2, at + 4));
      const token = this.take("comment", blockCommentEnd(text, at + 2, dialect.nestedComments));
      return executable ? { ...token, executable } : token;
    }
    // The mysql client drops a line that starts with `--` whatever follows, and files rely on it.
    const dashes =
      character === "-" &&
      following === "-" &&
      (!dialect.dashCommentsNeedSpace || !(text.charCodeAt(at + 2) > 32) || startsLine(text, at));
    // `#{x}` is kept out of comments so that it is reported, not dropped with the rest of its line.
    const hash = character === "#" && dialect.hashComments && !this.match(hashTemplate);
    const slashes = character === "/" && following === "/" && dialect.slashComments;
    return dashes || hash || slashes ? this.take("comment", lineEnd(text, at)) : undefined;
  }

  private symbol(character: string): Token {
    const { text, at, dialect } = this;
    if (character === "@" && dialect.atSign !== "operator") {
      if (dialect.atSign === "marker" && isLetter(text.charCodeAt(at + 1))) return this.namedMarker();
      const from = text[at + 1] === "@" ? at + 2 : at + 1;
      const end = this.nameEnd(from, dialect.nameCharacters);
      if (end > from) return this.take("variable", end);
    }
    if (character === "#" && dialect.nameCharacters.includes("#")) return this.word();
    if (!dialect.customOperators) {
      const end = this.match(commonOperator);
      return end ? this.take("operator", end) : this.take("unknown", at + 1);
    }
    let end = this.match(customOperator);
    if (!end) return this.take("unknown", at + 1);
    // PostgreSQL's rule, by which `a=-1` is not the operator `=-`.
    if (end > at + 1 && !/[~!@#%^&|?]/.test(text.slice(at, end))) {
      while (end > at + 1 && (text[end - 1] === "+" || text[end - 1] === "-")) end--;
    }
    return this.take("operator", end);
  }

  private followsOperand(): boolean {
    return this.previous?.text !== "." && expectsOperand(this.previous, this.beforeThat) === false;
  }

  private touchesOperand(): boolean {
    return this.previous?.end === this.at + this.offset && this.followsOperand();
  }

  private colon(): Token {
    const { text, at } = this;
    if (text[at + 1] === ":" || text[at + 1] === "=") return this.take("operator", at + 2);
    const code = text.charCodeAt(at + 1);
    // A slice, a label or a JSON key: `xs[lo:hi]`, `again:LOOP`, `'a':b`.
    const separates = this.subscripts > 0 ? this.followsOperand() : this.touchesOperand();
    if (separates) return this.take("punctuation", at + 1);
    if (isLetter(code)) return this.namedMarker();
    if (isDigit(code) && this.dialect.numberedMarker === ":")
      return this.take("marker", this.match(digits, at + 1));
    return this.take("punctuation", at + 1);
  }

  private namedMarker(): Token {
    const { text, at } = this;
    const end = this.nameEnd(at + 1, "");
    if (text[end] === "." && (this.inTrigger || /^:(?:new|old)$/i.test(text.slice(at, end)))) {
      return this.take("variable", end);
    }
    return this.take("marker", this.match(parameterMark, end) || end);
  }

  private question(): Token {
    const { at, dialect } = this;
    if (dialect.customOperators) {
      const operand = expectsOperand(this.previous, this.beforeThat);
      if (operand === false || (operand === "maybe" && this.match(afterQuestionOperator))) {
        return this.take("operator", this.match(customOperator));
      }
    }
    return this.take("marker", (dialect.numberedMarker === "?" && this.match(digits, at + 1)) || at + 1);
  }

  private dollar(): Token {
    const { text, at, dialect } = this;
    if (isDigit(text.charCodeAt(at + 1))) {
      const amount = this.match(money);
      return amount ? this.take("number", amount) : this.take("marker", this.match(digits, at + 1));
    }
    const tagEnd = dialect.dollarQuotes ? this.match(dollarTag) : 0;
    if (tagEnd) return this.take("string", endAfter(text, tagEnd, text.slice(at, tagEnd)));
    const end = this.nameEnd(at + 1, "$");
    return this.take(end > at + 1 ? "variable" : "unknown", end);
  }
}
