import type { DialectName } from "./dialect-name.js";

/** How an engine reads SQL text. An engine spreads over an entry where a server setting changes it. */
export interface Dialect {
  readonly name: DialectName;
  /** A backslash escapes the next character in an ordinary string, so `'a\'` is not yet closed. */
  readonly backslashEscapes: boolean;
  /** `"x"` is a string, not a name. */
  readonly doubleQuotedStrings: boolean;
  /** `E'…'` takes backslash escapes. */
  readonly escapeStrings: boolean;
  /** `$$…$$` and `$tag$…$tag$` are strings. */
  readonly dollarQuotes: boolean;
  /** `q'[…]'` is a string that ends at the matching delimiter. */
  readonly alternativeQuotes: boolean;
  /** `'{a}'` may be an array. */
  readonly arrayLiterals: boolean;
  /** Backticks quote a name. */
  readonly backtickNames: boolean;
  /** `[x]` is a name, not a subscript. */
  readonly bracketNames: boolean;
  /** What an unquoted name may hold besides letters, digits and `_`. */
  readonly nameCharacters: string;
  /** What `@x` is: a variable, a named parameter, or an operator and a name. */
  readonly atSign: "variable" | "marker" | "operator";
  /** Words after `$` that belong to the language, in upper case. */
  readonly dollarWords: readonly string[];
  /** A block comment may hold another. */
  readonly nestedComments: boolean;
  /** `#` starts a line comment. */
  readonly hashComments: boolean;
  /** `//` starts a line comment. */
  readonly slashComments: boolean;
  /** `--` starts a comment only before white space, so `1--1` is a sum. */
  readonly dashCommentsNeedSpace: boolean;
  /** The server runs what stands in a block comment that opens with `!` or `M!`. */
  readonly executableComments: boolean;
  /** Any run of symbols is an operator, `?` among them: `?` is a marker only where an operand can stand. */
  readonly customOperators: boolean;
  /** The sign of a numbered marker besides `$1`: `?1` or `:1`. */
  readonly numberedMarker: "?" | ":" | undefined;
  /** How strings are joined. */
  readonly concatenation: "||" | "+" | "CONCAT";
  /** The grammar of compound statements: only `BEGIN ATOMIC`, only in triggers, SQL/PSM, PL/SQL or Transact-SQL. */
  readonly blocks: "atomic" | "trigger" | "psm" | "plsql" | "tsql";
  /** Scripts may hold psql's backslash commands and `COPY` data. */
  readonly psqlScripts: boolean;
}

const standard: Dialect = {
  name: "standard",
  backslashEscapes: false,
  doubleQuotedStrings: false,
  escapeStrings: false,
  dollarQuotes: false,
  alternativeQuotes: false,
  arrayLiterals: false,
  backtickNames: false,
  bracketNames: false,
  nameCharacters: "$",
  atSign: "variable",
  dollarWords: [],
  nestedComments: false,
  hashComments: false,
  slashComments: false,
  dashCommentsNeedSpace: false,
  executableComments: false,
  customOperators: false,
  numberedMarker: undefined,
  concatenation: "||",
  blocks: "psm",
  psqlScripts: false,
};

export const dialects: Record<DialectName, Dialect> = {
  standard,
  postgres: {
    ...standard,
    name: "postgres",
    escapeStrings: true,
    dollarQuotes: true,
    atSign: "operator",
    nestedComments: true,
    customOperators: true,
    blocks: "atomic",
    psqlScripts: true,
    arrayLiterals: true,
  },
  mysql: {
    ...standard,
    name: "mysql",
    backslashEscapes: true,
    doubleQuotedStrings: true,
    backtickNames: true,
    hashComments: true,
    dashCommentsNeedSpace: true,
    executableComments: true,
    concatenation: "CONCAT",
  },
  sqlite: {
    ...standard,
    name: "sqlite",
    backtickNames: true,
    bracketNames: true,
    atSign: "marker",
    numberedMarker: "?",
    blocks: "trigger",
  },
  db2: { ...standard, name: "db2", nameCharacters: "$#@", nestedComments: true },
  oracle: {
    ...standard,
    name: "oracle",
    alternativeQuotes: true,
    nameCharacters: "$#",
    dollarWords: ["IF", "THEN", "ELSE", "ELSIF", "END", "ERROR"],
    numberedMarker: ":",
    blocks: "plsql",
  },
  sqlserver: {
    ...standard,
    name: "sqlserver",
    bracketNames: true,
    nameCharacters: "$#@",
    dollarWords: ["ACTION", "IDENTITY", "ROWGUID", "PARTITION", "NODE_ID", "EDGE_ID", "FROM_ID", "TO_ID"],
    nestedComments: true,
    concatenation: "+",
    blocks: "tsql",
  },
  cubrid: {
    ...standard,
    name: "cubrid",
    backtickNames: true,
    bracketNames: true,
    nameCharacters: "#",
    slashComments: true,
    blocks: "plsql",
  },
};
