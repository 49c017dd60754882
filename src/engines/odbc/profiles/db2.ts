import type { NamedRule, Profile, TypeRule } from "./profile.js";
import { standard } from "./standard.js";

/** From IBM's sqlcli.h. */
const codes: Readonly<Record<number, NamedRule>> = {
  [-95]: { name: "graphic", kind: "char" },
  [-96]: { name: "vargraphic", kind: "text" },
  [-97]: { name: "long vargraphic", kind: "text", large: true },
  [-98]: { name: "blob", kind: "binary", large: true },
  [-99]: { name: "clob", kind: "text", large: true },
  [-100]: { name: "rowid", kind: "binary" },
  [-350]: { name: "dbclob", kind: "text", large: true },
  [-360]: { name: "decfloat", kind: "decimal" },
  [-370]: { name: "xml", kind: "text", large: true },
};

// These have no code here, since the IBM i Access driver knows them by ODBC's codes and the CLI driver takes those too.
const types: Readonly<Record<string, TypeRule>> = {
  graphic: { kind: "char" },
  vargraphic: { kind: "text" },
  "graphic varying": { kind: "text" },
  "long vargraphic": { kind: "text", large: true },
  dbclob: { kind: "text", large: true },
  "double-byte character large object": { kind: "text", large: true },
  xml: { kind: "text", large: true },
  decfloat: { kind: "decimal" },
  boolean: { kind: "boolean" },
  rowid: { kind: "binary" },
  "char for bit data": { kind: "binary", code: -2 },
  "character for bit data": { kind: "binary", code: -2 },
  "varchar for bit data": { kind: "binary", code: -3 },
  "character varying for bit data": { kind: "binary", code: -3 },
  "long varchar for bit data": { kind: "binary", code: -4, large: true },
  "timestamp with time zone": { kind: "instant" },
};

const fromDual = " FROM SYSIBM.SYSDUMMY1";
const mode = "CASE ROWTYPE WHEN 'P' THEN 'IN' WHEN 'O' THEN 'OUT' ELSE 'INOUT' END";

/** A distinct type needs its schema, which may be on no path. */
function ownType(schema: string, name: string): string {
  return `'"' CONCAT RTRIM(${schema}) CONCAT '"."' CONCAT RTRIM(${name}) CONCAT '"'`;
}

const common: Omit<Profile, "name" | "dbms"> = {
  ...standard,
  dialect: "db2",
  tested: false,
  codes,
  types,
  parameters: "all",
  // DRDA has no null indicator for such a column.
  provesNotNull: true,
  // `1` on Linux, Unix and Windows, `00001` on IBM i, and nothing on z/OS.
  unnamed: /^\d*$/,
  fromDual,
  casts: {
    ...standard.casts,
    decimal: "DECFLOAT(34)",
    timestamp: "TIMESTAMP(12)",
    text: "VARCHAR(32672)",
    char: "VARCHAR(32672)",
    binary: "VARCHAR(32672) FOR BIT DATA",
  },
  untypedStates: ["42610"],
  // SQL_ATTR_DEFERRED_PREPARE
  deferAttribute: 1277,
  insertId: true,
  returnsStatus: true,
  queries: {
    tablePath: `SELECT CURRENT SCHEMA${fromDual}`,
    routinePath: `SELECT CURRENT PATH${fromDual}`,
  },
};

export const db2Luw: Profile = {
  ...common,
  name: "Db2 for Linux, Unix and Windows",
  dbms: /^(?:DB2|dashDB)/i,
  queries: {
    ...common.queries,
    viewText: "SELECT TEXT FROM SYSCAT.VIEWS WHERE VIEWSCHEMA = ? AND VIEWNAME = ?",
    routines: `SELECT ROUTINESCHEMA, ROUTINEMODULENAME, SPECIFICNAME, RESULT_SETS FROM SYSCAT.ROUTINES
      WHERE ROUTINENAME = ? AND ROUTINETYPE = 'P'`,
    parameters: [
      `SELECT PARMNAME, ${mode},
        CASE WHEN TYPESCHEMA <> 'SYSIBM' THEN ${ownType("TYPESCHEMA", "TYPENAME")}
          WHEN CODEPAGE = 0 AND TYPENAME IN ('CHARACTER', 'VARCHAR') THEN TYPENAME || ' FOR BIT DATA' ELSE TYPENAME END,
        LENGTH, SCALE, CASE WHEN "DEFAULT" IS NULL THEN 'N' ELSE 'Y' END
      FROM SYSCAT.ROUTINEPARMS
      WHERE ROUTINESCHEMA = ? AND ROUTINENAME = ? AND SPECIFICNAME = ? AND ROWTYPE IN ('P', 'O', 'B') ORDER BY ORDINAL`,
    ],
    source: `SELECT TEXT FROM SYSCAT.ROUTINES
      WHERE ROUTINESCHEMA = ? AND COALESCE(ROUTINEMODULENAME, ROUTINENAME) = ? AND SPECIFICNAME = ?`,
    sourceProbe: "SELECT 1 FROM SYSCAT.ROUTINES WHERE TEXT IS NOT NULL FETCH FIRST 1 ROW ONLY",
    version: `SELECT COUNT(*), MAX(ALTER_TIME) FROM SYSCAT.TABLES
      UNION ALL SELECT COUNT(*), MAX(ALTER_TIME) FROM SYSCAT.ROUTINES`,
  },
};

