import { atom, never } from "../logic/formula.js";
import type { From, Scope } from "../scope.js";
import type { Source } from "../tree.js";
import { newValue, type Column } from "../value.js";
import { setMember } from "./call.js";
import { evaluateAll } from "./expression.js";
import { builtInName } from "./function-kind.js";
import { relationRows } from "./relation.js";
import { unknownRows } from "./reuse.js";
import { asTable } from "./source.js";

type FunctionSource = Source & { kind: "function" };

function columnsOf(source: FunctionSource, scope: Scope): readonly Column[] | undefined {
  const { context } = scope;
  const { facts, uses } = context;
  const values = evaluateAll(source.call.arguments, scope);
  const name = builtInName(source.call, context) ?? "";
  const fixed = facts.tableFunctions.get(name);
  const relation = context.schema.relation(source);
  if (fixed !== undefined || relation !== undefined) {
    values.forEach((value, at) => {
      const key = name === "generate_series" ? "integer" : at === 0 && fixed ? "json" : "text";
      uses.expect(value, { type: facts.types[key] }, "constant");
    });
  }
  if (fixed !== undefined) {
    return fixed.map(([column, type, nullable]) => ({
      name: column,
      value: newValue({ name: column, type: type && facts.types[type], isNull: nullable ? atom() : never }),
    }));
  }
  if (relation !== undefined) return relationRows(relation, context).columns;
  // `unnest(a, b)` pads the shorter array with NULL.
  const isZip = name === "unnest" && values.length > 1;
  const ownName = isZip ? name : (source.alias?.name ?? name);
  const members = (isZip ? values.map((value) => [value]) : [values]).map((list) =>
    setMember(name, list, scope),
  );
  // A row is spread over several columns.
  const columns = members.flatMap((value) =>
    value === undefined || (name === "unnest" && (value.type?.kind ?? "composite") === "composite")
      ? []
      : { name: ownName, value: { ...value, name: ownName, ...(isZip && { isNull: atom() }) } },
  );
  return columns.length === members.length ? columns : undefined;
}

export function functionFrom(source: FunctionSource, scope: Scope): From {
  const { alias, call, ordinality } = source;
  const { types, richValues } = scope.context.facts;
  const own = columnsOf(source, scope);
  if (own === undefined) return asTable(unknownRows, alias, call.name);
  const place = { name: "ordinality", value: newValue({ type: types.bigint, isNull: never }) };
  const columns = ordinality ? [...own, place] : own;
  const from = asTable({ ...unknownRows, open: false, columns }, alias, call.name);
  const isScalar = richValues && columns.length === 1;
  return { ...from, tables: from.tables.map((table) => ({ ...table, isScalar })) };
}
