import type { Codec } from "./codec.js";
import type { Json } from "./json.js";

/** Facts that only one engine's adapter reads, such as an ODBC type code. */
export type Native = Readonly<Record<string, Json>>;

export interface Parameter {
  readonly key: string;
  readonly type: Codec;
  readonly nullable?: boolean;
  /** It may be left out, and is then NULL. */
  readonly optional?: boolean;
  /** It may be given as a stream. */
  readonly stream?: "text" | "binary";
  readonly native?: Native;
}

export interface Column {
  /** As the database reports it. */
  readonly name: string;
  readonly key: string;
  readonly sqlType: string;
  readonly type: Codec;
  readonly nullable?: boolean;
  /** The database makes a name up, so only the position identifies the column. */
  readonly unnamed?: boolean;
  /** It is read as a stream. A driver that can fetch in pieces gives an async iterable as its raw value. */
  readonly lob?: boolean;
  readonly native?: Native;
}

/** SQL text with the values of its markers, already encoded, and the parameter that each came from. */
export interface Bound {
  readonly sql: string;
  readonly values: unknown[];
  readonly parameters: readonly Parameter[];
}

/** SQL whose text depends on the arguments: it has lists, choices or optional blocks. */
export interface Template {
  bind(definition: Definition, params: object): Bound;
}

/** One statement, as generated code writes it down. */
export interface Definition {
  /** The generated function's name. */
  readonly name: string;
  readonly sql: string | Template;
  /** For fixed SQL, one for each value to bind, in order. */
  readonly params?: readonly Parameter[];
  readonly columns?: readonly Column[];
  /** Rows are arrays rather than objects. */
  readonly tuples?: boolean;
  /** False where statements must not stay prepared on the connection. */
  readonly prepare?: boolean;
}

/** The part of `AbortSignal` that is used. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface CallOptions {
  /** Aborting cancels the statement on the server. */
  readonly signal?: Signal | undefined;
  /** Cancels the statement after this long, the wait for a connection included. */
  readonly timeoutMs?: number | undefined;
}

export interface Request extends Bound {
  readonly definition: Definition;
  /** The same work as two smaller statements, for a server that takes less than this one. */
  readonly halves?: () => Request[];
  /**
   * A driver may offer the first rows of a long result as they arrive, which spares keeping them twice.
   * Those that are taken are left out of its `rows`, but not of its `rowCount`.
   */
  readonly takeRows?: (part: RawResult) => boolean;
}

export interface Warning {
  readonly message: string;
  readonly sqlState?: string | undefined;
  readonly nativeCode?: string | number | undefined;
}

/** What a driver gives back, before decoding. NULL is `null`. */
export interface RawResult {
  /** The column names that the server reported; empty where the statement has no result set. */
  readonly names: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
  /** Rows changed, or rows returned by a query. */
  readonly rowCount: number;
  readonly lastInsertId?: bigint | undefined;
  readonly warnings?: readonly Warning[] | undefined;
}
