import type { CallMarker, NativeType } from "../contract.js";

/** A double holds any decimal of this many digits. */
export const exactDigits = 15;

/** What a query returns, as far as it decides whether the `odbc` package can run it. */
export interface Returned {
  readonly columns: readonly {
    readonly key: string;
    readonly decimal: boolean;
    readonly native: NativeType;
  }[];
  /** Result sets that come from the statement itself. */
  readonly sets: number;
  readonly markers: readonly CallMarker[];
}

/** Why the `odbc` package would lose part of the answer. The generator asks too, to refuse at compile time. */
export function packageLoss({ columns, sets, markers }: Returned): string | undefined {
  if (sets > 1) return "the odbc package reads only the first result set";
  if (markers.some(({ out, returns, cursor }) => out !== undefined || returns === true || cursor === true))
    return "the odbc package loses OUT values";
  const long = columns.find(({ decimal, native: { size = 0 } }) => decimal && size > exactDigits);
  return long && `the odbc package reads the decimal ${long.key} as a float, and would lose digits`;
}
