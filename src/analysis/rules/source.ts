import { always } from "../logic/formula.js";
import { inside, type From, type Scope } from "../scope.js";
import type { Alias, Source } from "../tree.js";
import { newId, newValue, type Rows } from "../value.js";
import { changedRows } from "./change.js";
import { evaluateAll } from "./expression.js";
import { joinFrom } from "./join.js";
import { queryRows } from "./query.js";
import { relationRows } from "./relation.js";
import { unknownRows } from "./reuse.js";
import { functionFrom } from "./table-function.js";

export const noTables: From = {
  tables: [],
  columns: [],
  open: false,
  known: always,
  atLeastOne: true,
  atMostOne: true,
};

/** Gives the first columns new names, as in `t (a, b)`. */
export function renamed(rows: Rows, names: readonly string[]): Rows {
  if (names.length === 0) return rows;
  if (rows.open) return { ...rows, columns: names.map((name) => ({ name, value: newValue({ name }) })) };
  const columns = rows.columns.map((column, at) => {
    const name = names[at];
    return name === undefined || column.hidden === true ? column : { name, value: { ...column.value, name } };
  });
  return { ...rows, columns };
}

export function asTable(given: Rows, alias: Alias | undefined, name = "", schema?: string): From {
  const rows = renamed(given, alias?.columns ?? []);
  const { columns, open } = rows;
  return { ...rows, tables: [{ name: alias?.name ?? name, schema, columns, open, present: always }] };
}

/** `earlier` holds the tables to the left, which a lateral source may name. */
export function sourceFrom(source: Source, scope: Scope, earlier: From = noTables): From {
  const { context } = scope;
  const lateral = (): Scope => inside(scope, earlier);
  switch (source.kind) {
    case "join":
      return context.nested(() => joinFrom(source, scope, earlier));
    case "table": {
      const name = source.path.at(-1) ?? "";
      const common = source.path.length === 1 ? scope.commonTable(name) : undefined;
      const relation = common === undefined ? context.schema.relation(source) : undefined;
      const rows = common ?? (relation && relationRows(relation, context)) ?? unknownRows;
      return asTable(rows, source.alias, name, relation?.schema);
    }
    case "derived": {
      const rows = queryRows(source.query, source.lateral ? lateral() : scope);
      const keepsJson = context.facts.jsonNesting === "declared";
      const columns = rows.columns.map((column) => ({
        ...column,
        value: {
          ...column.value,
          id: newId(),
          constant: undefined,
          isFreshJson: keepsJson && column.value.isFreshJson,
        },
      }));
      return asTable({ ...rows, columns }, source.alias);
    }
    case "function":
      return functionFrom(source, lateral());
    case "changed":
      return asTable(changedRows(source.change, source.old, scope), source.alias);
    case "unknown":
      evaluateAll(source.operands, lateral());
      return asTable(unknownRows, source.alias);
  }
}
