import type { SqlType } from "../../analysis/sql-type.js";
import { isKeyword } from "../../syntax/lexer.js";
import { commonType } from "../describe/type-families.js";
import type { ResultColumn } from "../statement.js";
import { describeSelect } from "./describe-select.js";
import type { Slot, Source } from "./paths.js";
import type { RoutineHost } from "./routine.js";
import type { Select } from "./scope.js";
import { findOutside, isCompound, splitList } from "./tokens.js";

export interface SlotShape {
  /** With `doubt`, the best that was learnt, if anything. */
  readonly columns: readonly ResultColumn[];
  readonly doubt?: string | undefined;
  /** Some of the columns' types are guesses. */
  readonly isGuessed?: boolean;
}

/** `isNull` is for a bare NULL, which fits whatever type another branch gives the column. */
type Column = ResultColumn & { readonly isNull?: boolean };

function nullItems({ tokens }: Select, count: number): boolean[] {
  const end = findOutside(tokens, (token) => isKeyword(token, "FROM", "WHERE", "LIMIT"));
  const items = splitList(tokens.slice(1, end === -1 ? undefined : end));
  if (isCompound(tokens) || !isKeyword(tokens[0], "SELECT") || items.length !== count) return [];
  return items.map((item) => isKeyword(item[0], "NULL") && item.length <= (isKeyword(item[1], "AS") ? 3 : 2));
}

async function describeSource(
  host: RoutineHost,
  { select, tables = new Map(), doubt }: Source,
): Promise<SlotShape & { readonly columns: readonly Column[] }> {
  if (select === undefined) return { columns: [], doubt };
  const situation = { host, tables, pending: [] };
  const columns = await describeSelect(select, situation);
  if (typeof columns === "string") {
    const draft = await describeSelect(select, { ...situation, isDraft: true });
    const isGuessed = typeof draft !== "string";
    return { columns: isGuessed ? draft : [], doubt: doubt ?? columns, isGuessed };
  }
  const nulls = nullItems(select, columns.length);
  return { columns: columns.map((column, at) => (nulls[at] ? { ...column, isNull: true } : column)), doubt };
}

/** A float holds neither every BIGINT nor every DECIMAL. */
function widened(first: SqlType, second: SqlType): SqlType | undefined {
  const kinds = [first.kind, second.kind];
  if (kinds.includes("float") && (kinds.includes("bigint") || kinds.includes("decimal"))) return undefined;
  return first.kind === "other" && first.name !== second.name ? undefined : commonType(first, second);
}

function mergeColumn(first: Column, second: Column | undefined): Column | undefined {
  if (second === undefined) return undefined;
  const sameName = first.name.toLowerCase() === second.name.toLowerCase();
  if (!sameName && !(first.unnamed && second.unnamed)) return undefined;
  const type = first.isNull ? second.type : second.isNull ? first.type : widened(first.type, second.type);
  const { origin } = first;
  return (
    type && {
      name: sameName ? first.name : "",
      type,
      nullable: first.nullable || second.nullable,
      isNull: first.isNull === true && second.isNull === true,
      ...((first.unnamed ?? second.unnamed) && { unnamed: true }),
      ...(origin && JSON.stringify(origin) === JSON.stringify(second.origin) && { origin }),
    }
  );
}

export function columnList(columns: readonly ResultColumn[]): string {
  return `(${columns.map(({ name, type }) => `${name} ${type.name}`.trim()).join(", ")})`;
}

/** The one shape that holds the rows of every source. */
export async function describeSlot(host: RoutineHost, { sources, name }: Slot): Promise<SlotShape> {
  if (sources.length === 0)
    return {
      columns: [],
      doubt: `the routine leaves ${name === undefined ? "its cursor" : `\`${name}\``} unopened`,
    };
  const shapes = await Promise.all(sources.map((source) => describeSource(host, source)));
  let doubt = shapes.find((shape) => shape.doubt !== undefined)?.doubt;
  let merged: readonly Column[] = [];
  for (const { columns } of shapes.filter((shape) => shape.columns.length > 0)) {
    const both = merged.flatMap((column, at) => mergeColumn(column, columns[at]) ?? []);
    if (merged.length === 0) merged = columns;
    else if (both.length === merged.length && both.length === columns.length) merged = both;
    else doubt ??= `its columns differ by branch: ${columnList(merged)} or ${columnList(columns)}`;
  }
  const columns = merged.map(({ name, type, nullable, unnamed, origin }) => ({
    name,
    type,
    nullable,
    ...(unnamed && { unnamed }),
    ...(origin && { origin }),
  }));
  return { columns, doubt, isGuessed: shapes.some((shape) => shape.isGuessed) };
}
