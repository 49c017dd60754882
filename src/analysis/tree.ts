// The engine-neutral tree that every parser is lowered into. Grouping is the server's, whatever the
// parser's precedence. Names are without quotes and folded as the dialect folds unquoted ones:
// lower case on PostgreSQL, upper case on Db2, Oracle and `standard`, as written elsewhere.

export type Expression =
  /** `path` is `[column]`, `[table, column]` or longer. On PostgreSQL it may also name a whole row. */
  | { readonly kind: "column"; readonly path: readonly string[] }
  /** `*` or `t.*`: in a select list, or as an argument. */
  | { readonly kind: "star"; readonly qualifier: readonly string[] }
  | { readonly kind: "literal"; readonly type: LiteralType; readonly text: string }
  /** `$1` has index 0. */
  | { readonly kind: "parameter"; readonly index: number }
  /**
   * One operand or two, or three with ESCAPE. Symbols as written, but `!=` is `<>`; words in lower
   * case: `like`, `not like`, `ilike`, `similar to`, `regexp`, `glob`, `match`, `div`, `xor`, `at time zone`.
   */
  | { readonly kind: "operator"; readonly operator: string; readonly operands: readonly Expression[] }
  | { readonly kind: "and" | "or"; readonly operands: readonly Expression[] }
  | { readonly kind: "not"; readonly operand: Expression }
  | {
      readonly kind: "is";
      readonly operand: Expression;
      readonly test: "null" | "true" | "false" | "unknown";
      readonly negated: boolean;
    }
  /** IS DISTINCT FROM. Negated, it is also MySQL's `<=>` and SQLite's `IS`. */
  | {
      readonly kind: "distinct";
      readonly left: Expression;
      readonly right: Expression;
      readonly negated: boolean;
    }
  | {
      readonly kind: "between";
      readonly operand: Expression;
      readonly low: Expression;
      readonly high: Expression;
      readonly negated: boolean;
    }
  | {
      readonly kind: "inList";
      readonly operand: Expression;
      readonly items: readonly Expression[];
      readonly negated: boolean;
    }
  /** `x op ANY (SELECT …)`. `IN` is `= any`, and `NOT IN` is `<> all`. */
  | {
      readonly kind: "compareQuery";
      readonly operand: Expression;
      readonly operator: string;
      readonly quantifier: Quantifier;
      readonly query: QueryNode;
    }
  | {
      readonly kind: "compareArray";
      readonly operand: Expression;
      readonly operator: string;
      readonly quantifier: Quantifier;
      readonly array: Expression;
    }
  | { readonly kind: "exists" | "subquery" | "arrayQuery"; readonly query: QueryNode }
  | {
      readonly kind: "case";
      readonly operand: Expression | undefined;
      readonly branches: readonly Branch[];
      readonly otherwise: Expression | undefined;
    }
  /** `type` is in lower case, with its length and any `[]`. `orNull` is TRY_CAST. `DATE '…'` is a cast too. */
  | {
      readonly kind: "cast";
      /** MySQL's `BINARY x`, which is written to compare text by its bytes. */
      readonly ofText?: true;
      readonly operand: Expression;
      readonly type: string;
      readonly orNull: boolean;
    }
  | { readonly kind: "interval"; readonly amount: Expression; readonly unit: string }
  | { readonly kind: "collate"; readonly operand: Expression }
  | Call
  | { readonly kind: "row" | "array"; readonly items: readonly Expression[] }
  | {
      readonly kind: "subscript";
      readonly operand: Expression;
      readonly indexes: readonly Expression[];
      readonly slice: boolean;
    }
  | { readonly kind: "field"; readonly operand: Expression; readonly name: string }
  /** DEFAULT in VALUES or SET. */
  | { readonly kind: "default" }
  /** Anything else. It may be NULL, and proves nothing; `operands` keeps the aggregates and parameters inside it. */
  | { readonly kind: "unknown"; readonly operands: readonly Expression[] };

/** `text` is a string's value, a number as written, `true` or `false`. */
export type LiteralType = "null" | "boolean" | "integer" | "decimal" | "float" | "string" | "binary";

export type Quantifier = "any" | "all";

export interface Branch {
  readonly when: Expression;
  readonly result: Expression;
}

/**
 * A function, an aggregate, or a form that acts like one: `coalesce`, `nullif`, `greatest`, `grouping`,
 * `current_timestamp`, `extract('year', x)`, `trim(x, characters)`, `substring(x, from, for)`, `position`.
 */
export interface Call {
  readonly kind: "call";
  /** Absent also for `pg_catalog`. */
  readonly schema: string | undefined;
  /** In lower case. */
  readonly name: string;
  /** `count(*)` has one `star`. */
  readonly arguments: readonly Expression[];
  readonly distinct: boolean;
  readonly filter: Expression | undefined;
  /** ORDER BY in the brackets, or WITHIN GROUP. */
  readonly orderBy: readonly Expression[];
  readonly withinGroup: boolean;
  /** A named window is already looked up. */
  readonly over: Window | undefined;
}

export interface Window {
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly Expression[];
  /** Absent for the default frame. */
  readonly frame: Frame | undefined;
}

export type FrameBound =
  "unbounded preceding" | "preceding" | "current row" | "following" | "unbounded following";

