import type { Request } from "../core/definition.js";

const star = /(?:SELECT|DISTINCT|ALL|RETURNING|[,./])\s*\*/i;

/** The names that a result should have had, where MariaDB is known to send others. */
export function mendNames(names: readonly string[], { sql, definition }: Request): readonly string[] {
  const { columns = [] } = definition;
  // It sends no columns for a DELETE … RETURNING whose WHERE it finds impossible.
  if (names.length === 0) return columns.map(({ name }) => name);
  // A derived table's column that is selected twice may get one alias in both places.
  // Without a `*`, the text alone decides what stands where.
  return names.map((name, at) => {
    const expected = columns[at]?.name ?? name;
    const isRepeated = name !== expected && names.indexOf(name) !== names.lastIndexOf(name);
    return isRepeated && !star.test(sql) ? expected : name;
  });
}
