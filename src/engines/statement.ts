import type { ColumnOrigin, SqlType, TypedName } from "../analysis/sql-type.js";
import type { Finding } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import type { Json } from "../runtime/core/json.js";
import type { Direction } from "../syntax/query.js";

/**
 * One concrete statement: choices and `@if` blocks are settled, and a list stands as `IN ($1)`, or
 * `IN (($1, $2))` for tuples. Markers are `$1` to `$n` on every engine, all used, and may repeat.
 */
export interface StatementRequest {
  readonly sql: string;
  /** Every marker in `sql`, in order. */
  readonly markers: readonly Marker[];
  readonly parameters: readonly RequestParameter[];
  /** The `@result` lines of a call, in order: true where the line gives the set's shape, so that none need be inferred. */
  readonly declaredSets: readonly boolean[];
  /** The query says `@result none`, or its mode drops whatever a call returns. */
  readonly wantsNoSets?: boolean;
  /** The header says `:call`, which makes a call of a SELECT from a function. */
  readonly isCall: boolean;
}

export interface Marker extends Span {
  /** An index into `parameters`: 0 for `$1`. */
  readonly parameter: number;
}

export interface RequestParameter {
  readonly name: string | undefined;
  /** From a directive: the type as written, and as `resolveTypes` gave it. */
  readonly declared: { readonly text: string; readonly type: SqlType } | undefined;
  /** From a directive. */
  readonly direction: Direction | undefined;
  /** What a mark or directive says; otherwise the statement decides. */
  readonly nullable: boolean | undefined;
  /** It stands for a list, which may be empty at run time. */
  readonly list: boolean;
  /** It is one member of a list's tuples. An engine that binds arrays must report its `cast`. */
  readonly tupleMember?: boolean;
}

/** A finding at a place in the request's `sql`. A span of no length stands for the token that starts there. */
export interface Problem extends Finding {
  readonly span?: Span | undefined;
}

/** `shape` is absent when a problem is an error. */
export interface StatementOutcome {
  readonly shape: StatementShape | undefined;
  readonly problems: readonly Problem[];
}

export type StatementKind = "select" | "insert" | "update" | "delete" | "call" | "other";

export interface StatementShape {
  readonly kind: StatementKind;
  /** One for each parameter of the request. */
  readonly parameters: readonly ParameterShape[];
  /** At most one, except for a call, where a set whose shape was declared has no columns here. */
  readonly sets: readonly ResultSet[];
  /** Exactly one row comes back, whatever the data. */
  readonly singleRow: boolean;
  /** A `NOT IN` has a subquery that may give NULL, and then matches nothing. */
  readonly nullableNotIn?: true;
  /** An INSERT on an engine that reports the id it made. */
  readonly insertId?: SqlType;
  /** Present exactly when `kind` is `call`. */
  readonly call?: CallShape;
}

export interface ParameterShape {
  /** From the context, for a positional marker: `id = ?` gives `id`. */
  readonly name?: string;
  /** Absent where nobody can say, and the user is asked for `@param`. For a list, the type of one element. */
  readonly type?: SqlType;
  /** It is stored to a nullable column, tested with IS NULL, or otherwise meant to take null. */
  readonly nullable: boolean;
  readonly direction: Direction;
  /** The SQL type to cast the marker to, where the server needs that. For a list, of one element. */
  readonly cast?: string;
  readonly origin?: ColumnOrigin;
  /** It may be null, is compared with `=` or `<>`, and is never tested for null. */
  readonly nullCompared?: true;
}

export interface ResultSet {
  readonly name?: string;
  readonly columns: readonly ResultColumn[];
  readonly embeds?: readonly EmbeddedTable[];
}

/** A run of columns that `sqlc.embed` makes one object of. Their nullability is that of a row that is there. */
export interface EmbeddedTable {
  readonly name: string;
  readonly start: number;
  readonly count: number;
  /** Where an outer join can miss the table: the index of a column that is NULL only then. */
  readonly witness?: number;
}

export interface ResultColumn extends TypedName {
  /** The server's name is an expression's text or a number. `name` is then its function's, or empty. */
  readonly unnamed?: true;
  readonly origin?: ColumnOrigin;
}

/** How to run a call. Its SQL is the engine's own, since OUT markers are rewritten differently by each. */
export interface CallShape {
  /** With the driver's markers. */
  readonly sql: string;
  /** The parameters whose values are bound, in the order that the runtime gets them. IN and INOUT only. */
  readonly binds: readonly number[];
  /** OUT and INOUT values, without cursors, in the order that the runtime returns them. */
  readonly outs: readonly OutValue[];
  readonly returnValue?: { readonly type: SqlType; readonly nullable: boolean };
  /** Whatever else the engine's `call` needs at run time; copied into the generated definition. */
  readonly plan: Readonly<Record<string, Json>>;
}

/** `name` is the routine's own, used where the query has no named marker in that place. */
export interface OutValue extends TypedName {
  readonly parameter?: number;
}
