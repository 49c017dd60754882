import { findBrokenTokens } from "./broken-tokens.js";
import { readColumn, readColumnList, readName, readTypeDeclaration, splitAtCommas } from "./declarations.js";
import type { Dialect } from "./dialect.js";
import { directiveForms, type DirectiveLine } from "./directive-lines.js";
import { isKeyword, isSignificant, significant, tokenize, type Token } from "./lexer.js";
import { problem, spanOf, type Problem } from "./problem.js";
import type {
  AllowDirective,
  ChoiceOption,
  ColumnDirective,
  Direction,
  Named,
  ParameterDirective,
  ResultDirective,
  TextPart,
} from "./query.js";
import { findUnsafeText } from "./unsafe-text.js";

/** `@param`, `@out` or `@inout`. The target's name is all digits where it gives a position. */
export interface TargetedDirective {
  readonly target: Named;
  readonly directive: ParameterDirective;
}

const choiceLead = /^(:?([\p{L}_][\p{L}\p{M}\p{N}_]*))\s+([^\s:]+)\s*:/u;
const parameterLead = /^(?:[$?:]?(\d+)|[:@]?([\p{L}_][\p{L}\p{M}\p{N}_]*)):?(?=\s|$)/u;

/** What the directives of one query say. */
export class Directives {
  readonly parameters: TargetedDirective[] = [];
  readonly choices = new Map<string, Named & { readonly options: ChoiceOption[] }>();
  readonly columns: ColumnDirective[] = [];
  readonly results: ResultDirective[] = [];
  readonly allows: AllowDirective[] = [];
  readonly problems: Problem[] = [];
  readonly lobs: Named[] = [];
  key: Named | undefined;
  value: Named | undefined;
  tuples = false;
  deprecated: string | undefined;
  private readonly seen = new Set<string>();
  private readonly dialect: Dialect;

  constructor(lines: readonly DirectiveLine[], dialect: Dialect) {
    this.dialect = dialect;
    for (const line of lines) {
      if (this.read(line)) continue;
      this.refuse(
        line,
        `this \`@${line.name}\` cannot be read`,
        `write it like ${directiveForms[line.name]}`,
      );
    }
  }

  private refuse(line: DirectiveLine, message: string, hint: string): void {
    this.problems.push(problem("malformed-directive", line.span, message, hint));
  }

  private refuseRepeat(line: DirectiveLine, subject: string): void {
    if (this.seen.has(subject))
      this.refuse(line, `${subject} is declared twice`, "remove or rename one of the two");
    this.seen.add(subject);
  }

  private tokens(line: DirectiveLine, from = 0): Token[] {
    return tokenize(line.rest.slice(from), this.dialect, line.restStart + from);
  }

  /** False where the line is not in the directive's form. */
  private read(line: DirectiveLine): boolean {
    switch (line.name) {
      case "param":
        return this.readParameter(line, "in");
      case "out":
      case "inout":
        return this.readParameter(line, line.name);
      case "column": {
        const column = readColumn(significant(this.tokens(line)));
        if (column === undefined) return false;
        this.refuseRepeat(line, `the column \`${column.name}\``);
        this.columns.push(column);
        return true;
      }
      case "result":
        return this.readResult(line);
      case "choice":
        return this.readChoice(line);
      case "key":
      case "value":
      case "lob": {
        const tokens = significant(this.tokens(line));
        const named = readName(tokens[0]);
        if (named === undefined || tokens.length > 1) return false;
        this.refuseRepeat(line, line.name === "lob" ? `the stream \`${named.name}\`` : `the ${line.name}`);
        if (line.name === "lob") this.lobs.push(named);
        else this[line.name] = named;
        return true;
      }
      case "tuples":
        this.tuples = true;
        return line.rest === "";
      case "deprecated":
        this.deprecated = line.rest;
        return true;
      case "allow": {
        const [, code, reason = ""] = /^([\w-]+)[\s:,-]*(.*)$/s.exec(line.rest) ?? [];
        if (code === undefined || reason === "") return false;
        this.allows.push({ code, reason, span: line.span });
        return true;
      }
    }
  }

  private readParameter(line: DirectiveLine, direction: Direction): boolean {
    const [lead, position, name = position] = parameterLead.exec(line.rest) ?? [];
    if (lead === undefined || name === undefined) return false;
    const declaration = readTypeDeclaration(significant(this.tokens(line, lead.length)));
    if (declaration === undefined) return false;
    this.refuseRepeat(line, `the parameter \`${name}\``);
    const target = { name, span: { start: line.restStart, end: line.restStart + lead.length } };
    this.parameters.push({ target, directive: { ...declaration, direction, span: line.span } });
    return true;
  }

  private readResult(line: DirectiveLine): boolean {
    const tokens = this.tokens(line);
    const [first, ...shape] = significant(tokens);
    const named = readName(first);
    if (named === undefined) return false;
    this.refuseRepeat(line, `the result set \`${named.name}\``);
    const [keyword] = shape;
    if (keyword === undefined || !isKeyword(keyword, "AS")) {
      const columns = readColumnList(shape);
      this.results.push({ ...named, columns, borrowed: undefined });
      return shape.length === 0 || columns !== undefined;
    }
    const sql = this.fixedSql(line, tokens.slice(tokens.indexOf(keyword) + 1));
    const [start] = sql;
    if (start === undefined) return false;
    // Only the shape is wanted, so a parameter may as well be NULL.
    const parts = sql.map((token): TextPart => ({
      kind: "text",
      text: token.kind === "marker" ? "NULL" : token.text,
      span: spanOf(token),
    }));
    this.results.push({ ...named, columns: undefined, borrowed: { span: spanOf(start, sql.at(-1)), parts } });
    return true;
  }

  private readChoice(line: DirectiveLine): boolean {
    const [lead, written = "", name, label] = choiceLead.exec(line.rest) ?? [];
    if (lead === undefined || name === undefined || label === undefined) return false;
    this.refuseRepeat(line, `the option \`${label}\` of \`:${name}\``);
    const sql = this.fixedSql(line, this.tokens(line, lead.length));
    const marker = sql.find((token) => token.kind === "marker");
    if (marker !== undefined) {
      const message = `a choice is fixed SQL, so it cannot hold \`${marker.text}\``;
      this.refuse(
        line,
        message,
        "move the parameter into the statement, inside `/* @if name */ … /* @end */` if it is optional",
      );
    }
    const span = { start: sql[0]?.start ?? line.span.end, end: sql.at(-1)?.end ?? line.span.end };
    const choice = this.choices.get(name) ?? {
      name,
      span: { start: line.restStart, end: line.restStart + written.length },
      options: [],
    };
    choice.options.push({
      label,
      sql: { kind: "text", text: sql.map((token) => token.text).join(""), span },
    });
    this.choices.set(name, choice);
    return true;
  }

  /** Without the comments around it: a trailing one would swallow the rest of the line that the SQL is put into. */
  private fixedSql(line: DirectiveLine, tokens: readonly Token[]): Token[] {
    const end = tokens.findLastIndex((token) => isSignificant(token) && token.text !== ";") + 1;
    const sql = tokens.slice(Math.max(0, tokens.findIndex(isSignificant)), end);
    for (const found of [...findBrokenTokens(tokens, this.dialect), ...findUnsafeText(sql, this.dialect)]) {
      this.problems.push(found);
    }
    if (splitAtCommas(sql) === undefined || sql.some((token) => token.text === ";")) {
      this.refuse(
        line,
        `the SQL of this \`@${line.name}\` is not one whole piece`,
        "match its brackets, and leave out `;`",
      );
    }
    return sql;
  }
}
