import { atom, never } from "../logic/formula.js";
import { named, type Scope } from "../scope.js";
import type { CommonTable, QueryNode } from "../tree.js";
import type { Rows, Value } from "../value.js";
import { nodesIn } from "../walk.js";
import { queryRows, statementRows } from "./query.js";
import { anotherUse, reusable, summarise, unknownRows } from "./reuse.js";
import { renamed } from "./source.js";

interface Entry {
  readonly name: string;
  readonly place: number;
  readonly table: CommonTable;
  /** While the table is being analysed, what its own body may assume of it. */
  rows?: Rows;
}

function firstBranch(query: QueryNode): QueryNode {
  let first = query;
  while (first.kind === "setOperation") first = first.left;
  return first;
}

function namesTable(body: QueryNode, name: string): boolean {
  return nodesIn(body).some(
    (node) => node.kind === "table" && node.path.at(-1)?.toLowerCase() === name.toLowerCase(),
  );
}

/** What the fixed point is reached on. */
function outline({ columns, open }: Rows): string {
  return JSON.stringify([
    open,
    columns.map(({ value }) => [value.isNull === never, value.type, value.range, value.origin]),
  ]);
}

/** After this many rounds, whatever still changes is given up: nested JSON grows, and swapped columns alternate. */
const typedRounds = 4;

function recursiveRows(entry: Entry, body: QueryNode, scope: Scope): Rows {
  const assume = (rows: Rows): Rows => {
    const summary = summarise(renamed(rows, entry.table.columns));
    // A date that is stepped again and again may leave the calendar.
    const columns = summary.columns.map((column) => ({
      ...column,
      value: { ...column.value, isMoment: false },
    }));
    return { ...summary, columns, atLeastOne: false, atMostOne: false };
  };
  entry.rows = assume(queryRows(firstBranch(body), withCommonTables(body.with, scope)));
  for (let round = 1; ; round++) {
    const assumed: Rows = entry.rows;
    const rows = queryRows(body, scope);
    const found = assume(rows);
    const columns = found.columns.map((column, at) => {
      const before = assumed.columns[at]?.value;
      const settled = <Key extends "type" | "range" | "origin">(key: Key): Value[Key] | undefined =>
        round < typedRounds || JSON.stringify(before?.[key]) === JSON.stringify(column.value[key])
          ? column.value[key]
          : undefined;
      const isNull = before?.isNull === never ? column.value.isNull : atom();
      const facts = { type: settled("type"), range: settled("range"), origin: settled("origin") };
      return { ...column, value: { ...column.value, isNull, ...facts } };
    });
    entry.rows = { ...found, columns };
    if (outline(entry.rows) === outline(assumed)) return rows;
  }
}

/** The scope in which a WITH clause's tables can be named. Each is analysed once, when first needed. */
export function withCommonTables(tables: readonly CommonTable[], outer: Scope): Scope {
  if (tables.length === 0) return outer;
  const entries = tables.map((table, place): Entry => ({ name: table.name, place, table }));

  function scopeSeeing(count: number): Scope {
    const commonTable = (name: string): Rows | undefined => {
      const entry = named(entries, name, outer.context).find(({ place }) => place < count);
      return entry === undefined ? outer.commonTable(name) : anotherUse(rowsOf(entry));
    };
    return { ...outer, commonTable };
  }

  function rowsOf(entry: Entry): Rows {
    if (entry.rows !== undefined) return entry.rows;
    const { body, recursive, columns } = entry.table;
    const scope = scopeSeeing(recursive ? entries.length : entry.place);
    entry.rows = unknownRows;
    const recurs = recursive && body.kind === "setOperation" && namesTable(body, entry.name);
    const rows = recurs ? recursiveRows(entry, body, scope) : statementRows(body, scope);
    return (entry.rows = reusable(renamed(rows, columns)));
  }

  // One that is never named may still hold parameters.
  entries.forEach(rowsOf);
  return scopeSeeing(entries.length);
}
