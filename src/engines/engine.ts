import type { SqlType } from "../analysis/sql-type.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { SourceFile } from "../diagnostics/source.js";
import type { Dialect } from "../syntax/dialect.js";
import type { DialectName } from "../syntax/dialect-name.js";
import type { Examination } from "./examination.js";
import type { StatementOutcome, StatementRequest } from "./statement.js";

export const engineNames = ["postgres", "mysql", "sqlite", "odbc"] as const;

export type EngineName = (typeof engineNames)[number];

/** An open database. No method runs a user's statement; a lost connection throws a `SetupError`. */
export interface Engine {
  /** How this server reads SQL text, its settings included. */
  readonly dialect: Dialect;
  /** One outcome for each request, in order. A run sends all its statements at once, so work in bulk. */
  describe(requests: readonly StatementRequest[]): Promise<StatementOutcome[]>;
  /** The types that directives name, such as `DECIMAL(9,2)`; undefined for one that does not exist. */
  resolveTypes(names: readonly string[]): Promise<(SqlType | undefined)[]>;
  /** A cheap digest of the schema. When it differs from the last one, the engine forgets its catalog. */
  schemaVersion(): Promise<string>;
  /** For `doctor`: versions, and what the driver can describe. Changes nothing. */
  examine?(): Promise<Examination>;
  /** Also drops a scratch database. Never throws. */
  close(): Promise<void>;
}

export interface EngineOptions {
  /** The live database. A SQLite path is absolute. */
  readonly url: string | undefined;
  /** DDL in load order, used where there is no `url`. */
  readonly schema: readonly SourceFile[];
  /** A server on which `schema` is loaded into a temporary database. */
  readonly scratchUrl: string | undefined;
  /** Statements run on connecting, such as setting the search path. */
  readonly setup: readonly string[];
  /** ODBC only. */
  readonly dialect: DialectName | undefined;
  /** ODBC only: a library to load in place of the driver manager. */
  readonly library: string | undefined;
  /** Where the user's own drivers are resolved from. */
  readonly root: string;
  /** A folder for loaded schemas, kept by content; it may be missing or unwritable. */
  readonly cacheFolder: string | undefined;
  /** How long the server may stay silent. */
  readonly timeoutMs: number;
}

/** A schema that fails to load is the user's SQL at fault, so it gives diagnostics rather than an exception. */
export type Opened =
  | { readonly engine: Engine; readonly diagnostics: readonly Diagnostic[] }
  | { readonly engine: undefined; readonly diagnostics: readonly Diagnostic[] };

/** Throws a `SetupError`, free of passwords, when the database cannot be reached. */
export type OpenEngine = (options: EngineOptions) => Promise<Opened>;
