import type { Change, Expression, Item, Source, UpdateOrDelete } from "../../tree.js";
import type { Grammar } from "../grammar.js";
import { required, unknown, Unreadable } from "../nodes.js";
import { argumentOf, textArgument } from "./forms.js";

export function restoreChange(change: Change, grammar: Grammar): Change {
  if (change.kind === "merge") return change;
  const [header, ...items] = change.returning ?? [];
  const returning = items.length > 0 ? items : undefined;
  const restored: Change =
    change.kind === "insert"
      ? { ...change, returning, maySkip: change.maySkip || textArgument(header?.expression, 0) === "true" }
      : withTarget({ ...change, returning }, argumentOf(header?.expression, 0), grammar);
  return grammar.features.has("output") ? withoutRowNames(restored) : restored;
}

function withTarget(
  change: UpdateOrDelete,
  target: Expression | undefined,
  grammar: Grammar,
): UpdateOrDelete {
  if (target?.kind !== "subquery" || target.query.kind !== "select") throw new Unreadable();
  const { from: tables, limit, orderBy } = target.query;
  const table = required(tables);
  // The order has no place of its own in the tree, but may hold parameters.
  const order = orderBy.every(({ kind }) => kind === "column") ? undefined : unknown(orderBy);
  const where: Expression | undefined =
    order && change.where ? { kind: "and", operands: [change.where, order] } : (order ?? change.where);
  const name = table.kind === "table" ? table.path.at(-1) : undefined;
  if (grammar.features.has("output") && name !== undefined && change.from && holds(change.from, name)) {
    return { ...change, table: change.from, from: undefined, where, limit };
  }
  return { ...change, table, where, limit };
}

function holds(source: Source, name: string): boolean {
  if (source.kind === "join") return holds(source.left, name) || holds(source.right, name);
  const names = [source.alias?.name, source.kind === "table" ? source.path.at(-1) : undefined];
  return names.some((each) => each?.toLowerCase() === name.toLowerCase());
}

/** `OUTPUT inserted.id` is `RETURNING id`. Any other use of such a row stays a name that no scope holds. */
function withoutRowNames(change: Change): Change {
  if (change.table.kind !== "table" || (change.kind !== "insert" && change.from)) return change;
  const row = change.kind === "delete" ? "deleted" : "inserted";
  const rename = ({ expression, alias }: Item): Item => {
    if (expression.kind === "column" && expression.path.at(-2)?.toLowerCase() === row) {
      return { expression: { ...expression, path: expression.path.slice(-1) }, alias };
    }
    const whole = expression.kind === "star" && expression.qualifier[0]?.toLowerCase() === row;
    return { expression: whole ? { ...expression, qualifier: [] } : expression, alias };
  };
  return { ...change, returning: change.returning?.map(rename) };
}
