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
  /** It takes arrays of parameters, and reports a row count for each set of them or only the total. */
  readonly arrays?: "each" | "total";
  /** Its conversion of dates and times loses digits, and its server reads them from text. */
  readonly timesAsText?: true;
  /** A column's declared type says nothing of its values. */
  readonly untyped?: true;
  /** Its `SQLPutData` is unsound, so a stream is gathered first. */
  readonly noPieces?: true;
  /** Only the last block of a result is short, which saves a call to find the end. */
  readonly fullBlocks?: true;
  /** Its C integers have the wrong width, so integers travel as text. */
  readonly integersAsText?: true;
  /** Its wide data is slow and ends at U+0000. This gives the connection's character set, and `set` widens an old UTF-8. */
  readonly charset?: { readonly show: string; readonly set: string };
  /** It reads a TIME only from the text of a timestamp. */
  readonly timeHasDate?: true;
  /** It converts a BIT rightly only outside a block. */
  readonly bitsAlone?: true;
  /** It writes a UUID in capitals, which its server does not. */
  readonly capitalUuids?: true;
  /** `SQLCancel` crashes it, so the only way to stop a statement is to give up its connection. */
  readonly noCancel?: true;
  /** Its server refuses a prepared statement whose columns have changed. */
  readonly refusesStale?: true;
  /** It ends text at U+0000. */
  readonly noNul?: true;
  /** In an array of parameters, it takes the column's size for the distance between values. */
  readonly strideIsSize?: true;
  /** It looks for markers and statements in comments too. */
  readonly readsComments?: true;
}

const virtuoso = /virtodbc|virtuoso/i;

const psqlodbc: Quirks = {
  refusesStale: true,
  refetches: true,
  capitalUuids: true,
  fullBlocks: true,
  arrays: "each",
  timesAsText: true,
  noNul: true,
};

const known: readonly (readonly [RegExp, Quirks])[] = [
  [
    /sqlite/i,
    { narrow: true, noBlocks: true, untyped: true, timesAsText: true, noNul: true, readsComments: true },
  ],
  [/psqlodbc(?:30)?a|podbc30a/i, { ...psqlodbc, narrow: true }],
  [/psqlodbc|podbc/i, psqlodbc],
  [
    /maodbc/i,
    {
      outSet: true,
      bitsAlone: true,
      charset: { show: "SELECT @@character_set_results", set: "SET NAMES utf8mb4" },
      fullBlocks: true,
      timesAsText: true,
    },
  ],
  [/myodbc\d*a/i, { narrow: true, timesAsText: true }],
  [/myodbc/i, { timesAsText: true }],
  [
    virtuoso,
    {
      narrow: true,
      bytewise: true,
      noCancel: true,
      timeHasDate: true,
      integersAsText: true,
      noBlocks: true,
      arrays: "total",
      strideIsSize: true,
    },
  ],
  [/db2|cwbodbc|sqora|msodbcsql/i, { arrays: "total" }],
];

export function quirksOf(driverName: string): Quirks {
  return known.find(([pattern]) => pattern.test(driverName))?.[1] ?? {};
}

/** Virtuoso's driver takes wide characters to be 4 bytes, so it would misread a wide connection string. */
export function connectsNarrow(connectionString: string): boolean {
  return virtuoso.test(/(?:^|;)\s*driver\s*=([^;]*)/i.exec(connectionString)?.[1] ?? "");
}

/** Under `wideAsUTF16`, that driver miscounts characters outside the basic plane. */
export function withOwnWidth(connectionString: string): string {
  return connectionString.replace(/(;\s*wideAsUTF16\s*=)[^;]*/i, "$1N");
}