/** Under system naming the schema and the path are `*LIBL`, which stands for the job's library list. */
function libraryList(register: string): string {
  return `SELECT NAME FROM (
      SELECT CAST(${register} AS VARCHAR(3483)) AS NAME, 0 AS PLACE${fromDual}
      UNION ALL SELECT SCHEMA_NAME, ORDINAL_POSITION FROM QSYS2.LIBRARY_LIST_INFO WHERE ${register} LIKE '%*LIBL%'
    ) LIBRARIES ORDER BY PLACE`;
}

export const db2i: Profile = {
  ...common,
  name: "Db2 for IBM i",
  // The first is the IBM i Access driver's name for it, and `AS` the CLI driver's.
  dbms: /^(?:DB2\/400|AS$|(?:IBM )?DB2 (?:UDB )?for (?:IBM )?(?:i|AS\/400))/i,
  queries: {
    tablePath: libraryList("CURRENT SCHEMA"),
    routinePath: libraryList("CURRENT PATH"),
    viewText: "SELECT VIEW_DEFINITION FROM QSYS2.SYSVIEWS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?",
    routines: `SELECT ROUTINE_SCHEMA, CAST(NULL AS CHAR(1)), SPECIFIC_NAME, RESULT_SETS FROM QSYS2.SYSPROCS
      WHERE ROUTINE_NAME = ?`,
    parameters: [
      `SELECT P.PARAMETER_NAME, P.PARAMETER_MODE,
        CASE WHEN P.DATA_TYPE = 'DISTINCT' THEN ${ownType("P.DATA_TYPE_SCHEMA", "P.DATA_TYPE_NAME")}
          WHEN P.CCSID = 65535 AND P.DATA_TYPE LIKE 'CHAR%' THEN P.DATA_TYPE CONCAT ' FOR BIT DATA' ELSE P.DATA_TYPE END,
        COALESCE(P.CHARACTER_MAXIMUM_LENGTH, P.NUMERIC_PRECISION), COALESCE(P.NUMERIC_SCALE, P.DATETIME_PRECISION),
        CASE WHEN P."DEFAULT" IS NULL THEN 'N' ELSE 'Y' END
      FROM QSYS2.SYSPARMS P
      JOIN QSYS2.SYSPROCS R ON R.SPECIFIC_SCHEMA = P.SPECIFIC_SCHEMA AND R.SPECIFIC_NAME = P.SPECIFIC_NAME
      WHERE R.ROUTINE_SCHEMA = ? AND R.ROUTINE_NAME = ? AND R.SPECIFIC_NAME = ? ORDER BY P.ORDINAL_POSITION`,
    ],
    source: `SELECT ROUTINE_DEFINITION FROM QSYS2.SYSROUTINES
      WHERE ROUTINE_SCHEMA = ? AND ROUTINE_NAME = ? AND SPECIFIC_NAME = ?`,
    sourceProbe:
      "SELECT 1 FROM QSYS2.SYSROUTINES WHERE ROUTINE_DEFINITION IS NOT NULL FETCH FIRST 1 ROW ONLY",
    version: `SELECT COUNT(*), MAX(LAST_ALTERED_TIMESTAMP) FROM QSYS2.SYSTABLES
      WHERE TABLE_SCHEMA = CURRENT SCHEMA OR TABLE_SCHEMA IN (SELECT SCHEMA_NAME FROM QSYS2.LIBRARY_LIST_INFO)
      UNION ALL SELECT COUNT(*), MAX(ROUTINE_CREATED) FROM QSYS2.SYSPROCS`,
  },
};

export const db2Zos: Profile = {
  ...common,
  name: "Db2 for z/OS",
  dbms: /^(?:DB2$|DSN\d|DB2 for z)/i,
  queries: {
    ...common.queries,
    viewText: "SELECT STATEMENT FROM SYSIBM.SYSVIEWS WHERE CREATOR = ? AND NAME = ?",
    routines: `SELECT SCHEMA, CAST(NULL AS CHAR(1)), SPECIFICNAME, RESULT_SETS FROM SYSIBM.SYSROUTINES
      WHERE NAME = ? AND ROUTINETYPE = 'P' AND ACTIVE <> 'N'`,
    // Each version of a native procedure repeats the parameters.
    parameters: [
      `SELECT DISTINCT PARMNAME, ${mode},
        CASE WHEN TYPESCHEMA <> 'SYSIBM' THEN ${ownType("TYPESCHEMA", "TYPENAME")}
          WHEN SUBTYPE = 'B' THEN RTRIM(TYPENAME) CONCAT ' FOR BIT DATA' ELSE TYPENAME END, LENGTH, SCALE, 'N', ORDINAL
      FROM SYSIBM.SYSPARMS
      WHERE SCHEMA = ? AND NAME = ? AND SPECIFICNAME = ? AND ROUTINETYPE = 'P' AND ROWTYPE IN ('P', 'O', 'B') ORDER BY ORDINAL`,
    ],
    source: `SELECT TEXT FROM SYSIBM.SYSROUTINES
      WHERE SCHEMA = ? AND NAME = ? AND SPECIFICNAME = ? AND ROUTINETYPE = 'P' AND ACTIVE <> 'N'`,
    sourceProbe: "SELECT 1 FROM SYSIBM.SYSROUTINES WHERE LENGTH(TEXT) > 0 FETCH FIRST 1 ROW ONLY",
    version: `SELECT COUNT(*), MAX(ALTEREDTS) FROM SYSIBM.SYSTABLES
      UNION ALL SELECT COUNT(*), MAX(ALTEREDTS) FROM SYSIBM.SYSROUTINES`,
  },
};
