import type { Context } from "../context.js";
import { all, always, and, atom, choose, not } from "../logic/formula.js";
import type { Scope } from "../scope.js";
import type { Expression, QueryNode, SetOperation, StatementNode, Values } from "../tree.js";
import { newValue, type Rows, type Value } from "../value.js";
import { changeRows } from "./change.js";
import { blend, oneOf, selectors } from "./choice.js";
import { withCommonTables } from "./common-tables.js";
import { numberOf } from "./comparison.js";
import { evaluate } from "./expression.js";
import { unknownRows } from "./reuse.js";
import { selectRows } from "./select.js";
import { noTables } from "./source.js";

export function rootScope(context: Context): Scope {
  return {
    context,
    outer: undefined,
    from: noTables,
    commonTable: () => undefined,
    everyRow: always,
    known: always,
  };
}

function lineUp(branches: readonly Rows[]): boolean {
  return branches.every(({ open, columns }) => !open && columns.length === branches[0]?.columns.length);
}

function valuesAt(branches: readonly Rows[], at: number): Value[] {
  return branches.flatMap(({ columns }) => columns[at]?.value ?? []);
}

function union(context: Context, branches: readonly Rows[]): Rows {
  const [first, second] = branches;
  if (first === undefined || !lineUp(branches)) return unknownRows;
  if (second === undefined) return first;
  const { chosen, known } = selectors(branches.map((branch) => branch.known));
  const columns = first.columns.map((column, at) => {
    const alternatives = valuesAt(branches, at).map((value, branch) => ({
      chosen: chosen[branch] ?? always,
      value,
    }));
    return {
      ...column,
      value: { ...oneOf(context, alternatives), holds: atom(), fallbacks: undefined, isFreshJson: false },
    };
  });
  return {
    columns,
    open: false,
    known,
    atLeastOne: branches.some((branch) => branch.atLeastOne),
    atMostOne: false,
  };
}

function isPlainUnion(query: QueryNode): query is SetOperation {
  const isBare = query.with.length === 0 && query.limit === undefined && query.offset === undefined;
  return isBare && query.kind === "setOperation" && query.operator === "union";
}

function setOperationRows(query: SetOperation, scope: Scope): Rows {
  const { context } = scope;
  if (query.operator === "union") {
    const branches: QueryNode[] = [query.right];
    let rest = query.left;
    for (; isPlainUnion(rest); rest = rest.left) branches.push(rest.right);
    return union(
      context,
      [rest, ...branches.reverse()].map((branch) => queryRows(branch, scope)),
    );
  }
  const sides = [queryRows(query.left, scope), queryRows(query.right, scope)] as const;
  const [left, right] = sides;
  if (!lineUp(sides)) return { ...left, atLeastOne: false };
  const columns = left.columns.map((column, at) => {
    const { type, range } = blend(context, valuesAt(sides, at));
    // Without conversion, every value is as the left gave it.
    const typed = context.facts.dynamicTypes ? {} : { type, range };
    return {
      ...column,
      value: { ...column.value, ...typed, constant: undefined, fallbacks: undefined, isFreshJson: false },
    };
  });
  const alike = left.columns.map(({ value }, at) => {
    const { isNull } = right.columns[at]?.value ?? newValue();
    return choose(value.isNull, isNull, not(isNull));
  });
  const known = query.operator === "intersect" ? and(left.known, right.known, all(alike)) : left.known;
  return { ...left, columns, known, atLeastOne: false };
}

/** One for each row. */
export function valuesRows({ rows }: Values, scope: Scope): Rows[] {
  return rows.map((row) => ({
    ...noTables,
    known: scope.known,
    columns: row.map((expression, at) => ({
      name: `column${String(at + 1)}`,
      value: evaluate(expression, scope),
    })),
    open: row.some(({ kind }) => kind === "star"),
  }));
}

/** The number of a LIMIT or OFFSET, where it is a constant. */
export function rowCount(expression: Expression, name: string, scope: Scope): number | undefined {
  const { uses, facts } = scope.context;
  const value = evaluate(expression, scope);
  uses.expect(
    value,
    { type: facts.types.integer, name: value.mentions.length === 1 ? name : undefined },
    "computed",
  );
  uses.note(value, "refused");
  return numberOf(value);
}

export function queryRows(query: QueryNode, outer: Scope): Rows {
  const { context } = outer;
  return context.nested(() => {
    const scope = withCommonTables(query.with, outer);
    let rows: Rows;
    if (query.kind === "select") rows = selectRows(query, scope);
    else
      rows =
        query.kind === "values" ? union(context, valuesRows(query, scope)) : setOperationRows(query, scope);
    const limit = query.limit === undefined ? Infinity : rowCount(query.limit, "limit", scope);
    const offset = query.offset === undefined ? 0 : rowCount(query.offset, "offset", scope);
    return {
      ...rows,
      atLeastOne: rows.atLeastOne && offset === 0 && (limit ?? 0) >= 1,
      atMostOne: rows.atMostOne || limit === 1,
    };
  });
}

export function statementRows(statement: StatementNode, scope: Scope): Rows {
  switch (statement.kind) {
    case "select":
    case "setOperation":
    case "values":
      return queryRows(statement, scope);
    default:
      return changeRows(statement, scope);
  }
}
