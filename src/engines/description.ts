import type { ColumnOrigin, SqlType } from "../analysis/sql-type.js";
import type { Direction } from "../syntax/query.js";
import type { StatementShape } from "./statement.js";

/**
 * All that the database and the analyser say about one query, with its directives applied and its
 * variants merged. It is plain data and holds no setting of the output, so it can be stored.
 */
export interface Description {
  /** One for each of the query's parameters. Indexes in a call's shape point here. */
  readonly parameters: readonly DescribedParameter[];
  /** One for each of the query's statements. */
  readonly statements: readonly DescribedStatement[];
}

export type DescribedStatement = Omit<StatementShape, "parameters">;

export interface DescribedValue {
  readonly name: string;
  readonly type: SqlType;
  readonly nullable: boolean;
  readonly cast?: string;
  readonly origin?: ColumnOrigin;
}

export interface DescribedParameter extends DescribedValue {
  readonly direction: Direction;
  /** The members of each tuple in a list of tuples. */
  readonly members?: readonly DescribedValue[];
}
