import type { ColumnOrigin, TypedName } from "../analysis/sql-type.js";
import { bareName } from "../engines/describe/apply-directives.js";
import type { ResultColumn, ResultSet } from "../engines/statement.js";
import type { Embedded } from "../runtime/modes/embed.js";
import { freshName, keyOf } from "./names.js";
import type { EmitOptions } from "./options.js";

/** A column or OUT value, with its key in the result. */
export interface Field extends TypedName {
  readonly key: string;
  readonly unnamed?: true;
  readonly origin?: ColumnOrigin;
  /** It is read as a stream. */
  readonly lob?: true;
  /** It is an object of these. */
  readonly inner?: readonly Field[];
}

export interface RowFields {
  /** As the database sends them. */
  readonly columns: readonly Field[];
  /** As the row has them: the columns of an embedded table are one field. */
  readonly fields: readonly Field[];
  readonly embeds: readonly Embedded[];
}

/** `id`, `id_2`, `id_3`. */
function withSuffixes(fields: readonly Field[]): Field[] {
  const written = new Set(fields.map(({ key }) => key));
  const taken = new Set<string>();
  return fields.map((field) => {
    const stem = `${field.key}_`;
    const key = taken.has(field.key)
      ? freshName(stem, (name) => name === stem || taken.has(name) || written.has(name))
      : field.key;
    taken.add(key);
    return { ...field, key };
  });
}

export function rowFields(set: ResultSet, options: EmitOptions, lobs: readonly ResultColumn[]): RowFields {
  const columns = set.columns.map((column, index): Field => ({
    ...column,
    ...(lobs.includes(column) && { lob: true }),
    key: keyOf(bareName(column) || `column${String(index + 1)}`, options.case),
  }));
  const tables = set.embeds ?? [];
  const places = columns.flatMap((_, at) =>
    tables.some(({ start, count }) => at > start && at < start + count) ? [] : at,
  );
  const plain = places.map((at): Field => {
    const table = tables.find(({ start }) => start === at);
    if (table === undefined) return columns[at] as Field;
    const { name, count, witness } = table;
    const inner = columns.slice(at, at + count);
    return {
      name,
      key: keyOf(name, options.case),
      type: { kind: "composite", name, fields: inner },
      nullable: witness !== undefined,
      inner,
    };
  });
  const fields = options.duplicateColumns === "suffix" ? withSuffixes(plain) : plain;
  const fieldAt = (start: number): Field | undefined => fields[places.indexOf(start)];
  return {
    columns: fields.flatMap((field) => field.inner ?? field),
    fields,
    embeds: tables.map(({ name, ...place }) => ({ key: fieldAt(place.start)?.key ?? name, ...place })),
  };
}
