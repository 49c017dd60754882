import { all, always, and, any, atom, never, not, or, type Formula } from "../logic/formula.js";
import { isCertain } from "../logic/is-possible.js";
import { findColumn, type Scope } from "../scope.js";
import type { Expression, Grouping, Item } from "../tree.js";
import { newId, withNulls, type Column, type Value } from "../value.js";
import { nodesIn } from "../walk.js";
import { evaluate } from "./expression.js";

/** Aggregates are related to this many earlier ones, so that the cost stays linear. */
const maxRelated = 8;

/** A group is described through any one of its rows, which stands for the columns of the input. */
export class Group {
  readonly id = newId();
  readonly input: Scope;
  readonly nonEmpty: Formula;
  /** By the id of a grouped value: this row's grouping set leaves it out. */
  readonly leftOut = new Map<number, Formula>();
  /** The ids of the values that are grouped by. */
  readonly keys = new Set<number>();
  private readonly conditions = new Map<string, { readonly row: Formula; readonly some: Formula }>();

  constructor(input: Scope, nonEmpty: Formula) {
    this.input = input;
    this.nonEmpty = nonEmpty;
  }

  /** Some row of the group meets the condition, which `key` identifies. */
  some(key: string, row: Formula): Formula {
    const { known } = this.input;
    const same = this.conditions.get(key);
    if (same !== undefined) return same.some;
    if (isCertain(row, known)) return this.nonEmpty;
    const earlier = [...this.conditions.values()].slice(0, maxRelated);
    const stronger = earlier.filter((other) => isCertain(row, and(known, other.row)));
    const weaker = earlier.filter((other) => isCertain(other.row, and(known, row)));
    const some = and(
      this.nonEmpty,
      or(row, atom(), any(stronger.map((other) => other.some))),
      all(weaker.map((other) => other.some)),
    );
    this.conditions.set(key, { row, some });
    return some;
  }
}

/** GROUP BY may name an item by its place or its alias. On MySQL a name may be both a column and an alias. */
function meanings(key: Expression, items: readonly Item[], input: Scope): Expression[] {
  if (key.kind === "row") return key.items.flatMap((item) => meanings(item, items, input));
  if (key.kind === "literal" && key.type === "integer") {
    const earlier = items.slice(0, Number(key.text)).map(({ expression }) => expression);
    return [earlier.find(({ kind }) => kind === "star") ?? earlier.at(-1) ?? key];
  }
  if (key.kind !== "column" || key.path.length > 1) return [key];
  const isColumn = findColumn(input, key.path)?.scope === input;
  if (isColumn && input.context.facts.aliases !== "preferred") return [key];
  const name = key.path[0]?.toLowerCase();
  const aliased = items.filter(({ alias, expression }) => {
    const own = alias ?? (expression.kind === "call" ? expression.name : undefined);
    return own?.toLowerCase() === name;
  });
  if (aliased.length === 0) return isColumn ? [key] : [{ kind: "star", qualifier: [] }];
  return [...(isColumn ? [key] : []), ...aliased.map(({ expression }) => expression)];
}

/** The same for two spellings of one expression. */
function fingerprint(expression: Expression, input: Scope): string {
  return JSON.stringify(expression, (_, part: Expression | undefined) =>
    part?.kind === "column" ? (findColumn(input, part.path)?.value.id ?? part) : part,
  );
}

/** The scope of the select list and HAVING of a query that groups. */
export function grouped(
  input: Scope,
  grouping: Grouping | undefined,
  items: readonly Item[],
  outer: Scope,
  hasInput: boolean,
): Scope {
  const { context, from } = input;
  const mayBeEmpty = grouping === undefined || (grouping.hasEmptySet && context.facts.totalOfNothing);
  const group = new Group(input, mayBeEmpty && !hasInput ? atom() : always);
  const isEmpty = not(group.nonEmpty);
  const keysOf = (keys: readonly Expression[] = []): Expression[] =>
    keys.flatMap((key) => meanings(key, items, input));
  for (const key of keysOf(grouping?.expressions)) group.keys.add(evaluate(key, input).id);

  const optional = keysOf(grouping?.optional);
  // A `*` stands here for a key that could not be told.
  if (optional.some(({ kind }) => kind === "star")) context.doubted = true;
  const computed = new Map<string, Formula>();
  // The server may take `id::int` for `id`, so the columns inside a computed key go with it.
  const within = new Map<number, Formula>();
  for (const key of optional) {
    const leftOut = or(isEmpty, atom());
    if (key.kind === "column") group.leftOut.set(evaluate(key, input).id, leftOut);
    else computed.set(fingerprint(key, input), computed.get(fingerprint(key, input)) ?? leftOut);
    for (const node of key.kind === "column" ? [] : nodesIn(key)) {
      const id = node.kind === "column" ? findColumn(input, node.path)?.value.id : undefined;
      if (id !== undefined) within.set(id, or(within.get(id) ?? never, and(leftOut, atom())));
    }
  }
  const lostWith = ({ id }: Value): Formula => {
    if (group.keys.has(id)) return group.leftOut.get(id) ?? never;
    // With ROLLUP, nothing is promised of a bare column.
    return within.get(id) ?? (optional.length > 0 && context.facts.bareColumns ? atom() : never);
  };

  const outputs = new Map<Value, Value>();
  const output = (column: Column): Column => {
    const { value } = column;
    const result = outputs.get(value) ?? withNulls(value, or(value.isNull, isEmpty, lostWith(value)));
    outputs.set(value, result);
    if (group.keys.has(value.id)) {
      group.leftOut.set(result.id, lostWith(value));
      group.keys.add(result.id);
    }
    return { ...column, value: result };
  };

  const kinds = new Set(optional.map(({ kind }) => kind));
  const regroup = (expression: Expression, value: Value): Value => {
    const leftOut = kinds.has(expression.kind) ? computed.get(fingerprint(expression, input)) : undefined;
    if (leftOut === undefined) return value;
    const result = withNulls(value, or(value.isNull, leftOut));
    group.leftOut.set(result.id, leftOut);
    return result;
  };
  const known = and(outer.known, or(isEmpty, input.known));
  const tables = from.tables.map((table) => ({
    ...table,
    columns: table.columns.map(output),
    present: and(table.present, optional.length > 0 ? atom() : group.nonEmpty),
  }));
  return {
    ...input,
    from: { ...from, tables, columns: from.columns.map(output) },
    known,
    everyRow: known,
    group,
    regroup: computed.size > 0 ? regroup : undefined,
    rollsUp: optional.length > 0,
  };
}
