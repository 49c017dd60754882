import type { EngineName } from "../engines/engine.js";
import type { DialectName } from "../syntax/dialect-name.js";
import { odbcDatabaseType, odbcSettings } from "./odbc.js";
import type { EmitOptions } from "./options.js";
import type { Scope } from "./scope.js";
import type { Signature } from "./signature.js";

/** What generated code must know of an engine's runtime, which lives in `runtime/<engine>/`. */
export interface Target {
  /** Its functions return their result rather than a promise. */
  readonly synchronous: boolean;
  /** Markers are `$1` rather than `?`. */
  readonly numbered: boolean;
  /** A list is bound as one array. */
  readonly arrays: boolean;
  /** What `index.ts` also exports, by runtime file. */
  readonly exports?: Readonly<Record<string, string>>;
  /** Runtime files whose source depends on the project. */
  readonly written?: Readonly<Record<string, (options: EmitOptions) => string>>;
  /** The type of `db`, for a query that not every kind of connection can run. */
  readonly databaseType?: (signature: Signature, scope: Scope) => string | undefined;
  /** The runtime's type for the result of `:stream`, where that is more than a generator. */
  readonly streamType?: string;
}

const targets: Readonly<Record<EngineName, Target>> = {
  postgres: { synchronous: false, numbered: true, arrays: true },
  mysql: { synchronous: false, numbered: false, arrays: false },
  sqlite: { synchronous: true, numbered: false, arrays: false },
  odbc: {
    synchronous: false,
    numbered: false,
    arrays: false,
    exports: {
      "odbc/connection": "connect, type Connection, type ConnectOptions",
      "odbc/pool": "createPool, type Pool, type PoolOptions",
    },
    written: { "runtime/odbc/settings": odbcSettings },
    databaseType: odbcDatabaseType,
    streamType: "RowStream",
  },
};

/** How the SQL that sqlwright adds is spelt in a dialect, and the limits that it must fit. */
export interface SqlForms {
  /** Ends a SELECT so that it has no rows. */
  readonly noRows: string;
  /** An untyped NULL cannot be compared, so the empty list needs a cast. */
  readonly typedNull: boolean;
  readonly maxValues: number;
  readonly maxListItems?: number;
  /** Rows in one VALUES clause. */
  readonly maxRows: number;
  /** `scan` where no paging clause is known to work: the runtime then reads past the other rows. */
  readonly paging: "limit" | "fetch" | "scan";
  /** Where a subquery's columns need distinct names: whether they are given after its alias, or in a WITH clause. */
  readonly renames?: "alias" | "with";
}

const forms: Readonly<Record<DialectName, SqlForms>> = {
  // Older releases of `pg` and psqlODBC count values in a signed 16-bit number.
  postgres: { noRows: "WHERE false", typedNull: true, maxValues: 32767, maxRows: 1024, paging: "limit" },
  mysql: {
    noRows: "FROM DUAL WHERE 1 = 0",
    typedNull: false,
    maxValues: 65535,
    maxRows: 1024,
    paging: "limit",
    renames: "with",
  },
  sqlite: { noRows: "WHERE 0", typedNull: false, maxValues: 32766, maxRows: 256, paging: "limit" },
  // Db2 for z/OS has no VALUES of several rows, and 16,000 markers where the others have 32,767.
  db2: {
    noRows: "FROM SYSIBM.SYSDUMMY1 WHERE 1 = 0",
    typedNull: true,
    maxValues: 16000,
    maxRows: 1,
    paging: "fetch",
  },
  oracle: {
    noRows: "FROM DUAL WHERE 1 = 0",
    typedNull: false,
    maxValues: 32767,
    maxListItems: 1000,
    maxRows: 1,
    paging: "fetch",
  },
  // The limit is 2,100, of which the driver's own procedure call takes a few.
  sqlserver: {
    noRows: "WHERE 1 = 0",
    typedNull: false,
    maxValues: 2090,
    maxRows: 512,
    paging: "fetch",
    renames: "alias",
  },
  cubrid: {
    noRows: "FROM db_root WHERE 1 = 0",
    typedNull: false,
    maxValues: 2000,
    maxRows: 256,
    paging: "limit",
  },
  // Virtuoso takes no WHERE without a FROM, has no OFFSET, binds nothing in TOP, and crashes at 1,024 markers.
  standard: {
    noRows: "FROM (SELECT 1 AS n) no_rows WHERE 1 = 0",
    typedNull: false,
    maxValues: 1000,
    maxRows: 1,
    paging: "scan",
  },
};

const joined = new WeakMap<EmitOptions, Target & SqlForms>();

export function targetOf(options: EmitOptions): Target & SqlForms {
  let target = joined.get(options);
  if (target === undefined)
    joined.set(options, (target = { ...targets[options.engine], ...forms[options.dialect] }));
  return target;
}
