import type { SourceFile, Span } from "../diagnostics/source.js";

export const modes = [
  "many",
  "one",
  "value",
  "column",
  "exec",
  "execrows",
  "execlastid",
  "call",
  "multi",
  "stream",
  "keyed",
  "grouped",
  "page",
  "bulk",
  "batchexec",
  "batchone",
  "batchmany",
] as const;

export type Mode = (typeof modes)[number];

export type Direction = "in" | "out" | "inout";

/** One annotated query. Every span points into `source`. */
export interface Query {
  /** As written in the header, or the file's base name where there is none. */
  readonly name: string;
  readonly source: SourceFile;
  /** From the header to the end of the last statement. */
  readonly span: Span;
  readonly nameSpan: Span;
  /** Absent where the header gives none; the description then decides. */
  readonly mode: Mode | undefined;
  /** The mode ends in `!`. */
  readonly rowRequired: boolean;
  /** The plain comment lines under the header. */
  readonly doc: readonly string[];
  /** At least one; several only under `:multi`. */
  readonly statements: readonly Statement[];
  /** Each distinct parameter once: `$n` in the order of `n`, others in order of first use. Choices are not here. */
  readonly parameters: readonly Parameter[];
  readonly choices: readonly Choice[];
  readonly columns: readonly ColumnDirective[];
  readonly results: readonly ResultDirective[];
  /** `@result none`, which is then not among `results`: the call returns no sets. */
  readonly noResults?: true;
  readonly allows: readonly AllowDirective[];
  /** `sqlc.embed(t)`, in the order of the select list. */
  readonly embeds: readonly Embed[];
  /** `@key`. */
  readonly key: Named | undefined;
  /** `@value`: the column that a keyed mode maps to, in place of the row. */
  readonly value: Named | undefined;
  /** `@lob`: the columns that are read as streams. */
  readonly lobs: readonly Named[];
  /** `@tuples`: rows are arrays. */
  readonly tuples: boolean;
  /** `@deprecated`: the reason, which may be empty. */
  readonly deprecated: string | undefined;
}

export interface Named {
  readonly name: string;
  readonly span: Span;
}

export interface Embed extends Named {
  /** Its place in the select list, from 0. */
  readonly item: number;
  /** Selects the table's columns by themselves. */
  readonly table: Statement;
}

/** One key of an object parameter. */
export interface Member {
  readonly name: string;
  readonly required: boolean;
}

export interface Statement {
  /** Without the final semicolon and the comments around the statement. */
  readonly span: Span;
  readonly parts: readonly Part[];
}

export type Part = TextPart | MarkerPart | ListPart | ChoicePart | ConditionalPart;

export interface TextPart {
  readonly kind: "text";
  readonly text: string;
  /** Where `text` stands in the source. Text that a rewrite made up has the span of what it replaces. */
  readonly span: Span;
}

export interface MarkerPart {
  readonly kind: "marker";
  /** An index into `Query.parameters`. */
  readonly parameter: number;
  readonly span: Span;
}

/** The whole of `IN (:ids)` or `NOT IN (:ids)`, keywords and brackets included. */
export interface ListPart {
  readonly kind: "list";
  readonly parameter: number;
  readonly negated: boolean;
  /** It is only the marker, and stands for its values in brackets, as in pgtyped's `VALUES :user`. */
  readonly spread?: true;
  readonly span: Span;
}

export interface ChoicePart {
  readonly kind: "choice";
  /** An index into `Query.choices`. */
  readonly choice: number;
  readonly span: Span;
}

/** What stands between `@if` and `@end`. Blocks may nest. */
export interface ConditionalPart {
  readonly kind: "conditional";
  readonly parameter: number;
  readonly parts: readonly Part[];
  readonly span: Span;
}

export interface Parameter {
  /** Absent for `?` and `$1`, unless a directive names the marker. */
  readonly name: string | undefined;
  /** Its first use. */
  readonly span: Span;
  /** `:name?` or `:name!`, at any use. */
  readonly mark: "optional" | "required" | undefined;
  /** It stands alone in `IN (…)`. */
  readonly list: boolean;
  /** For `(a, b) IN (:pairs)`: one entry per member of the tuple, the column's name where it is one. */
  readonly tuple: readonly (string | undefined)[] | undefined;
  /** It is an object with these keys, or with `list` an array of them. `tuple` has their names. */
  readonly members?: readonly Member[] | undefined;
  /** From `@param`, `@out` or `@inout`. */
  readonly declared: ParameterDirective | undefined;
}

export interface ParameterDirective extends TypeDeclaration {
  readonly direction: Direction;
  readonly span: Span;
}

/** A SQL type as written, and `NOT NULL` (false) or `NULL` (true). Either may be left out. */
export interface TypeDeclaration {
  readonly type: string | undefined;
  readonly nullable: boolean | undefined;
}

export interface ColumnDirective extends Named, TypeDeclaration {}

export interface ResultDirective extends Named {
  /** `@result pets (id INTEGER NOT NULL, …)`; each has a type. */
  readonly columns: readonly ColumnDirective[] | undefined;
  /** `@result pets AS SELECT …`; it has text parts only. */
  readonly borrowed: Statement | undefined;
}

export interface Choice extends Named {
  readonly options: readonly ChoiceOption[];
}

export interface ChoiceOption {
  readonly label: string;
  /** Fixed SQL, without parameters. */
  readonly sql: TextPart;
}

export interface AllowDirective {
  readonly code: string;
  readonly reason: string;
  /** It silenced something while the query was read. Later stages may still use it. */
  readonly used?: boolean;
  readonly span: Span;
}
