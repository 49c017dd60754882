import type { IsolationLevel } from "../core/driver.js";
import type { ErrorKind } from "../core/errors.js";

/** An error of this kind has one of the native codes, if any are given, and a message that matches, if that is. */
export type ErrorRule = readonly [kind: ErrorKind, nativeCodes: readonly number[], message?: RegExp];

/** What differs between databases at run time. In a savepoint's SQL, `%` is its name. */
export interface Profile {
  readonly ping?: string;
  readonly lastInsertId?: string;
  /** Without savepoints, a nested unit that fails leaves the whole transaction to be rolled back. */
  readonly savepoint?: { readonly set: string; readonly undo: string; readonly release?: string };
  /** Makes the open transaction read-only. Otherwise the driver is given ODBC's access mode, which is a hint. */
  readonly readOnly?: { readonly on: string; readonly off?: string };
  /** The default level, where it is not "read committed". */
  readonly isolation?: IsolationLevel;
  /** Every transaction is serializable, and the driver refuses the other levels. */
  readonly oneIsolation?: true;
  /** Ends a transaction that SQL began behind the driver's back. */
  readonly reset?: string;
  /** Its driver reads a whole result at once, so a stream needs DECLARE and FETCH. */
  readonly declaresCursors?: true;
  /** Its driver drops the offset of a TIMESTAMP WITH TIME ZONE, which is only harmless in UTC. */
  readonly zone?: { readonly set: string; readonly show: string };
  /** Its driver tells queries from other statements by their first word. This SQL counts the last one's changes. */
  readonly changes?: string;
  /** Tried before the standard SQLSTATEs. */
  readonly errors: readonly ErrorRule[];
}

const savepoint = { set: "SAVEPOINT %", undo: "ROLLBACK TO SAVEPOINT %" };
const released = { ...savepoint, release: "RELEASE SAVEPOINT %" };

const db2: Profile = {
  ping: "SELECT 1 FROM SYSIBM.SYSDUMMY1",
  lastInsertId: "SELECT IDENTITY_VAL_LOCAL() FROM SYSIBM.SYSDUMMY1",
  savepoint: { ...released, set: "SAVEPOINT % ON ROLLBACK RETAIN CURSORS" },
  errors: [
    // One code serves deadlocks and lock timeouts. The reason is 68 on LUW and 00C9008E on z/OS; IBM i says "in use".
    ["timeout", [-911, -913], /"68"|00C9008E|in use/i],
    ["deadlock", [-911, -913]],
    ["timeout", [-952]],
    ["unique", [-803]],
    ["foreignKey", [-530, -531, -532]],
    ["notNull", [-407]],
    ["check", [-545]],
    ["connection", [-30080, -30081, -30108, -1224]],
  ],
};

const oracle: Profile = {
  ping: "SELECT 1 FROM DUAL",
  savepoint,
  readOnly: { on: "SET TRANSACTION READ ONLY" },
  errors: [
    ["unique", [1]],
    ["foreignKey", [2291, 2292]],
    ["notNull", [1400, 1407]],
    ["check", [2290]],
    ["deadlock", [60]],
    ["serialization", [8177]],
    ["timeout", [54, 1013, 30006]],
    ["connection", [28, 1012, 1089, 1092, 2396, 3113, 3114, 3135]],
  ],
};

const sqlserver: Profile = {
  ping: "SELECT 1",
  // SCOPE_IDENTITY() is NULL outside the prepared statement's own scope.
  lastInsertId: "SELECT @@IDENTITY",
  // An implicit transaction begins only with a statement that reads a table.
  savepoint: {
    set: "DECLARE @one int; SELECT TOP 1 @one = 1 FROM sys.objects; SAVE TRANSACTION %",
    undo: "ROLLBACK TRANSACTION %",
  },
  reset: "IF @@TRANCOUNT > 0 ROLLBACK",
  errors: [
    ["unique", [2601, 2627]],
    ["check", [547], /\bCHECK\b/],
    ["foreignKey", [547]],
    ["notNull", [515]],
    ["deadlock", [1205]],
    ["serialization", [3960]],
    ["timeout", [1222]],
  ],
};

