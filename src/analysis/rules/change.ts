import type { Relation } from "../catalog.js";
import type { Context } from "../context.js";
import { always, and, atom, never, not, or, type Formula } from "../logic/formula.js";
import { filtered, findColumn, inside, mayBeNull, named, type From, type Scope } from "../scope.js";
import type { Assignment, Change, Insert, Merge, Source, UpdateOrDelete } from "../tree.js";
import { inAnotherRow, newValue, type Column, type Rows, type Value } from "../value.js";
import { withCommonTables } from "./common-tables.js";
import { membersOf } from "./comparison.js";
import { condition, evaluate } from "./expression.js";
import { itemColumns } from "./items.js";
import { product } from "./join.js";
import { queryRows, rowCount, valuesRows } from "./query.js";
import { unknownRows } from "./reuse.js";
import { asTable, noTables, sourceFrom } from "./source.js";

/** What a statement writes: for each column that it sets, when the new value is NULL. */
type Written = ReadonlyMap<Value, Formula>;

/** The scope of RETURNING, and whether it gives exactly one row. */
interface Outcome {
  readonly scope: Scope;
  readonly isSingle: boolean;
}

function store({ uses }: Context, value: Value, column: Value): void {
  uses.expect(value, column, "stored");
  uses.note(value, column.isNull !== never && column.origin !== undefined ? "allowed" : "refused");
}

/** A CTE does not hide the table that a statement changes. */
function targetFrom(table: Source, scope: Scope): From {
  return sourceFrom(table, table.kind === "table" ? { ...scope, commonTable: () => undefined } : scope);
}

function assign(assignments: readonly Assignment[], target: From, scope: Scope): Written {
  const targets = { ...inside(scope, target), outer: undefined };
  const written = new Map<Value, Formula>();
  for (const { columns, value: expression } of assignments) {
    const whole = evaluate(expression, scope);
    const values = columns.length === 1 ? [whole] : (membersOf(whole) ?? []);
    columns.forEach((path, at) => {
      const value = values[at] ?? newValue();
      const column = findColumn(targets, path)?.value;
      if (column === undefined) return;
      store(scope.context, value, column);
      written.set(column, value.isNull);
    });
  }
  return written;
}

/** The target's rows after the change. `isNull` answers for a column that has no NOT NULL to go by. */
function afterwards(
  target: From,
  relation: Relation | undefined,
  context: Context,
  isNull: (column: Column) => Formula,
): From {
  const isOpaque = relation?.definition !== undefined || relation?.rewritten === true;
  const columns = target.columns.map((column) => {
    const declared = relation && named(relation.columns, column.name, context)[0];
    const isPlain = declared !== undefined && declared.generated !== true && relation?.intercepted !== true;
    const nulls = isOpaque
      ? atom()
      : declared?.nullable === false
        ? never
        : isPlain
          ? isNull(column)
          : atom();
    return { ...column, value: inAnotherRow(column.value, nulls) };
  });
  return { ...target, known: always, columns, tables: target.tables.map((table) => ({ ...table, columns })) };
}

function listedColumns(
  { columns }: Insert,
  target: From,
  relation: Relation | undefined,
  context: Context,
): Value[] {
  if (columns !== undefined)
    return columns.map((name) => named(target.columns, name, context)[0]?.value ?? newValue({ name }));
  // SQLite leaves generated columns out of an implicit list; the others want DEFAULT there.
  const isSkipped = (name: string): boolean =>
    context.facts.dynamicTypes && named(relation?.columns ?? [], name, context)[0]?.generated === true;
  return target.columns
    .filter(({ hidden, name }) => hidden !== true && !isSkipped(name))
    .map(({ value }) => value);
}

