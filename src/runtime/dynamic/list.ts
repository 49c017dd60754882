import { argument } from "../core/bind.js";
import { mismatch, type Codec } from "../core/codec.js";
import { ParameterError } from "../core/errors.js";
import type { Draft, Fragment } from "./template.js";

export interface ListForm {
  /** A query without rows, which stands for the empty list: `IN ()` is not SQL. */
  readonly empty: string;
  /** The number of members, in a list of tuples. */
  readonly width?: number;
  /** Where the engine limits a list's length. */
  readonly maxItems?: number;
}

function isArray(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

function itemMarkers(
  draft: Draft,
  key: string,
  items: readonly unknown[],
  index: number,
  width: number | undefined,
): string {
  const item = items[index];
  const label = `${key}[${String(index)}]`;
  const add = (member: number, value: unknown): string =>
    draft.add({ ...draft.parameter(key, member), nullable: false, optional: false }, value, label);
  if (width === undefined) return add(0, item);
  if (!isArray(item) || item.length !== width) {
    throw new ParameterError(draft.definition.name, label, `must be an array of ${String(width)} values`);
  }
  return `(${Array.from(item, (value, member) => add(member, value)).join(", ")})`;
}

/** The inside of `IN (…)`. The last item is repeated up to a power of two, which changes no result. */
export function list(key: string, { empty, width, maxItems = Infinity }: ListForm): Fragment {
  return {
    write(draft, params): void {
      const { name } = draft.definition;
      const given = argument(params, key);
      const { nullable, optional } = draft.parameter(key);
      if ((given === null && nullable === true) || (given === undefined && optional === true)) {
        draft.sql +=
          width === undefined ? "NULL" : `(${Array.from({ length: width }, () => "NULL").join(", ")})`;
        return;
      }
      if (!isArray(given))
        throw new ParameterError(name, key, given === undefined ? "is missing" : "must be an array");
      const most = Math.min(maxItems, Math.floor(draft.style.maxValues / (width ?? 1)));
      if (given.length > most) {
        throw new ParameterError(
          name,
          key,
          `has ${String(given.length)} items, and the database takes ${String(most)}`,
        );
      }
      const size = draft.padded ? Math.min(2 ** Math.ceil(Math.log2(given.length)), most) : given.length;
      const markers = Array.from({ length: size }, (_, index) =>
        itemMarkers(draft, key, given, Math.min(index, given.length - 1), width),
      );
      draft.sql += size === 0 ? empty : markers.join(", ");
    },
    toString: (): string => `:${key}`,
  };
}

/** For an engine that binds arrays: takes one member from each tuple of a list, as an array. */
export function memberOf(member: number, width: number, array: Codec): Codec {
  const pick = (tuple: unknown): unknown => {
    if (!isArray(tuple) || tuple.length !== width)
      throw mismatch(`an array of ${String(width)} values in each item`, tuple);
    return tuple[member];
  };
  return {
    decode: array.decode,
    encode(tuples): unknown {
      if (!isArray(tuples)) throw mismatch("an array", tuples);
      return array.encode(Array.from(tuples, pick));
    },
  };
}
