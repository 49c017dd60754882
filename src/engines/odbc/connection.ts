/** A value as the driver describes it. */
export interface DriverType {
  /** The ODBC SQL type code. */
  readonly type: number;
  readonly size: number;
  readonly digits: number;
  /** The database's own name for it; empty where the driver was not asked. */
  readonly typeName?: string;
  readonly unsigned?: boolean;
}

export interface DriverColumn extends DriverType {
  readonly name: string;
  /** Undefined where the driver does not know. */
  readonly nullable: boolean | undefined;
  readonly autoIncrement?: boolean;
  /** The table column that it is, where the driver was asked and knows. */
  readonly base?: { readonly schema: string; readonly table: string; readonly column: string };
}

export interface Prepared {
  readonly columns: readonly DriverColumn[];
  /** One for each `?`; none where the driver was not asked, or cannot say. */
  readonly parameters: readonly DriverType[];
}

/** The database's "no". A lost connection is not one: it throws a `SetupError`. */
export interface Refusal {
  readonly sqlState: string;
  readonly nativeCode: number;
  readonly message: string;
}

/** What to ask about a prepared statement. Some drivers answer falsely, or crash, so nothing is asked by default. */
export interface Asks {
  readonly parameters?: boolean;
  readonly typeNames?: boolean;
  readonly baseColumns?: boolean;
  /** A statement attribute that is set to 0 to make the driver prepare at once. */
  readonly deferAttribute?: number | undefined;
}

export type Row = readonly (string | null)[];

export interface Result {
  readonly names: readonly string[];
  readonly rows: readonly Row[];
}

export interface DriverInfo {
  readonly dbmsName: string;
  readonly dbmsVersion: string;
  readonly driverName: string;
  readonly driverVersion: string;
  readonly database: string;
  readonly user: string;
  /** Put before `_` and `%` in a catalog call; empty where the driver has none. */
  readonly searchEscape: string;
  readonly nameQuote: string;
  readonly foldsToUpperCase: boolean;
  readonly scrolls: boolean;
}

export type CatalogCall = "SQLTables" | "SQLColumns" | "SQLProcedures" | "SQLProcedureColumns";

/** All that the engine asks of a driver. Calls may overlap, and are made one at a time. */
export interface Connection {
  readonly info: DriverInfo;
  /** Never executes the statement. */
  prepare(sql: string, asks?: Asks): Promise<Prepared | Refusal>;
  /** Executes a catalog query or a statement of `setup`. Values are bound as text. */
  run(sql: string, ...values: string[]): Promise<Result | Refusal>;
  /** `schema` and `name` are patterns. */
  catalog(
    call: CatalogCall,
    catalog: string | null,
    schema: string | null,
    name: string,
  ): Promise<Result | Refusal>;
  /** Never throws. */
  close(): Promise<void>;
}

export function refused(reply: object): reply is Refusal {
  return "sqlState" in reply;
}

/** A catalog that this user may not read is as good as an empty one. */
export function rowsOf(reply: Result | Refusal): readonly Row[] {
  return refused(reply) ? [] : reply.rows;
}

/** Without the tags of the components that passed it on, as in `[IBM][CLI Driver][DB2/LINUXX8664]`. */
export function plainMessage(message: string): string {
  return message
    .replace(/^(?:\s*(?:\[[^\]]*\]|\(conn=\d+\)))+/, "")
    .replace(/\s+/g, " ")
    .trim();
}
