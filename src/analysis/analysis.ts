import type { ColumnOrigin, SqlType } from "./sql-type.js";

export interface AnalysisInput {
  /** In the engine's dialect, with `$1` to `$n` as markers. */
  readonly sql: string;
  readonly parameters: readonly InputParameter[];
}

export interface InputParameter {
  /** From a directive, or from the server. */
  readonly type: SqlType | undefined;
  /** From a mark or directive; otherwise the statement decides. */
  readonly nullable: boolean | undefined;
  /** It stands alone in `IN (…)` for a list, which may be empty. */
  readonly list: boolean;
}

export interface AnalysedColumn {
  /** Its alias or column name; for an unnamed expression, its function's name or nothing. */
  readonly name: string;
  readonly unnamed: boolean;
  /** Absent where the rules cannot say. `count()` and the ranks are of kind `integer`. */
  readonly type: SqlType | undefined;
  readonly nullable: boolean;
  readonly origin: ColumnOrigin | undefined;
  /** A count, a rank or the like: it fits a number, however wide its SQL type. */
  readonly small: boolean;
  /** It comes of a `*`, so only its name shows that it is the server's column in this place. */
  readonly expanded: boolean;
}

export interface AnalysedParameter {
  readonly name: string | undefined;
  readonly type: SqlType | undefined;
  /** The columns were typed on this belief. */
  readonly nullable: boolean;
  readonly origin: ColumnOrigin | undefined;
  /** It may be null, is compared with `=` or `<>`, and is never tested for null. */
  readonly nullCompared: boolean;
}

export interface Analysis {
  readonly kind: "select" | "insert" | "update" | "delete" | "other";
  /** Empty without a result; absent where a `*` covers a source whose columns are not known. */
  readonly columns: readonly AnalysedColumn[] | undefined;
  readonly parameters: readonly AnalysedParameter[];
  readonly singleRow: boolean;
  /** A `NOT IN` has a subquery that may give NULL, and then matches nothing. */
  readonly nullableNotIn: boolean;
}

/** Keeps what it has read of the catalog; make a new one when the schema changes. */
export interface Analyser {
  /** Undefined for a statement that no parser reads. */
  analyse(inputs: readonly AnalysisInput[]): Promise<(Analysis | undefined)[]>;
}
