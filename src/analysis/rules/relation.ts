import type { Relation } from "../catalog.js";
import { Context } from "../context.js";
import { always, atom, never } from "../logic/formula.js";
import { refineType } from "../refine-type.js";
import { newValue, type Column, type Rows } from "../value.js";
import { rootScope, statementRows } from "./query.js";
import { anotherUse, reusable } from "./reuse.js";

/** The relation as the catalog declares it. */
function declaredRows({ schema, name: table, columns: declared }: Relation): Rows {
  const columns = declared.map(({ name, type, nullable, hidden }): Column => {
    const origin = schema === undefined ? { table, column: name } : { schema, table, column: name };
    return { name, hidden, value: newValue({ name, type, origin, isNull: nullable ? atom() : never }) };
  });
  return { columns, open: false, known: always, atLeastOne: false, atMostOne: false };
}

function analyseView(view: Relation, { facts, schema }: Context): Rows | undefined {
  const definition = schema.definitions.get(view);
  if (definition === undefined) return undefined;
  const context = new Context(facts, schema, []);
  const rows = statementRows(definition, rootScope(context));
  const visible = declaredRows(view).columns.filter(({ hidden }) => hidden !== true);
  if (context.doubted || rows.open || rows.columns.length !== visible.length) return undefined;
  const columns = visible.map(({ name, value: given }, at): Column => {
    const value = rows.columns[at]?.value ?? given;
    // SQLite declares a view's column by one branch of a UNION, whatever the others hold.
    const isDeclared = given.type !== undefined && !facts.dynamicTypes && value.range === undefined;
    return {
      name,
      value: { ...value, name, type: isDeclared ? refineType(given.type, value.type) : value.type },
    };
  });
  return reusable({ ...rows, columns });
}

export function relationRows(relation: Relation, context: Context): Rows {
  const { views } = context.schema;
  if (relation.definition !== undefined && !views.has(relation)) {
    // A view that is met again while it is being analysed names itself.
    views.set(relation, undefined);
    views.set(relation, analyseView(relation, context));
  }
  const view = views.get(relation);
  return view === undefined ? declaredRows(relation) : anotherUse(view);
}
