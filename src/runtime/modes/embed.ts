import { readObjects } from "../core/rows.js";

/** A run of columns that becomes one object in the row. */
export interface Embedded {
  readonly key: string;
  readonly start: number;
  readonly count: number;
  /** Where an outer join can miss the table: a column that is NULL only then. */
  readonly witness?: number;
}

export function embedding(embeds: readonly Embedded[]): typeof readObjects {
  const whole = { decode: (value: unknown): unknown => value, encode: (value: unknown): unknown => value };
  const isHidden = (at: number): boolean =>
    embeds.some(({ start, count }) => at > start && at < start + count);
  return (query, columns, rows) => {
    const places = columns.flatMap((column, at) => {
      const embed = embeds.find(({ start }) => start === at);
      return isHidden(at) ? [] : [{ at, embed, column, inner: columns.slice(at, at + (embed?.count ?? 0)) }];
    });
    const folded = rows.map((row) =>
      places.map(({ at, embed, inner }) => {
        if (embed === undefined) return row[at];
        const missed = embed.witness !== undefined && row[embed.witness] === null;
        return missed ? null : readObjects(query, inner, [row.slice(at, at + embed.count)])[0];
      }),
    );
    const outer = places.map(({ column, embed }) =>
      embed === undefined ? column : { ...column, key: embed.key, type: whole, nullable: true },
    );
    return readObjects(query, outer, folded);
  };
}