function insert(statement: Insert, scope: Scope): Outcome {
  const { context } = scope;
  const { table, source, upsert } = statement;
  const relation = context.schema.relation(table);
  const target = targetFrom(table, scope);
  const columns = listedColumns(statement, target, relation, context);
  const isPlainValues =
    source?.kind === "values" &&
    source.with.length === 0 &&
    source.limit === undefined &&
    source.offset === undefined;
  const branches =
    source === undefined
      ? [noTables]
      : isPlainValues
        ? valuesRows(source, scope)
        : [queryRows(source, scope)];
  const filled = new Set(columns);
  for (const branch of branches) {
    columns.forEach((column, at) => {
      const value = branch.open ? undefined : branch.columns[at]?.value;
      if (value !== undefined) store(context, value, column);
      if (value === undefined || mayBeNull(value, branch)) filled.delete(column);
    });
  }
  const inserted = ({ value }: Column): Formula => (filled.has(value) ? never : atom());

  let isNull = inserted;
  if (upsert !== undefined) {
    const excluded = asTable(afterwards(target, relation, context, inserted), undefined, "excluded");
    const both = inside(scope, { ...target, tables: [...target.tables, ...excluded.tables] });
    const inner = filtered(both, condition(upsert.where, both));
    const updated = assign(upsert.assignments, target, inner);
    const isUpdate = atom();
    isNull = (column) =>
      or(
        and(not(isUpdate), inserted(column)),
        and(isUpdate, inner.known, updated.get(column.value) ?? column.value.isNull),
      );
  }
  const [first, second] = branches;
  const isSure =
    !statement.maySkip &&
    relation !== undefined &&
    relation.intercepted !== true &&
    relation.definition === undefined;
  return {
    scope: inside(scope, afterwards(target, relation, context, isNull)),
    isSingle: isSure && second === undefined && first?.atLeastOne === true && first.atMostOne,
  };
}

function updateOrDelete(statement: UpdateOrDelete, scope: Scope, old: boolean): Outcome {
  const { context } = scope;
  const target = targetFrom(statement.table, scope);
  const others = statement.from === undefined ? noTables : sourceFrom(statement.from, scope, target);
  // SQL Server and MySQL name the target again, or by its alias, among the other tables.
  const [only] = target.tables;
  const again = target.tables.length === 1 ? named(others.tables, only?.name ?? "", context)[0] : undefined;
  const all = inside(scope, again === undefined ? product(target, others) : others);
  const before = filtered(all, condition(statement.where, all));
  const written = assign(
    statement.assignments,
    again ? { ...others, columns: again.columns } : target,
    before,
  );
  if (statement.limit !== undefined) rowCount(statement.limit, "limit", scope);
  if (again !== undefined && statement.returning !== undefined) context.doubted = true;
  const relation = context.schema.relation(statement.table);
  const isRedirected =
    relation?.rewritten === true || (relation?.definition !== undefined && relation.intercepted === true);
  const stays = old || (statement.kind === "delete" && !isRedirected);
  const after = stays
    ? target
    : afterwards(target, relation, context, ({ value }) => written.get(value) ?? value.isNull);
  // SQLite's RETURNING sees only the changed table.
  return {
    scope: { ...before, from: context.facts.dynamicTypes ? after : product(after, others) },
    isSingle: false,
  };
}

function merge(statement: Merge, scope: Scope): Outcome {
  const target = targetFrom(statement.table, scope);
  const inner = inside(scope, product(target, sourceFrom(statement.from, scope)));
  for (const test of statement.conditions) condition(test, inner);
  assign(statement.assignments, target, inner);
  // Either side may be missing from a returned row.
  if (statement.returning !== undefined) scope.context.doubted = true;
  return { scope: inner, isSingle: false };
}

function outcomeOf(change: Change, outer: Scope, old: boolean): Outcome {
  const scope = withCommonTables(change.with, outer);
  if (change.kind === "insert") return insert(change, scope);
  return change.kind === "merge" ? merge(change, scope) : updateOrDelete(change, scope, old);
}

export function changeRows(change: Change, outer: Scope): Rows {
  const { scope, isSingle } = outcomeOf(change, outer, false);
  const atLeastOne = isSingle && change.returning !== undefined;
  return {
    ...itemColumns(change.returning ?? [], scope),
    known: scope.known,
    atLeastOne,
    atMostOne: atLeastOne,
  };
}

/** Db2's `FINAL TABLE (…)` and its kin. */
export function changedRows(change: Change, old: boolean, outer: Scope): Rows {
  const { scope, isSingle } = outcomeOf(change, outer, old);
  if (change.kind === "merge") return unknownRows;
  const { columns, open } = scope.from.tables[0] ?? unknownRows;
  return { columns, open, known: scope.known, atLeastOne: isSingle, atMostOne: isSingle };
}
