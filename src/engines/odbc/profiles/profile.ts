import type { ScalarKind } from "../../../analysis/sql-type.js";
import type { DialectName } from "../../../syntax/dialect-name.js";
import type { DriverType } from "../connection.js";

export interface TypeRule {
  readonly kind: ScalarKind | "json";
  /** The ODBC SQL type code to bind it as. */
  readonly code?: number;
  readonly large?: true;
  /** Numbers without digits after the point are whole: integers up to 9 digits, and big ones up to 18. */
  readonly wholeByScale?: true;
}

export interface NamedRule extends TypeRule {
  readonly name: string;
}

/**
 * Queries of the database's own catalog. Each is bound to the values that its comment names, in order, for
 * as many `?` as it has. One that fails, as for want of a privilege, counts as having no rows.
 */
export interface CatalogQueries {
  /** The schemas in which an unqualified table is looked for, one in each row. */
  readonly tablePath?: string;
  /** The same for a procedure. A row may hold a comma-separated list of quoted names. */
  readonly routinePath?: string;
  /** Schema, name: the view's text. */
  readonly viewText?: string;
  /**
   * Name: a row for each routine, with its schema, its package or NULL, a key that tells it from its overloads,
   * and the most result sets that it can return or NULL. Without this query, the ODBC catalog calls are used.
   */
  readonly routines?: string;
  /**
   * Schema, name, key: a row for each parameter in order, with its name, its mode (`IN`, `OUT`, `INOUT` or `RETURN`),
   * its type's name, length and scale, and `Y` where it has a default. Later queries serve older releases.
   */
  readonly parameters?: readonly string[];
  /** Schema, the name of the routine or of its package, key: the source, in any number of rows. */
  readonly source?: string;
  /** Returns a row where the source of some routine can be read. */
  readonly sourceProbe?: string;
  /** Changes whenever the schema does. */
  readonly version?: string;
}

/** What sets a database and its driver apart, as data. */
export interface Profile {
  readonly name: string;
  /** Matches the driver's `SQL_DBMS_NAME`. */
  readonly dbms: RegExp;
  readonly dialect: DialectName;
  /** It has been run against a real server. */
  readonly tested: boolean;

  /** Type codes beyond ODBC's own. */
  readonly codes: Readonly<Record<number, NamedRule>>;
  /** By lower-case name, without lengths. These win over the code that comes with the name. */
  readonly types: Readonly<Record<string, TypeRule>>;
  /** `SQL_DESC_TYPE_NAME` can be believed. */
  readonly typeNames: boolean;
  /** Corrects a description that the driver is known to get wrong. */
  readonly correct?: (described: DriverType) => DriverType;
  /** The driver's type for this column is only a guess, so the analyser's comes first. */
  readonly guessed?: (described: DriverType) => boolean;
  /** Which answers of `SQLDescribeParam` can be believed. A driver that does not know says "text". */
  readonly parameters: "all" | "not text" | "none";
  /** The protocol has no way to send a NULL in a column that it described as NOT NULL. */
  readonly provesNotNull?: true;
  /** An empty string is NULL. */
  readonly emptyIsNull?: true;

  /** The names that the server makes up for expressions. */
  readonly unnamed: RegExp;
  /** What the server adds to a column's own name. */
  readonly nameDecoration?: RegExp;
  /** What a SELECT of constants must end with. */
  readonly fromDual: string;
  /** A type for a marker that the server cannot type, wide enough to cut no value. */
  readonly casts: Readonly<Partial<Record<ScalarKind, string>>>;
  /** The SQLSTATEs of such a marker. */
  readonly untypedStates: readonly string[];
  /** A statement attribute that is set to 0 to make the driver prepare at once. */
  readonly deferAttribute?: number;
  /** Checks the INSERT, UPDATE or DELETE that is bound to it, without running that. `marker` is the prefix of a numbered one. */
  readonly check?: { readonly sql: string; readonly marker?: string };
  /** The runtime can ask for the last value of an identity column. */
  readonly insertId?: true;

  /** Preparing a call is known to check its syntax and to run nothing. */
  readonly checksCalls?: true;
  /** A plain `CALL` must be sent as ODBC's `{call …}`. */
  readonly escapesCalls?: true;
  /** OUT cursors are left out of the call, and the driver returns them as result sets. */
  readonly omitsCursors?: true;
  /** Every OUT parameter is also passed in, so only the query can say whether that is meant. */
  readonly outIsInout?: true;
  /** Every procedure returns an INTEGER status. */
  readonly returnsStatus?: true;
  /** Only the source says which parameters have defaults. */
  readonly defaultsInSource?: true;
  /** Result sets are announced by `result_names(…)`, not by statements. */
  readonly announcesSets?: true;
  /** The catalog knows a routine or a view as `database.schema.name`. */
  readonly dottedNames?: true;
  readonly queries: CatalogQueries;
}