const cubrid: Profile = {
  ping: "SELECT 1 FROM db_root",
  lastInsertId: "SELECT LAST_INSERT_ID()",
  savepoint,
  errors: [
    ["unique", [-670, -886]],
    ["foreignKey", [-922, -924]],
    ["notNull", [-205, -225, -631]],
    // The last three are timeouts that the server forces to resolve a deadlock.
    ["deadlock", [-72, -966, -967, -968]],
    ["serialization", [-1158]],
    ["timeout", [-73, -74, -75, -76]],
    ["connection", [-111, -199, -224, -20004]],
  ],
};

const mysql: Profile = {
  isolation: "repeatable read",
  ping: "SELECT 1",
  lastInsertId: "SELECT LAST_INSERT_ID()",
  savepoint: released,
  readOnly: { on: "START TRANSACTION READ ONLY" },
  reset: "ROLLBACK",
  errors: [
    ["unique", [1062, 1586]],
    ["foreignKey", [1216, 1217, 1451, 1452]],
    ["notNull", [1048, 1364]],
    ["check", [3819, 4025]],
    ["deadlock", [1213]],
    ["serialization", [1020]],
    ["timeout", [1205, 1317, 1969, 3024]],
    ["connection", [1053, 1927, 2002, 2003, 2006, 2013, 4031]],
  ],
};

const postgres: Profile = {
  ping: "SELECT 1",
  lastInsertId: "SELECT lastval()",
  // Where only a savepoint has come before a failure, psqlODBC may roll back the whole transaction.
  savepoint: { ...released, set: "SELECT 1; SAVEPOINT %" },
  readOnly: { on: "SET TRANSACTION READ ONLY" },
  // After a ROLLBACK in SQL, psqlODBC frees no plan, and trips over their names, until a transaction ends.
  reset: "ROLLBACK; BEGIN; COMMIT",
  declaresCursors: true,
  zone: { set: "SET TIME ZONE 'UTC'", show: "SHOW TIME ZONE" },
  errors: [],
};

const sqlite: Profile = {
  lastInsertId: "SELECT last_insert_rowid()",
  savepoint: released,
  readOnly: { on: "PRAGMA query_only = 1", off: "PRAGMA query_only = 0" },
  oneIsolation: true,
  changes: "SELECT changes()",
  reset: "ROLLBACK",
  errors: [
    ["unique", [], /UNIQUE constraint failed/],
    ["foreignKey", [], /FOREIGN KEY constraint failed/],
    ["notNull", [], /NOT NULL constraint failed/],
    ["check", [], /CHECK constraint failed/],
    ["timeout", [5, 6, 9]],
  ],
};

const virtuoso: Profile = {
  isolation: "repeatable read",
  ping: "SELECT 1",
  lastInsertId: "SELECT identity_value()",
  errors: [
    ["unique", [], /\bSR(?:175|197):/],
    ["foreignKey", [], /\bSR30[4-7]:/],
    ["notNull", [], /\bSR133:/],
    ["check", [], /\bSR36[34]:/],
    ["deadlock", [], /\bSR172:/],
    ["connection", [], /\bCL06[45]:/],
  ],
};

const profiles: readonly (readonly [RegExp, Profile])[] = [
  [/^(?:(?:IBM )?DB2|dashDB|DSN|AS$|AS\/?400|QSQ)/i, db2],
  [/oracle/i, oracle],
  [/sql ?server/i, sqlserver],
  [/cubrid/i, cubrid],
  [/mysql|mariadb/i, mysql],
  [/postgres/i, postgres],
  [/sqlite/i, sqlite],
  // Of the databases without a dialect of their own, only Virtuoso is ever asked for an insert id.
  [/virtuoso|^standard$/i, virtuoso],
];

/** `name` is a driver's DBMS name, or a dialect. */
export function profileOf(name: string): Profile {
  return profiles.find(([pattern]) => pattern.test(name))?.[1] ?? { errors: [] };
}
