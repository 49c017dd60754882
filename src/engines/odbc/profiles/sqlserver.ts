import type { Profile, TypeRule } from "./profile.js";
import { standard } from "./standard.js";

const timestamp: TypeRule = { kind: "timestamp", code: 93 };
const money: TypeRule = { kind: "decimal", code: 3 };
const rowVersion: TypeRule = { kind: "binary", code: -2 };
const serialized: TypeRule = { kind: "binary", code: -3, large: true };

export const sqlserver: Profile = {
  ...standard,
  name: "SQL Server",
  dbms: /SQL Server|Azure SQL/i,
  dialect: "sqlserver",
  tested: false,
  // From Microsoft's msodbcsql.h.
  codes: {
    [-150]: { name: "sql_variant", kind: "other" },
    [-151]: { name: "udt", kind: "binary", large: true },
    [-152]: { name: "xml", kind: "text", large: true },
    [-154]: { name: "time", kind: "time" },
    [-155]: { name: "datetimeoffset", kind: "instant" },
  },
  types: {
    time: { kind: "time", code: -154 },
    datetimeoffset: { kind: "instant", code: -155 },
    datetime2: timestamp,
    smalldatetime: timestamp,
    // TIMESTAMP is the old name of ROWVERSION, and no time at all.
    timestamp: rowVersion,
    rowversion: rowVersion,
    money,
    smallmoney: money,
    xml: { kind: "text", code: -152, large: true },
    uniqueidentifier: { kind: "text", code: -11 },
    // It is unsigned, and would not fit a signed byte.
    tinyint: { kind: "integer", code: 5 },
    sysname: { kind: "text", code: -9 },
    ntext: { kind: "text", code: -10, large: true },
    image: { kind: "binary", code: -4, large: true },
    sql_variant: { kind: "other" },
    hierarchyid: serialized,
    geometry: serialized,
    geography: serialized,
  },
  parameters: "all",
  unnamed: /^$/,
  casts: {
    ...standard.casts,
    boolean: "BIT",
    decimal: "DECIMAL(38,10)",
    timestamp: "DATETIME2",
    instant: "DATETIMEOFFSET",
    text: "NVARCHAR(MAX)",
    char: "NVARCHAR(MAX)",
    binary: "VARBINARY(MAX)",
  },
  untypedStates: [],
  // The driver sends nothing for a statement without markers or columns until it runs.
  check: { sql: "EXEC sys.sp_describe_undeclared_parameters ?", marker: "@p" },
  insertId: true,
  escapesCalls: true,
  outIsInout: true,
  returnsStatus: true,
  defaultsInSource: true,
  queries: {
    tablePath:
      "SELECT name FROM (VALUES (1, SCHEMA_NAME()), (2, 'dbo'), (3, 'sys')) path (place, name) ORDER BY place",
    viewText: "SELECT OBJECT_DEFINITION(OBJECT_ID(QUOTENAME(?) + '.' + QUOTENAME(?)))",
    routines: `SELECT SCHEMA_NAME(schema_id), NULL, object_id, NULL FROM sys.all_objects
      WHERE name = ? AND type IN ('P', 'PC', 'X', 'FN', 'FS')`,
    parameters: [
      `SELECT p.name, CASE WHEN p.parameter_id = 0 THEN 'RETURN' WHEN p.is_output = 1 THEN 'OUT' ELSE 'IN' END,
        COALESCE(TYPE_NAME(p.system_type_id), TYPE_NAME(p.user_type_id)),
        CASE WHEN p.precision > 0 THEN p.precision WHEN p.max_length > 0 AND TYPE_NAME(p.system_type_id) IN ('nchar', 'nvarchar') THEN p.max_length / 2 ELSE p.max_length END,
        p.scale, CASE WHEN p.has_default_value = 1 THEN 'Y' ELSE 'N' END
      FROM sys.all_parameters p JOIN sys.all_objects o ON o.object_id = p.object_id
      WHERE SCHEMA_NAME(o.schema_id) = ? AND o.name = ? AND o.object_id = ? ORDER BY p.parameter_id`,
    ],
    source: "SELECT OBJECT_DEFINITION(OBJECT_ID(QUOTENAME(?) + '.' + QUOTENAME(?)))",
    sourceProbe: "SELECT TOP 1 1 FROM sys.sql_modules WHERE definition IS NOT NULL",
    version: "SELECT COUNT(*), MAX(modify_date) FROM sys.objects",
  },
};
