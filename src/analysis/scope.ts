import type { Context } from "./context.js";
import { and, type Formula } from "./logic/formula.js";
import { isPossible } from "./logic/is-possible.js";
import type { Group } from "./rules/group.js";
import type { Expression } from "./tree.js";
import { newValue, type Column, type Rows, type Value } from "./value.js";

/** A table of a FROM clause, under the name that the query knows it by. */
export interface Table {
  readonly name: string;
  readonly schema?: string | undefined;
  readonly columns: readonly Column[];
  readonly open: boolean;
  /** False in a row that an outer join filled with NULL. */
  readonly present: Formula;
  /** A function that gives one value. Its name stands for that value, not for a row. */
  readonly isScalar?: boolean | undefined;
}

/** A FROM clause. Its `columns` are those that need no qualifier. */
export interface From extends Rows {
  readonly tables: readonly Table[];
}

export interface Scope {
  readonly context: Context;
  readonly outer: Scope | undefined;
  readonly from: From;
  /** Gives a CTE's rows anew for each use. */
  readonly commonTable: (name: string) => Rows | undefined;
  /** What holds for every row at this stage of the query. */
  readonly everyRow: Formula;
  /** What holds where the expression is evaluated, as in one branch of a CASE. */
  readonly known: Formula;
  /** After grouping. */
  readonly group?: Group | undefined;
  readonly alias?: ((name: string, isColumn: boolean) => Value | undefined) | undefined;
  /** Replaces a grouped expression that ROLLUP may leave out. */
  readonly regroup?: ((expression: Expression, value: Value) => Value) | undefined;
  /** Some rows leave out a key of the GROUP BY. */
  readonly rollsUp?: boolean | undefined;
  /** The select list has only one function that returns a set, so none is padded with NULL. */
  readonly loneSet?: boolean | undefined;
}

export function assuming(scope: Scope, condition: Formula): Scope {
  return { ...scope, known: and(scope.known, condition) };
}

export function filtered(scope: Scope, condition: Formula): Scope {
  const known = and(scope.known, condition);
  // A filter that nothing passes proves anything. `WHERE 1 = 0` is meant to keep the shape, so it is ignored.
  return known === scope.known || !isPossible(condition, scope.known)
    ? scope
    : { ...scope, known, everyRow: known };
}

export function inside(outer: Scope, from: From): Scope {
  const { context, commonTable } = outer;
  const known = and(outer.known, from.known);
  return { context, commonTable, outer, from, known, everyRow: known };
}

export function mayBeNull(value: Value, { known }: Pick<Scope, "known">): boolean {
  return isPossible(value.isNull, known);
}

const indexes = new WeakMap<object, Map<string, unknown[]>>();

/** Those with this name. Where case does not count, one spelt exactly so is still preferred. */
export function named<Entry extends { readonly name: string }>(
  entries: readonly Entry[],
  name: string,
  { facts }: Context,
): Entry[] {
  let index = indexes.get(entries) as Map<string, Entry[]> | undefined;
  if (index === undefined) {
    indexes.set(entries, (index = new Map<string, Entry[]>()));
    for (const entry of entries) {
      const key = entry.name.toLowerCase();
      index.set(key, [...(index.get(key) ?? []), entry]);
    }
  }
  const alike = index.get(name.toLowerCase()) ?? [];
  const exact = alike.filter((entry) => entry.name === name);
  return facts.exactNames || exact.length > 0 ? exact : alike;
}

function columnIn(columns: readonly Column[], name: string, context: Context): Value | undefined {
  const all = named(columns, name, context);
  const proper = all.filter((column) => column.unnamed !== true);
  const [first, second] = proper.length > 0 ? proper : all;
  return second === undefined ? first?.value : newValue({ name });
}

function tablesIn({ from, context }: Scope, qualifier: readonly string[]): Table[] {
  const schema = qualifier.at(-2)?.toLowerCase();
  return named(from.tables, qualifier.at(-1) ?? "", context).filter(
    (table) => schema === undefined || schema === (table.schema?.toLowerCase() ?? schema),
  );
}

export function findTable(start: Scope, qualifier: readonly string[]): Table | undefined {
  for (let scope: Scope | undefined = start; scope !== undefined; scope = scope.outer) {
    const [first, second] = tablesIn(scope, qualifier);
    if (first !== undefined) return second === undefined ? first : undefined;
  }
  return undefined;
}

/** The column that a path names, and the scope that it belongs to. */
export function findColumn(
  start: Scope,
  path: readonly string[],
): { value: Value; scope: Scope } | undefined {
  const name = path.at(-1) ?? "";
  for (let scope: Scope | undefined = start; scope !== undefined; scope = scope.outer) {
    const sources = path.length === 1 ? [scope.from] : tablesIn(scope, path.slice(0, -1));
    const [column, rival] = sources.flatMap(({ columns }) => columnIn(columns, name, start.context) ?? []);
    const isOpen = sources.some(({ open }) => open);
    const alias = path.length === 1 ? scope.alias?.(name, column !== undefined || isOpen) : undefined;
    const value = alias ?? (rival === undefined ? column : undefined);
    if (value !== undefined) return { value, scope };
    if (isOpen || rival !== undefined) return { value: newValue({ name }), scope };
  }
  return undefined;
}
