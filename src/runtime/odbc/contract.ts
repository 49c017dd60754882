// What the build-time engine writes into generated definitions for this runtime.

/**
 * The `native` facts of a parameter, an OUT value or a return value. All are optional: the codec says how a
 * value travels, and a result column is sized from what the driver reports when the statement runs.
 */
export interface NativeType {
  /** The ODBC SQL type code to bind as, such as 12 for VARCHAR or -98 for Db2's BLOB. */
  readonly type?: number;
  /** Characters, bytes or precision. */
  readonly size?: number;
  /** Digits after the point, of a decimal or of seconds. */
  readonly digits?: number;
}

/** One `?` of a call. With both `bind` and `out` it is INOUT; with nothing set it is bound as NULL. */
export interface CallMarker {
  /** Its value, as an index into the definition's `params`. */
  readonly bind?: number;
  /** Where it comes back, as an index into the definition's `out`. Its buffer is sized from that `native.size`. */
  readonly out?: number;
  /** It is the marker of `{? = call …}`. */
  readonly returns?: boolean;
  /** An OUT cursor that the driver turns into a result set. */
  readonly cursor?: boolean;
}

/** What a column of the statement's own row holds: an index into `out`, or the name of an open cursor. */
export type RowItem = number | "cursor" | "return" | "ignore";

export interface CallPlan {
  /** One for each `?` of the call's SQL, in order. */
  readonly markers: readonly CallMarker[];
  /**
   * Set where OUT values come as the columns of the statement's first result, as from PostgreSQL's
   * `CALL p(?, NULL)` or `SELECT * FROM f(?)`. Every marker is then IN. Each cursor in each row is
   * fetched as a set, inside a transaction.
   */
  readonly row?: readonly RowItem[];
}

// The set in which MariaDB's driver repeats OUT values needs no mention: the runtime knows that driver.

/** From the project's config. The generator writes them into `settings.ts`. */
export interface Settings {
  /** For connections of the `odbc` package, which cannot be asked what database they reach. */
  readonly dialect: string;
  readonly setup: readonly string[];
  readonly library?: string;
}
