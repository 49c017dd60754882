import type { Span } from "../diagnostics/source.js";
import { lineEnd, startsLine } from "./delimited.js";
import type { Dialect } from "./dialect.js";
import { Scanner } from "./scanner.js";
import { StatementBoundary } from "./statement-boundary.js";
import { isKeyword, isSignificant, type Token } from "./token.js";

export interface ScriptStatement {
  /** Without its terminator and the comments around it. */
  readonly text: string;
  readonly span: Span;
}

const batchSeparator = /(?:\/|go(?:[ \t]+\d+)?;?)[ \t]*(?:--|$)/imy;
const delimiterCommand = /delimiter[ \t]+(\S+)/iy;
const terminatorComment = /^--\s*#SET\s+TERMINATOR\s+(\S+)/i;
const endOfCopyData = /^\\\.[ \t]*$/gm;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

class ScriptReader {
  private readonly statements: ScriptStatement[] = [];
  private readonly text: string;
  private readonly dialect: Dialect;
  private readonly scanner: Scanner;
  private boundary: StatementBoundary;
  private first: Token | undefined;
  private last: Token | undefined;
  private copiesFromInput = false;

  constructor(text: string, dialect: Dialect) {
    this.text = text;
    this.dialect = dialect;
    this.scanner = new Scanner(text, dialect);
    this.boundary = new StatementBoundary(dialect);
  }

  read(): ScriptStatement[] {
    if (this.text.startsWith("\ufeff")) this.scanner.at = 1;
    for (let token = this.scanner.next(); token !== undefined; token = this.scanner.next()) {
      if (token.kind !== "space" && !this.obeyClientCommand(token)) this.add(token);
    }
    this.finish();
    return this.statements;
  }

  /** Lines that a command-line client acts on itself, and never sends. */
  private obeyClientCommand(token: Token): boolean {
    const { text, scanner, dialect } = this;
    if (token.kind === "comment") {
      // mariadb-dump opens with a comment that switches its client to sandbox mode.
      return (
        this.setTerminator(terminatorComment.exec(token.text)?.[1]) || /^\/\*M?!9{6}\\-/.test(token.text)
      );
    }
    if (dialect.psqlScripts && token.text === "\\") {
      if (/^\\g\b/.test(text.slice(token.start, token.start + 3))) this.finish();
      // `\gexec` and `\gset` hand the statement's result to the client, so alone it does nothing.
      else if (text[token.end] === "g") this.discard();
      scanner.at = lineEnd(text, token.start);
      if (/^\\copy\b.*\bfrom\s+stdin\b/i.test(text.slice(token.start, scanner.at))) this.skipCopyData();
      return true;
    }
    if (this.first !== undefined && !startsLine(text, token.start)) return false;
    const delimiter = this.first === undefined ? matchAt(delimiterCommand, text, token.start) : null;
    if (!this.setTerminator(delimiter?.[1])) {
      if (!this.separatesBatches(token)) return false;
      this.finish();
    }
    scanner.at = lineEnd(text, token.start);
    return true;
  }

  /** Outside its own dialect, a lone `/` or `GO` may be a division or a name within a statement. */
  private separatesBatches(token: Token): boolean {
    if (matchAt(batchSeparator, this.text, token.start) === null) return false;
    const { blocks } = this.dialect;
    if (this.first === undefined || blocks === (token.text === "/" ? "plsql" : "tsql")) return true;
    return blocks === "psm" && !this.dialect.executableComments;
  }

  private setTerminator(terminator: string | undefined): boolean {
    if (terminator === undefined) return false;
    this.finish();
    this.scanner.terminator = terminator === ";" ? undefined : terminator;
    return true;
  }

  private add(token: Token): void {
    if (!isSignificant(token) && !token.executable && !token.unterminated) return;
    const { terminator } = this.scanner;
    const endsAtSemicolon = isSignificant(token) && this.boundary.ends(token);
    if (terminator === undefined ? endsAtSemicolon : token.text === terminator) {
      if (terminator === undefined && this.boundary.needsSemicolon) this.last = token;
      return this.finish();
    }
    if (isKeyword(this.first, "COPY") && isKeyword(this.last, "FROM") && isKeyword(token, "STDIN")) {
      this.copiesFromInput = true;
    }
    this.first ??= token;
    this.last = token;
  }

  private finish(): void {
    const { first, last } = this;
    if (this.copiesFromInput) this.skipCopyData();
    else if (first !== undefined && last !== undefined) {
      const span = { start: first.start, end: last.end };
      this.statements.push({ text: this.text.slice(span.start, span.end), span });
    }
    this.discard();
  }

  private discard(): void {
    this.first = this.last = undefined;
    this.copiesFromInput = false;
    this.boundary = new StatementBoundary(this.dialect);
  }

  private skipCopyData(): void {
    const found = matchAt(endOfCopyData, this.text, this.scanner.at) !== null;
    this.scanner.at = found ? endOfCopyData.lastIndex : this.text.length;
  }
}

/** The statements of a schema file, as its command-line client would send them. `COPY … FROM stdin` is left out. */
export function splitScript(text: string, dialect: Dialect): ScriptStatement[] {
  return new ScriptReader(text, dialect).read();
}
