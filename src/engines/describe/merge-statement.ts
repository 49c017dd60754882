import type { Query } from "../../syntax/query.js";
import type { DescribedStatement } from "../description.js";
import type { ResultColumn, ResultSet } from "../statement.js";
import type { Answer } from "./merge-parameters.js";
import type { Report } from "./report.js";
import { commonType } from "./type-families.js";
import { variantLabel } from "./variants.js";

function mergeColumn(first: ResultColumn, second: ResultColumn | undefined): ResultColumn | undefined {
  if (second === undefined || first.name !== second.name) return undefined;
  const type = commonType(first.type, second.type);
  if (type === undefined) return undefined;
  const { origin, ...rest } = first;
  const sameOrigin = origin !== undefined && JSON.stringify(origin) === JSON.stringify(second.origin);
  return { ...rest, type, nullable: first.nullable || second.nullable, ...(sameOrigin && { origin }) };
}

/** A set that holds the rows of both; undefined where their columns differ. */
function mergeSets(first: ResultSet, second: ResultSet | undefined): ResultSet | undefined {
  if (first.columns.length !== second?.columns.length) return undefined;
  const columns = first.columns.flatMap((column, index) => mergeColumn(column, second.columns[index]) ?? []);
  return columns.length === first.columns.length ? { ...first, columns } : undefined;
}

function columnList(sets: readonly ResultSet[]): string {
  return (
    sets
      .map((set) => `(${set.columns.map(({ name, type }) => `${name} ${type.name}`).join(", ")})`)
      .join(", ") || "no rows"
  );
}

/** What holds for every variant of one statement. There is at least one answer. */
export function mergeStatement(query: Query, answers: readonly Answer[], report: Report): DescribedStatement {
  const [{ probe, shape }, ...others] = answers as [Answer, ...Answer[]];
  let { sets } = shape;
  for (const other of others) {
    const merged = sets.flatMap((set, index) => mergeSets(set, other.shape.sets[index]) ?? []);
    if (merged.length !== sets.length || other.shape.sets.length !== sets.length) {
      const message = `the query returns ${columnList(shape.sets)}, but ${columnList(other.shape.sets)} when ${variantLabel(query, other.probe.variant)}`;
      report({
        code: "variant-mismatch",
        message,
        hint: "give every variant the same column names and types",
      });
      break;
    }
    sets = merged;
  }
  const parameterOf = (slot: number): number => probe.slots[slot]?.parameter ?? slot;
  const call = shape.call && {
    ...shape.call,
    binds: shape.call.binds.map(parameterOf),
    outs: shape.call.outs.map((out) =>
      out.parameter === undefined ? out : { ...out, parameter: parameterOf(out.parameter) },
    ),
  };
  const { kind, insertId } = shape;
  const singleRow = answers.every((answer) => answer.shape.singleRow);
  const nullableNotIn = answers.some((answer) => answer.shape.nullableNotIn === true);
  return {
    kind,
    sets,
    singleRow,
    ...(nullableNotIn && { nullableNotIn }),
    ...(insertId && { insertId }),
    ...(call && { call }),
  };
}
