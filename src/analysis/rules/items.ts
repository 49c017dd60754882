import type { Facts } from "../facts/facts.js";
import { findTable, type Scope } from "../scope.js";
import type { Expression, Item } from "../tree.js";
import type { Column, Rows, Value } from "../value.js";
import { evaluate } from "./expression.js";
import { fixedness } from "./fixed-columns.js";

type Naming = Pick<Column, "name" | "unnamed">;

function nameOf({ alias, expression }: Item, facts: Facts): Naming {
  const inherit = (inner: Expression | undefined): Naming =>
    inner && facts.inheritsNames
      ? nameOf({ alias: undefined, expression: inner }, facts)
      : { name: "", unnamed: true };
  if (alias !== undefined) return { name: alias };
  switch (expression.kind) {
    case "column":
      return { name: expression.path.at(-1) ?? "" };
    case "field":
      return { name: expression.name };
    case "call":
      return { name: expression.name, unnamed: true };
    case "exists":
      return { name: "exists", unnamed: true };
    case "array":
    case "arrayQuery":
      return { name: "array", unnamed: true };
    case "cast":
    case "collate":
    case "subscript":
      return inherit(expression.operand);
    case "case":
      return inherit(expression.otherwise);
    case "subquery": {
      const item = expression.query.kind === "select" ? expression.query.items[0] : undefined;
      return item && facts.inheritsNames ? nameOf(item, facts) : inherit(undefined);
    }
    default:
      return inherit(undefined);
  }
}

/** The columns of a select list or of RETURNING. `evaluated` holds the items that an alias has already called for. */
export function itemColumns(
  items: readonly Item[],
  scope: Scope,
  evaluated: ReadonlyMap<Item, Value> = new Map(),
): Pick<Rows, "columns" | "open"> {
  const { facts, uses } = scope.context;
  let open = false;
  const columns = items.flatMap((item): Column[] => {
    const { expression, alias } = item;
    if (expression.kind === "star") {
      const source = expression.qualifier.length === 0 ? scope.from : findTable(scope, expression.qualifier);
      open ||= source?.open !== false;
      const visible = source?.columns.filter(({ hidden }) => hidden !== true) ?? [];
      return visible.map((column) => ({ ...column, expanded: true }));
    }
    const value = evaluated.get(item) ?? evaluate(expression, scope);
    uses.expect(value, { name: value.carries.length > 0 ? alias : undefined }, "guess");
    // Outside its query, a constructed row is compared as a whole.
    const fields = value.type === undefined ? undefined : value.fields;
    const fixed = fixedness(expression, scope);
    return [{ ...nameOf(item, facts), value: { ...value, fields, fixed, name: alias ?? value.name } }];
  });
  return { columns, open };
}
