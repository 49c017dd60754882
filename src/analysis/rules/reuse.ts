import { always, atom, createCopier, isLargerThan, never, type Formula } from "../logic/formula.js";
import { isPossible } from "../logic/is-possible.js";
import { inAnotherRow, type Rows, type Value } from "../value.js";

/** CTEs and views that use each other twice would double their formulas at each level. */
const maxFormulas = 300;

/** For each column, whether it may be NULL. */
export function nullability({ columns, known }: Rows): boolean[] {
  // A query that can give no row would prove anything.
  const usable = isPossible(always, known) ? known : always;
  return columns.map(({ value }) => isPossible(value.isNull, usable));
}

function again(value: Value, isNull: Formula): Value {
  return { ...inAnotherRow(value, isNull), fixed: value.fixed };
}

/** Forgets how the columns' NULLs depend on each other. */
export function summarise(rows: Rows): Rows {
  const nullable = nullability(rows);
  const columns = rows.columns.map((column, at) => ({
    ...column,
    value: again(column.value, nullable[at] === false ? never : atom()),
  }));
  return { ...rows, columns, known: always };
}

/** Rows that are small enough to be copied for each use. */
export function reusable(rows: Rows): Rows {
  const formulas = [rows.known, ...rows.columns.flatMap(({ value }) => [value.isNull, value.holds])];
  return isLargerThan(formulas, maxFormulas + formulas.length) ? summarise(rows) : rows;
}

/** The same query, speaking of another of its rows. */
export function anotherUse(rows: Rows): Rows {
  const copy = createCopier();
  const columns = rows.columns.map((column) => ({
    ...column,
    value: { ...again(column.value, copy(column.value.isNull)), holds: copy(column.value.holds) },
  }));
  return { ...rows, columns, known: copy(rows.known) };
}

export const unknownRows: Rows = {
  columns: [],
  open: true,
  known: always,
  atLeastOne: false,
  atMostOne: false,
};
