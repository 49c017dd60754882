import type { SqlType } from "../../analysis/sql-type.js";
import type { Dialect } from "../../syntax/dialect.js";
import type { Direction } from "../../syntax/query.js";
import type { StatementOutcome, StatementRequest } from "../statement.js";

export interface RoutineParameter {
  /** As the catalog holds it; empty where it has none. */
  readonly name: string;
  readonly direction: Direction;
  /** A SQL type that the host's `resolveTypes` reads, such as `decimal(9,2)`. */
  readonly type: string;
  /** It has a default. */
  readonly optional?: boolean;
  /** It takes all the remaining arguments. */
  readonly variadic?: boolean;
  /** A call does not write it, as with an OUT parameter of a PostgreSQL function. */
  readonly unwritten?: boolean;
  /** A REF CURSOR, which is a result set and not a value. */
  readonly cursor?: boolean;
}

/** What matching a call needs. An engine may extend it with facts of its own. */
export interface Signature {
  /** Empty where there is none. */
  readonly schema: string;
  readonly name: string;
  /** In order, without the return value. */
  readonly parameters: readonly RoutineParameter[];
}

export interface Routine extends Signature {
  /**
   * The body, the whole CREATE statement, or the body of the package that holds the routine.
   * Undefined where it is hidden or not written in SQL.
   */
  readonly source: string | undefined;
  /** Where the source is not read as the host reads SQL, as under the `sql_mode` that it was created in. */
  readonly dialect?: Dialect;
  /** The most sets that it can return, where the catalog says: Db2's DYNAMIC RESULT SETS. */
  readonly maxSets?: number;
  /** A function that returns one cursor, or any number of them. */
  readonly returnsCursors?: "one" | "many";
}

/** Unquoted parts are folded as the dialect's catalog holds them; MySQL's and SQL Server's stay as written. */
export interface RoutineName {
  /** The part before the name: a schema, a database or a package. Empty where none is written. */
  readonly schema: string;
  readonly name: string;
  /** The part before `schema`, in a name of three. */
  readonly catalog?: string;
}

/** What inference asks of an engine. Nothing here may run a statement. */
export interface RoutineHost {
  readonly dialect: Dialect;
  /** Every overload that `name` can mean in the body of `caller`; none where there is no such routine. */
  findRoutines(name: RoutineName, caller: Routine): Promise<readonly Routine[]>;
  /** As `Engine.resolveTypes`. The names are those of parameters and of the source's declarations. */
  resolveTypes(names: readonly string[], within?: Routine): Promise<readonly (SqlType | undefined)[]>;
  /**
   * As `Engine.describe`, for statements from the body of `within`, whose schema and dialect apply.
   * None is a call. Each parameter stands for a variable, and is nullable; it is `declared` wherever its
   * type is known, and a result column that is such a parameter should have that type.
   */
  describe(requests: readonly StatementRequest[], within: Routine): Promise<readonly StatementOutcome[]>;
  /** How an `@result` line writes the type, where `type.name` will not do for `resolveTypes`. */
  typeText?(type: SqlType): string;
}