export interface Frame {
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly offsets: readonly Expression[];
  /** EXCLUDE CURRENT ROW or EXCLUDE GROUP. */
  readonly excludesCurrent: boolean;
}

export interface Item {
  readonly expression: Expression;
  readonly alias: string | undefined;
}

export interface Alias {
  readonly name: string;
  /** `t (a, b)`. */
  readonly columns: readonly string[];
}

export interface TableSource {
  readonly kind: "table";
  /** `[table]`, `[schema, table]` or longer. It may name a CTE. */
  readonly path: readonly string[];
  readonly alias: Alias | undefined;
}

export interface Join {
  readonly kind: "join";
  /** A comma or CROSS JOIN is `inner` without a condition. */
  readonly type: "inner" | "left" | "right" | "full";
  readonly left: Source;
  readonly right: Source;
  readonly on: Expression | undefined;
  readonly using: readonly string[];
  readonly natural: boolean;
  readonly alias: Alias | undefined;
}

export type Source =
  | TableSource
  | Join
  | {
      readonly kind: "derived";
      readonly query: QueryNode;
      readonly lateral: boolean;
      readonly alias: Alias | undefined;
    }
  | {
      readonly kind: "function";
      readonly call: Call;
      readonly ordinality: boolean;
      readonly alias: Alias | undefined;
    }
  /** Db2's `FINAL TABLE (…)`, `NEW TABLE` and `OLD TABLE`. */
  | {
      readonly kind: "changed";
      readonly change: Change;
      readonly old: boolean;
      readonly alias: Alias | undefined;
    }
  /** A source whose columns are not known, such as XMLTABLE. */
  | { readonly kind: "unknown"; readonly operands: readonly Expression[]; readonly alias: Alias | undefined };

export interface CommonTable {
  readonly name: string;
  readonly columns: readonly string[];
  /** WITH RECURSIVE, or a dialect in which a CTE may name itself without the keyword. */
  readonly recursive: boolean;
  readonly body: StatementNode;
}

export interface Grouping {
  /** Every grouped expression, those inside ROLLUP, CUBE and GROUPING SETS too. A position stays an integer literal. */
  readonly expressions: readonly Expression[];
  /** Those that some grouping set leaves out. */
  readonly optional: readonly Expression[];
  /** One set is empty, so a row comes even from no input. */
  readonly hasEmptySet: boolean;
}

interface QueryClauses {
  readonly with: readonly CommonTable[];
  readonly orderBy: readonly Expression[];
  /** LIMIT, FETCH FIRST or TOP. */
  readonly limit: Expression | undefined;
  readonly offset: Expression | undefined;
}

export interface Select extends QueryClauses {
  readonly kind: "select";
  readonly distinct: boolean;
  readonly distinctOn: readonly Expression[];
  readonly items: readonly Item[];
  /** Absent also for `FROM DUAL`. */
  readonly from: Source | undefined;
  readonly where: Expression | undefined;
  readonly groupBy: Grouping | undefined;
  readonly having: Expression | undefined;
}

export interface SetOperation extends QueryClauses {
  readonly kind: "setOperation";
  readonly operator: "union" | "intersect" | "except";
  readonly all: boolean;
  readonly left: QueryNode;
  readonly right: QueryNode;
}

export interface Values extends QueryClauses {
  readonly kind: "values";
  readonly rows: readonly (readonly Expression[])[];
}

export type QueryNode = Select | SetOperation | Values;

/** `SET (a, b) = (x, y)` is two of these; with a subquery, there are several columns and one value. */
export interface Assignment {
  /** Each is a path, as in a column expression. */
  readonly columns: readonly (readonly string[])[];
  readonly value: Expression;
}

interface ChangeClauses {
  readonly with: readonly CommonTable[];
  readonly returning: readonly Item[] | undefined;
}

export interface Insert extends ChangeClauses {
  readonly kind: "insert";
  readonly table: TableSource;
  /** Absent where the statement lists none. MySQL's `INSERT … SET` is lowered to columns and values. */
  readonly columns: readonly string[] | undefined;
  /** Absent for DEFAULT VALUES. */
  readonly source: QueryNode | undefined;
  /** A row may be skipped: IGNORE, DO NOTHING, or DO UPDATE with a WHERE. */
  readonly maySkip: boolean;
  /** DO UPDATE or ON DUPLICATE KEY UPDATE. */
  readonly upsert:
    { readonly assignments: readonly Assignment[]; readonly where: Expression | undefined } | undefined;
}

export interface UpdateOrDelete extends ChangeClauses {
  readonly kind: "update" | "delete";
  /** A join in MySQL's multi-table forms. */
  readonly table: Source;
  /** FROM of an UPDATE, or USING of a DELETE. */
  readonly from: Source | undefined;
  readonly assignments: readonly Assignment[];
  readonly where: Expression | undefined;
  readonly limit: Expression | undefined;
}

export interface Merge extends ChangeClauses {
  readonly kind: "merge";
  readonly table: TableSource;
  readonly from: Source;
  readonly conditions: readonly Expression[];
  /** Those of UPDATE SET, and the columns and values of INSERT. */
  readonly assignments: readonly Assignment[];
}

export type Change = Insert | UpdateOrDelete | Merge;

export type StatementNode = QueryNode | Change;
