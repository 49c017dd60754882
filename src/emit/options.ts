import type { EngineName } from "../engines/engine.js";
import type { DialectName } from "../syntax/dialect-name.js";

/** The settings that shape the output. None of them changes a description. */
export interface EmitOptions {
  readonly engine: EngineName;
  readonly dialect: DialectName;
  readonly case: "camel" | "lower" | "preserve";
  readonly parameterCase: EmitOptions["case"];
  /** Two columns with one key are an error, or the second gets `_2`. */
  readonly duplicateColumns: "error" | "suffix";
  /** DATE and TIMESTAMP as ISO strings, or as a `Date` in the process's time zone. */
  readonly dates: "string" | "date";
  readonly bigint: "bigint" | "number" | "string";
  /** TIMESTAMP WITH TIME ZONE as a `Date`, or as a string with all its digits. */
  readonly timestamptz: "date" | "string";
  readonly trimChar: boolean;
  /** False for poolers that forbid named prepared statements. */
  readonly prepare: boolean;
  readonly importExtension: "js" | "ts" | "none";
  /** Keyed by SQL type, `table.column` or `schema.table.column`. */
  readonly overrides: Readonly<Record<string, Override>>;
  /** Statements that the generated ODBC `connect` and `createPool` run on each new connection. */
  readonly setup: readonly string[];
  /** The library that generated ODBC code loads in place of the driver manager. */
  readonly library: string | undefined;
}

export interface Override {
  /** A TypeScript type. With `import`, its leading name is imported. */
  readonly type: string;
  /** A package, or a path relative to the output folder that starts with a dot. */
  readonly import?: string | undefined;
  /** A function exported by `import`, from the value that the column would otherwise have to `type`. */
  readonly decode?: string | undefined;
  /** The reverse of `decode`. */
  readonly encode?: string | undefined;
}
