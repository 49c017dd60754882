import type { Context } from "../context.js";
import { all, always, and, atom, implies, not, or, type Formula } from "../logic/formula.js";
import { inside, named, type From, type Scope } from "../scope.js";
import type { Join } from "../tree.js";
import { isTrue, newValue, withNulls, type Column, type Value } from "../value.js";
import { coalesce } from "./choice.js";
import { compare } from "./comparison.js";
import { condition } from "./expression.js";
import { asRead } from "./fixed-columns.js";
import { asTable, sourceFrom } from "./source.js";

/** Every row of one beside every row of the other. */
export function product(left: From, right: From): From {
  return {
    tables: [...left.tables, ...right.tables],
    columns: [...left.columns, ...right.columns],
    open: left.open || right.open,
    known: and(left.known, right.known),
    atLeastOne: left.atLeastOne && right.atLeastOne,
    atMostOne: left.atMostOne && right.atMostOne,
  };
}

/** One side of an outer join, which is all NULL in a row where it is not present. */
function padded(side: From, present: Formula): From {
  if (present === always) return side;
  const values = new Map<Value, Value>();
  const pad = (column: Column): Column => {
    const { isNull, fixed } = column.value;
    const value = values.get(column.value) ?? {
      ...withNulls(column.value, or(not(present), isNull)),
      fixed: fixed === "computed" ? "padded" : fixed,
    };
    values.set(column.value, value);
    return { ...column, value };
  };
  const tables = side.tables.map((table) => ({
    ...table,
    columns: table.columns.map(pad),
    present: and(present, table.present),
  }));
  return { ...side, tables, columns: side.columns.map(pad), known: implies(present, side.known) };
}

function sharedNames(join: Join, left: From, right: From, context: Context): readonly string[] {
  if (!join.natural) return join.using;
  const visible = right.columns.filter(({ hidden }) => hidden !== true);
  const shared = left.columns.filter(
    ({ name, hidden }) => hidden !== true && named(visible, name, context).length > 0,
  );
  return shared.map(({ name }) => name);
}

function sideColumn(side: From, name: string, context: Context): Column {
  const [column, rival] = named(side.columns, name, context);
  return column === undefined || rival !== undefined ? { name, value: newValue({ name }) } : column;
}

/** The columns that need no qualifier, with one for each pair that USING joins. */
function mergedColumns(
  join: Join,
  left: From,
  right: From,
  names: readonly string[],
  context: Context,
): Column[] {
  const merged = new Map<Column, Column>();
  for (const name of names) {
    const [first, second] = [sideColumn(left, name, context), sideColumn(right, name, context)];
    const both = (): Value => ({ ...coalesce(context, [first.value, second.value]), name });
    const value = join.type === "full" ? both() : (join.type === "right" ? second : first).value;
    const column = { name: first.name, value };
    merged.set(first, column).set(second, column);
  }
  const rest = (side: From): Column[] => side.columns.filter((column) => !merged.has(column));
  const order = context.facts.joinedColumns;
  if (order === "inPlace")
    return [...left.columns.map((column) => merged.get(column) ?? column), ...rest(right)];
  if (order === "first") return [...new Set(merged.values()), ...rest(left), ...rest(right)];
  const [outer, inner] = join.type === "right" ? [right, left] : [left, right];
  return [...outer.columns.flatMap((column) => merged.get(column) ?? []), ...rest(outer), ...rest(inner)];
}

export function joinFrom(join: Join, scope: Scope, earlier: From): From {
  const { context } = scope;
  const left = sourceFrom(join.left, scope, earlier);
  const right = sourceFrom(join.right, scope, product(earlier, left));
  const pairs = product(left, right);
  const names = sharedNames(join, left, right, context);
  const read = (side: From, name: string): Value => asRead(sideColumn(side, name, context).value);
  const equalities = names.map((name) => isTrue(compare(context, "=", read(left, name), read(right, name))));
  const isBlind = join.natural && pairs.open;
  const matches = and(condition(join.on, inside(scope, pairs)), all(equalities), isBlind ? atom() : always);

  const keepsLeft = join.type === "left" || join.type === "full";
  const keepsRight = join.type === "right" || join.type === "full";
  const presence = (side: From, mayLack: boolean): Formula =>
    !mayLack || (side.atLeastOne && matches === always) ? always : atom();
  const [hasLeft, hasRight] = [presence(left, keepsRight), presence(right, keepsLeft)];
  const [first, second] = [padded(left, hasLeft), padded(right, hasRight)];
  const joined = product(first, second);
  const from: From = {
    ...joined,
    ...(names.length > 0 && { columns: mergedColumns(join, first, second, names, context) }),
    ...(isBlind && { columns: [] }),
    known: and(joined.known, or(hasLeft, hasRight), implies(and(hasLeft, hasRight), matches)),
    atLeastOne:
      (keepsLeft && left.atLeastOne) ||
      (keepsRight && right.atLeastOne) ||
      (pairs.atLeastOne && matches === always),
    atMostOne: pairs.atMostOne && join.type !== "full",
  };
  if (join.alias === undefined) return from;
  const aliased = asTable(from, join.alias);
  // An alias after USING leaves the tables' own names in sight.
  return join.using.length > 0 ? { ...aliased, tables: [...aliased.tables, ...from.tables] } : aliased;
}
