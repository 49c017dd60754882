// Oracle's `a.id = b.id (+)`, which makes `b` the optional side of an outer join.
import type { Expression, Select, Source } from "../../tree.js";
import { unknown, visit } from "../nodes.js";

/** The table that each mark is on; undefined for a column without a qualifier. */
const marks = new WeakMap<object, string | undefined>();

export function markOuter(column: Expression): Expression {
  const marked = unknown([column]);
  marks.set(marked, column.kind === "column" ? column.path.at(-2) : undefined);
  return marked;
}

export function withOuterJoins(select: Select): Select {
  if (!select.from) return select;
  const optional = new Set<string | undefined>();
  const withoutJoinConditions = (condition: Expression): Expression => {
    if (condition.kind === "and")
      return { ...condition, operands: condition.operands.map(withoutJoinConditions) };
    let marked = false;
    visit(condition, (node) => {
      if (!marks.has(node)) return;
      optional.add(marks.get(node)?.toUpperCase());
      marks.delete(node);
      marked = true;
    });
    // A row that fails a join's condition is kept.
    return marked ? unknown([condition]) : condition;
  };
  const where = select.where && withoutJoinConditions(select.where);
  // In an ON, it makes an inner join outer; which side is left open.
  visit(select.from, (node) => marks.delete(node) && optional.add(undefined));
  if (optional.size === 0) return select;
  const isOptional = (source: Source): boolean =>
    optional.has(undefined) || (source.kind !== "join" && optional.has(nameOf(source)?.toUpperCase()));
  return { ...select, where, from: outerJoins(select.from, isOptional) };
}

function nameOf(source: Source): string | undefined {
  return source.alias?.name ?? (source.kind === "table" ? source.path.at(-1) : undefined);
}

function outerJoins(source: Source, isOptional: (source: Source) => boolean): Source {
  if (source.kind !== "join") return source;
  const [left, right] = [outerJoins(source.left, isOptional), outerJoins(source.right, isOptional)];
  const padsLeft = isOptional(left) || source.type === "right" || source.type === "full";
  const padsRight = isOptional(right) || source.type === "left" || source.type === "full";
  if (!padsLeft && !padsRight) return { ...source, left, right };
  const type = padsLeft && padsRight ? "full" : padsLeft ? "right" : "left";
  return { ...source, type, left, right, on: unknown(source.on ? [source.on] : []) };
}
