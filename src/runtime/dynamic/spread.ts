import { argument } from "../core/bind.js";
import { ParameterError } from "../core/errors.js";
import type { Draft, Fragment } from "./template.js";

export interface SpreadForm {
  /** The argument is an array. */
  readonly many: boolean;
  /** The keys to take from each object; absent for an array of plain values. */
  readonly keys?: readonly string[];
  /** For each key, or for the plain value: the type that its marker is cast to, if any. */
  readonly casts: readonly (string | null)[];
}

function valueMarkers(
  draft: Draft,
  key: string,
  { keys, casts }: SpreadForm,
  item: unknown,
  label: string,
): string {
  const add = (member: number, value: unknown, name: string): string => {
    const marker = draft.add(draft.parameter(key, member), value, name);
    const cast = casts[member];
    return typeof cast === "string" ? `CAST(${marker} AS ${cast})` : marker;
  };
  if (keys === undefined) return add(0, item, label);
  if (typeof item !== "object" || item === null)
    throw new ParameterError(
      draft.definition.name,
      label,
      item === undefined ? "is missing" : "must be an object",
    );
  return `(${keys.map((name, member) => add(member, argument(item, name), `${label}.${name}`)).join(", ")})`;
}

/** `($1, $2)` for an object or an array, and `($1, $2), ($3, $4)` for an array of objects. */
export function spread(key: string, form: SpreadForm): Fragment {
  return {
    write(draft, params): void {
      const given = argument(params, key);
      if (!form.many) {
        draft.sql += valueMarkers(draft, key, form, given, key);
        return;
      }
      if (!Array.isArray(given) || given.length === 0)
        throw new ParameterError(draft.definition.name, key, "must be an array with at least one item");
      const items = Array.from(given, (item, index) =>
        valueMarkers(draft, key, form, item, `${key}[${String(index)}]`),
      ).join(", ");
      draft.sql += form.keys === undefined ? `(${items})` : items;
    },
    toString: (): string => `:${key}`,
  };
}
