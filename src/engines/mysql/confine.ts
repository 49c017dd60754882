import {
  isKeyword,
  isName,
  keywordOf,
  rawContent,
  unquoteIdentifier,
  wordSet,
  type Token,
} from "../../syntax/lexer.js";
import type { RewrittenSql } from "../rewrite-markers.js";
import { applyEdits } from "./edits.js";
import type { SchemaStatement } from "./schema-statements.js";

const beforeObject =
  wordSet(`TABLE TABLES VIEW TRIGGER PROCEDURE FUNCTION SEQUENCE PACKAGE BODY EXISTS FROM JOIN INTO
  UPDATE INSERT REPLACE IGNORE REFERENCES CALL TO RENAME TRUNCATE`);
const readOnlyDatabases = ["information_schema", "performance_schema"];
const serverWide =
  /\b(?:(?:CREATE|ALTER|DROP)\s+(?:DATABASE|SCHEMA|USER|ROLE|EVENT)|SET\s+GLOBAL|GRANT|REVOKE)\s|^\s*USE\s/i;

/** A statement as it may run in the temporary database. */
export type Confined =
  | RewrittenSql
  /** What it would have reached. */
  | { readonly outside: Token }
  | undefined;

function nameOf(token: Token | undefined): string {
  return token !== undefined && isName(token) ? unquoteIdentifier(token).toLowerCase() : "";
}

/** In `a.b`, `a` may be a table that shares a database's name. It is one only where the statement has such a table. */
function isDatabaseAt({ tokens, outline }: SchemaStatement, at: number): boolean {
  if (tokens[at + 1]?.text !== "." || tokens[at - 1]?.text === ".") return false;
  const after = tokens[at + 3];
  if (after?.text === "." || after?.text === "(" || beforeObject.has(keywordOf(tokens[at - 1]))) return true;
  if (/^(DROP|RENAME) /.test(outline) || (isKeyword(tokens[at - 1], "ON") && isKeyword(after, "FOR")))
    return true;
  const name = nameOf(tokens[at]);
  return !tokens.some((token, index) => nameOf(token) === name && tokens[index + 1]?.text !== ".");
}

/** Keeps the statements of schema files, which were written for a real database, inside the temporary one. */
export class Confinement {
  readonly #scratch: string;
  /** The files' own databases, for which the temporary one stands. */
  readonly #own: ReadonlySet<string>;
  readonly #real: ReadonlySet<string>;
  /** A routine or trigger that reaches outside has been created, so nothing may run it. */
  #exposed: Token | undefined;

  constructor(scratch: string, own: readonly string[], real: readonly string[]) {
    const lower = (name: string): string => name.toLowerCase();
    this.#scratch = scratch;
    this.#own = new Set(own.map(lower));
    this.#real = new Set([...own, ...real].map(lower).filter((name) => !readOnlyDatabases.includes(name)));
  }

  /** Text that EXECUTE may later run. */
  #reachesOut(token: Token): boolean {
    if (token.kind !== "string") return false;
    const text = rawContent(token);
    const qualifiers = Array.from(text.matchAll(/([\p{L}\p{N}_$]+)`?\s*\./gu), ([, name = ""]) =>
      name.toLowerCase(),
    );
    return serverWide.test(text) || qualifiers.some((name) => this.#real.has(name));
  }

  /** Undefined for a statement to leave out. */
  confine(statement: SchemaStatement): Confined {
    const { text, tokens, outline, definer } = statement;
    const qualifiers = tokens.filter(
      (token, at) => this.#real.has(nameOf(token)) && isDatabaseAt(statement, at),
    );
    const own = qualifiers.filter((token) => this.#own.has(nameOf(token)));
    const isCode = /^(SET|PREPARE|EXECUTE|BEGIN NOT|IF|CREATE (PROCEDURE|FUNCTION|TRIGGER|PACKAGE)) /.test(
      outline,
    );
    const isServerWide = (token: Token, at: number): boolean =>
      token.kind === "word" && serverWide.test(`${token.text} ${keywordOf(tokens[at + 1])} `);
    const outside =
      qualifiers.find((token) => !own.includes(token)) ??
      (isCode ? tokens.find((token, at) => this.#reachesOut(token) || isServerWide(token, at)) : undefined);

    if (/^CREATE (PROCEDURE|FUNCTION|TRIGGER|PACKAGE|VIEW) /.test(outline)) {
      // Only the body may name another database.
      const bodyAt =
        tokens.find((token) => token.text === "(" || isKeyword(token, "AS", "EACH"))?.start ?? Infinity;
      if (outside !== undefined && outside.start < bodyAt) return { outside };
      this.#exposed ??= outside;
    } else if (outside !== undefined) return { outside };
    else if (this.#exposed !== undefined) {
      if (/^(INSERT|REPLACE|UPDATE|DELETE|SELECT|DO|WITH) /.test(outline)) return undefined;
      if (/^(CALL|EXECUTE|BEGIN NOT|IF) /.test(outline)) return { outside: tokens[0] as Token };
    }
    const renamed = own.map(({ start, end }) => ({ start, end, text: this.#scratch }));
    return applyEdits(text, definer === undefined ? renamed : [{ ...definer, text: " " }, ...renamed]);
  }
}
