/** Where a driver departs from the ODBC specification, or goes beyond it. */
export interface Quirks {
  /** Text passes as UTF-8. The driver has no sound wide functions, and the driver manager's conversion loses characters. */
  readonly narrow?: true;
  /** Its server reads SQL and VARCHAR as bytes, so only national types go as wide text. */
  readonly bytewise?: true;
  /** A value may be longer than its column's size says, and cannot be fetched again from a block. */
  readonly noBlocks?: true;
  /** A value that a block cut short can be fetched again, so long columns may be bound too. */
  readonly refetches?: true;
  /** OUT values also come as a result set after the procedure's own. */
  readonly outSet?: true;
  /** Arrays of parameters save round trips and report every row. */
  readonly arrays?: true;
}

const virtuoso = /virtodbc|virtuoso/i;

const known: readonly (readonly [RegExp, Quirks])[] = [
  [/sqlite/i, { narrow: true, noBlocks: true }],
  [/psqlodbc(?:30)?a|podbc30a/i, { narrow: true, refetches: true }],
  [/psqlodbc|podbc/i, { refetches: true }],
  [/maodbc/i, { outSet: true }],
  [/myodbc\d*a/i, { narrow: true }],
  [virtuoso, { narrow: true, bytewise: true, noBlocks: true }],
];

export function quirksOf(driverName: string): Quirks {
  return known.find(([pattern]) => pattern.test(driverName))?.[1] ?? {};
}

/** Virtuoso's driver takes wide characters to be 4 bytes, so it would misread a wide connection string. */
export function connectsNarrow(connectionString: string): boolean {
  return virtuoso.test(/(?:^|;)\s*driver\s*=([^;]*)/i.exec(connectionString)?.[1] ?? "");
}
