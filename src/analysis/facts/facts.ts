import type { ScalarKind, SqlType } from "../sql-type.js";
import type { Signatures, TypeKey } from "./signature.js";

/** A column of a built-in table function. */
export type TableColumn = readonly [name: string, type: TypeKey | undefined, nullable: boolean];

/** Functions whose rules look at their arguments one by one. */
export type SpecialForm = "coalesce" | "nullif" | "if" | "nvl2" | "decode" | "isNull" | "mod";

export type JsonForm = "object" | "array" | "value" | "arrayAggregate" | "objectAggregate";

/** How an engine's expressions behave, where engines differ. */
export interface Facts {
  readonly types: Readonly<Record<TypeKey, SqlType>>;
  /** What a comparison gives. */
  readonly truth: "boolean" | "integer";
  /** What a literal such as `1.5` is. */
  readonly fraction: "decimal" | "float";
  /** The type of `+`, `-` and `*`, of `/`, and of a sum, over integers. "same" is the wider operand's. */
  readonly integerArithmetic: "same" | "bigint";
  readonly integerDivision: "same" | "decimal";
  readonly integerSum: "same" | "bigint" | "decimal";
  /** Any value may stand in any place, so only the rules know an expression's type, and casts go by affinity. */
  readonly dynamicTypes: boolean;
  /** Names that differ only in case are different names. */
  readonly exactNames: boolean;
  /** `x / 0` and `x % 0` are NULL, not an error. */
  readonly divisionByZeroIsNull: boolean;
  readonly emptyStringIsNull: boolean;
  /** A date may be `0000-00-00`, which passes IS NULL, and whatever makes a date may give NULL. */
  readonly zeroDates: boolean;
  /** What is taken out of JSON is compared as a string or a number, so `"x"` equals `x` and not `"x"`. */
  readonly comparesJsonUnquoted: boolean;
  /** An aggregate over a moving frame may give NULL where its argument is the same in every row, as on MariaDB 10.11. */
  readonly losesConstantsInFrames: boolean;
  /** A condition may see a computed constant where an outer join has made it NULL, as on MySQL 8. */
  readonly cachesPaddedConstants: boolean;
  /** `count(key) OVER (…)` may be NULL in a row that ROLLUP adds, as on MySQL 8.4. */
  readonly losesCountsInRollup: boolean;
  /** Some dates have no parts, and no text: `infinity`. */
  readonly infiniteDates: boolean;
  /** A column may stand beside an aggregate without being grouped. */
  readonly bareColumns: boolean;
  /** Where a name may mean an alias of the select list: nowhere, failing a column, or in HAVING before one. */
  readonly aliases: "hidden" | "fallback" | "preferred";
  /** ROLLUP gives its total row even when there is no input. */
  readonly totalOfNothing: boolean;
  /** A table's name stands for its row, values may be arrays and records, and functions may return sets. */
  readonly richValues: boolean;
  /** A cast, subscript or subquery keeps the name of the column in it. */
  readonly inheritsNames: boolean;
  /** Where `*` puts the columns of USING: first, first with the sides of a RIGHT JOIN swapped, or in place. */
  readonly joinedColumns: "first" | "outerFirst" | "inPlace";
  /** An unqualified table in a view is in the view's schema, rather than wherever a query would find it. */
  readonly viewsUseOwnSchema: boolean;
  /** What `||` does with NULL; "or" where it is a logical operator or depends on a setting. */
  readonly pipes: "strict" | "skips" | "or";
  /**
   * When JSON surely stays JSON inside other JSON, and does not become a string: always; from a column, a
   * function or a subquery; or only straight from a function.
   */
  readonly jsonNesting: "always" | "declared" | "direct";
  /** A JSON aggregate over no rows gives an empty array or object. */
  readonly emptyJsonAggregates: boolean;
  readonly functions: Signatures;
  readonly aggregates: Signatures;
  readonly setFunctions: Signatures;
  /** Operators besides arithmetic and comparison. */
  readonly operators: Signatures;
  readonly tableFunctions: ReadonlyMap<string, readonly TableColumn[]>;
  readonly specialForms: ReadonlyMap<string, SpecialForm>;
  readonly jsonForms: ReadonlyMap<string, JsonForm>;
}

const standardNames: Readonly<Record<TypeKey, string>> = {
  integer: "integer",
  bigint: "bigint",
  decimal: "decimal",
  float: "double",
  boolean: "boolean",
  text: "varchar",
  binary: "varbinary",
  date: "date",
  time: "time",
  timestamp: "timestamp",
  instant: "timestamp with time zone",
  interval: "interval",
  json: "json",
};

export function typesNamed(names: Partial<Record<TypeKey, string>>): Facts["types"] {
  const entries = Object.entries({ ...standardNames, ...names }).map(([key, name]) => [
    key,
    { kind: key === "interval" ? "other" : (key as ScalarKind), name },
  ]);
  return Object.fromEntries(entries) as Facts["types"];
}
