import { commentLines, isBlockComment, type CommentLine } from "./comment-lines.js";
import { startsLine } from "./delimited.js";
import type { Dialect } from "./dialect.js";
import { pgtypedHeaderIn } from "./foreign/pgtyped-header.js";
import { joinSqlcMarkers } from "./foreign/sqlc-markers.js";
import { looksLikeHeader } from "./header.js";
import { isSignificant, tokenize, type Token } from "./lexer.js";

/** A header and all that follows it up to the next. The first section of a file has no header. */
export interface Section {
  readonly start: number;
  readonly header: CommentLine | undefined;
  /** The header is a block comment with `@name`. */
  readonly pgtyped: boolean;
  /** After the header. */
  readonly tokens: Token[];
}

function headerIn(token: Token, text: string, betweenQueries: boolean): CommentLine | undefined {
  if (token.kind !== "comment" || token.executable || token.unterminated) return undefined;
  const lines = commentLines(token).filter((line) => line.text !== "");
  const [line] = lines;
  // A longer block comment is a query that was commented out.
  if (line === undefined || lines.length > 1) return undefined;
  const verdict = looksLikeHeader(line.text);
  if (verdict === false || (verdict === "maybe" && !betweenQueries)) return undefined;
  const followsStatement = verdict === true && betweenQueries && !isBlockComment(token);
  return followsStatement || startsLine(text, token.start) ? line : undefined;
}

/** After a stray quote, strings and SQL have changed places. Cutting at header lines keeps the fault in one query. */
function tokenizeApart(text: string, tokens: readonly Token[], dialect: Dialect): Token[] {
  const cuts = [0];
  for (const token of tokens) {
    if (token.kind === "comment" && isBlockComment(token) && !token.unterminated) continue;
    for (const match of token.text.matchAll(/^[ \t]*--[ \t]*name[ \t]*:/gim))
      cuts.push(token.start + match.index);
  }
  return cuts.flatMap((start, index) => tokenize(text.slice(start, cuts[index + 1]), dialect, start));
}

/** A literal that holds a whole header line and then more SQL has most likely lost its closing quote. */
function runsIntoHeader(token: Token): boolean {
  if (token.unterminated) return true;
  const quoted = token.kind === "quoted" || (token.kind === "string" && !token.text.startsWith("$"));
  return quoted && /;[ \t]*\n\n?-- name: \w+ :\w+!?\n/.test(token.text);
}

export function readSections(text: string, dialect: Dialect): Section[] {
  const whole = tokenize(text, dialect);
  let section: Section = { start: 0, header: undefined, pgtyped: false, tokens: [] };
  const sections = [section];
  let betweenQueries = true;
  const tokens = whole.some(runsIntoHeader) ? tokenizeApart(text, whole, dialect) : whole;
  for (const token of joinSqlcMarkers(text, tokens, dialect)) {
    const pgtyped =
      betweenQueries && token.kind === "comment" && !token.unterminated ? pgtypedHeaderIn(token) : undefined;
    const header = pgtyped ?? headerIn(token, text, betweenQueries);
    if (header === undefined) {
      section.tokens.push(token);
      if (isSignificant(token)) betweenQueries = token.text === ";";
    } else {
      sections.push((section = { start: token.start, header, pgtyped: pgtyped !== undefined, tokens: [] }));
      betweenQueries = false;
    }
  }
  return sections;
}
