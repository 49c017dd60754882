import type { SqlType, TypedName } from "./sql-type.js";

export interface RelationColumn extends TypedName {
  /** Left out of `*`, like SQLite's rowid or MySQL's INVISIBLE columns. */
  readonly hidden?: true;
  /** Computed, so an INSERT without a column list gives it no value. */
  readonly generated?: true;
  /** Never NULL, yet an INSERT may pass NULL to have it filled: AUTO_INCREMENT, INTEGER PRIMARY KEY. */
  readonly fillsNull?: true;
}

export interface Relation {
  readonly schema?: string;
  readonly name: string;
  /** `nullable: false` is a promise that the database enforces. A view's columns may be `unknown` and nullable. */
  readonly columns: readonly RelationColumn[];
  /** A view's SELECT, or its whole CREATE VIEW, in the engine's dialect. */
  readonly definition?: string;
  /** A trigger or rule may skip or replace a written row. */
  readonly intercepted?: true;
  /** A rule may answer RETURNING with values of its own, so not even NOT NULL holds there. */
  readonly rewritten?: true;
}

/** A function that is not built in. It is assumed to return NULL at will. */
export interface UserFunction {
  readonly aggregate: boolean;
  readonly returnsSet: boolean;
  /** The name is the built-in function's after all, and this only says what kind of function it is. */
  readonly builtIn?: true;
  /** Where there is one overload. */
  readonly parameters?: readonly SqlType[];
  readonly result?: SqlType;
}

/** What the analyser asks of an engine. Each question covers a whole batch, and none is asked twice. */
export interface Catalog {
  /** By path, folded as in the tree, and resolved as the server would resolve it. */
  relations(paths: readonly (readonly string[])[]): Promise<(Relation | undefined)[]>;
  /** By lower-case name. An answer means that the name cannot be trusted to be the built-in function. */
  functions(names: readonly string[]): Promise<(UserFunction | undefined)[]>;
  /** The types that casts name. */
  types(names: readonly string[]): Promise<(SqlType | undefined)[]>;
}
