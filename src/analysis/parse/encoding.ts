// How a translation says, in PostgreSQL's syntax, what that syntax lacks: with names that start with a
// character that no name of the user's keeps. translate/ writes them and restore/ reads them.

export const reserved = "\u0001";

/** Written as calls. */
export type Form =
  /** `(value, 'type')` */
  | "cast"
  | "try cast"
  /** `(amount, 'unit')` */
  | "interval"
  /** `('digits')` */
  | "binary"
  /** `(operands…)`, as an expression or a source. */
  | "unknown"
  /** `()`: the ON of a join that has none. */
  | "no condition"
  /** `()`: the select list of a query that stands for the bracketed sources of its FROM. */
  | "sources"
  /** `(old)`: the select list of a query that stands for the rows changed by its only CTE. */
  | "changed"
  /** `(maySkip)`: first in the RETURNING of an INSERT. */
  | "insert"
  /** `((SELECT FROM tables ORDER BY … LIMIT …))`: first in the RETURNING of an UPDATE or DELETE. */
  | "target";

export function form(name: Form, ...values: readonly string[]): string {
  return `"${reserved}${name}"(${values.join(", ")})`;
}

/**
 * An operator, written as a column. A run of operands and operators is joined by AND, which the parser
 * returns as one flat list, so that the dialect's own precedence can group it.
 */
export function sign(operator: string): string {
  return `"${reserved}${operator}"`;
}

/** What follows the reserved character, if the name has it. */
export function decode(name: string | undefined): string | undefined {
  return name?.startsWith(reserved) ? name.slice(1) : undefined;
}

export function quoteString(value: string): string {
  return `'${value.replaceAll("'", "''").replaceAll("\0", "\ufffd")}'`;
}
