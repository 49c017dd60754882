import { and, any, atom, not, type Formula } from "./logic/formula.js";
import type { ColumnOrigin, SqlType } from "./sql-type.js";
import type { LiteralType } from "./tree.js";

/** What is known of an expression, for one row. */
export interface Value {
  /** Two values with one id are equal in every row. */
  readonly id: number;
  readonly type: SqlType | undefined;
  readonly isNull: Formula;
  /** Where it is not NULL: it is true or, for a number, not zero. */
  readonly holds: Formula;
  /** Parameters whose type is this value's. */
  readonly follows: readonly number[];
  /** Parameters whose NULL comes through to this value. */
  readonly carries: readonly number[];
  /** Parameters that are named after what this value meets. */
  readonly mentions: readonly number[];
  /** For a condition: simpler formulas for its being true and its being false. */
  readonly verdict?: { readonly yes: Formula; readonly no: Formula } | undefined;
  /** What a parameter that meets this value is named after. */
  readonly name?: string | undefined;
  readonly origin?: ColumnOrigin | undefined;
  readonly constant?: { readonly type: LiteralType; readonly text: string } | undefined;
  /** It fits a number, whatever its SQL type. A count is never negative, and a bit is 0 or 1. */
  readonly range?: "small" | "count" | "bit" | undefined;
  /** It is a number that is never below zero. */
  readonly isUnsigned?: boolean | undefined;
  /** The constants that it falls back on, as in `coalesce(x, 0)`, and when. */
  readonly fallbacks?: readonly { readonly chosen: Formula; readonly value: Value }[] | undefined;
  /** It is a valid date or time that is far from the calendar's ends. */
  readonly isMoment?: boolean | undefined;
  /** It is JSON straight from a function, and so stays JSON inside another on every engine. */
  readonly isFreshJson?: boolean | undefined;
  /** For a column that is the same in every row: a literal, computed, or that and on an outer join's optional side. */
  readonly fixed?: "literal" | "computed" | "padded" | undefined;
  /** The parts of a row. */
  readonly fields?: readonly Column[] | undefined;
}

export interface Column {
  readonly name: string;
  readonly value: Value;
  readonly unnamed?: boolean | undefined;
  /** Left out of `*`. */
  readonly hidden?: boolean | undefined;
  /** It comes of a `*`. */
  readonly expanded?: boolean | undefined;
}

/** What is known of any one row of a query or a table. */
export interface Rows {
  readonly columns: readonly Column[];
  /** There may be columns besides these, so the places of these are not known. */
  readonly open: boolean;
  readonly known: Formula;
  readonly atLeastOne: boolean;
  readonly atMostOne: boolean;
}

const noParameters: readonly number[] = [];
let lastId = 0;

export function newId(): number {
  return ++lastId;
}

/** A value of which nothing is known but what is given. */
export function newValue(given: Partial<Value> = {}): Value {
  // Every field is spelt out, so that all values have one shape and V8 reads and copies them quickly.
  return {
    id: given.id ?? newId(),
    type: given.type?.kind === "unknown" ? undefined : given.type,
    isNull: given.isNull ?? atom(),
    holds: given.holds ?? atom(),
    follows: given.follows ?? noParameters,
    carries: given.carries ?? noParameters,
    mentions: given.mentions ?? noParameters,
    verdict: given.verdict,
    name: given.name,
    origin: given.origin,
    constant: given.constant,
    range: given.range,
    isUnsigned: given.isUnsigned,
    fallbacks: given.fallbacks,
    isMoment: given.isMoment,
    isFreshJson: given.isFreshJson,
    fixed: given.fixed,
    fields: given.fields,
  } satisfies Record<keyof Value, unknown>;
}

/** The same value in some rows, and NULL in others. */
export function withNulls(value: Value, isNull: Formula): Value {
  return isNull === value.isNull
    ? value
    : { ...value, id: newId(), isNull, constant: undefined, verdict: undefined };
}

/** The same expression in another row. */
export function inAnotherRow(value: Value, isNull: Formula): Value {
  const { type, name, origin, range, isMoment, follows, carries, mentions } = value;
  return newValue({ type, name, origin, range, isMoment, follows, carries, mentions, isNull });
}

export function isTrue(value: Value): Formula {
  return value.verdict?.yes ?? and(not(value.isNull), value.holds);
}

export function isFalse(value: Value): Formula {
  return value.verdict?.no ?? and(not(value.isNull), not(value.holds));
}

export function someNull(values: readonly Value[]): Formula {
  return any(values.map(({ isNull }) => isNull));
}

/** What names a value that is computed from these. Only a few parameters are followed, to keep cost linear. */
export function namedAfter(values: readonly Value[]): Pick<Value, "name" | "mentions"> {
  const name = values.find((value) => value.name !== undefined)?.name;
  return { name, mentions: values.flatMap(({ mentions }) => mentions).slice(0, 8) };
}
