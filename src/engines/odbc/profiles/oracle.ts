import type { Profile, TypeRule } from "./profile.js";
import { standard } from "./standard.js";

// NUMBER without a precision comes with the code of a float, though it has 38 decimal digits.
const number: TypeRule = { kind: "decimal", code: 3, wholeByScale: true };
const exact: TypeRule = { kind: "decimal", code: 3 };
const int32: TypeRule = { kind: "integer", code: 4 };
const text: TypeRule = { kind: "text", code: 12 };

const overload = "OBJECT_ID || '.' || SUBPROGRAM_ID";

export const oracle: Profile = {
  ...standard,
  name: "Oracle",
  dbms: /^Oracle/i,
  dialect: "oracle",
  tested: false,
  types: {
    number,
    // These are all NUMBER underneath.
    float: exact,
    real: exact,
    "double precision": exact,
    pls_integer: int32,
    binary_integer: int32,
    "pl/sql pls integer": int32,
    "pl/sql binary integer": int32,
    "pl/sql boolean": { kind: "boolean" },
    binary_float: { kind: "float", code: 7 },
    binary_double: { kind: "float", code: 8 },
    // A DATE has a time of day.
    date: { kind: "timestamp", code: 93 },
    "timestamp with time zone": { kind: "instant" },
    // It comes in the session's zone, without an offset.
    "timestamp with local time zone": { kind: "timestamp", code: 93 },
    varchar2: text,
    nvarchar2: { kind: "text", code: -9 },
    rowid: text,
    urowid: text,
    long: { kind: "text", code: -1, large: true },
    xmltype: { kind: "text", code: -1, large: true },
    raw: { kind: "binary", code: -3 },
    "long raw": { kind: "binary", code: -4, large: true },
    bfile: { kind: "binary", code: -4, large: true },
    sys_refcursor: { kind: "other" },
    "ref cursor": { kind: "other" },
  },
  // Oracle's driver calls every parameter a VARCHAR.
  parameters: "none",
  emptyIsNull: true,
  unnamed: /^[\d:]|[('+*/|]/,
  fromDual: " FROM DUAL",
  casts: {
    integer: "NUMBER(9)",
    bigint: "NUMBER(18)",
    decimal: "NUMBER",
    float: "BINARY_DOUBLE",
    timestamp: "TIMESTAMP(9)",
    text: "VARCHAR2(4000)",
    char: "VARCHAR2(4000)",
    binary: "RAW(2000)",
  },
  untypedStates: [],
  // The driver sends only a SELECT before it runs. PARSE would run DDL, which is never passed to it.
  check: {
    sql: `DECLARE c INTEGER := DBMS_SQL.OPEN_CURSOR;
      BEGIN DBMS_SQL.PARSE(c, ?, DBMS_SQL.NATIVE); DBMS_SQL.CLOSE_CURSOR(c);
      EXCEPTION WHEN OTHERS THEN DBMS_SQL.CLOSE_CURSOR(c); RAISE; END;`,
    marker: ":p",
  },
  escapesCalls: true,
  omitsCursors: true,
  queries: {
    tablePath: "SELECT SYS_CONTEXT('USERENV', 'CURRENT_SCHEMA') FROM DUAL",
    viewText: "SELECT TEXT FROM ALL_VIEWS WHERE OWNER = ? AND VIEW_NAME = ?",
    routines: `SELECT OWNER, CASE WHEN PROCEDURE_NAME IS NOT NULL THEN OBJECT_NAME END, ${overload}, NULL
      FROM ALL_PROCEDURES
      WHERE NVL(PROCEDURE_NAME, OBJECT_NAME) = ? AND (OBJECT_TYPE IN ('PROCEDURE', 'FUNCTION') OR OBJECT_TYPE = 'PACKAGE' AND PROCEDURE_NAME IS NOT NULL)`,
    parameters: [
      `SELECT ARGUMENT_NAME, CASE WHEN POSITION = 0 THEN 'RETURN' ELSE REPLACE(IN_OUT, '/') END,
        DATA_TYPE, NVL(DATA_PRECISION, NULLIF(CHAR_LENGTH, 0)), DATA_SCALE, DEFAULTED
      FROM ALL_ARGUMENTS
      WHERE OWNER = ? AND OBJECT_NAME = ? AND ${overload} = ? AND DATA_LEVEL = 0 AND DATA_TYPE IS NOT NULL ORDER BY POSITION`,
    ],
    source: `SELECT TEXT FROM ALL_SOURCE
      WHERE OWNER = ? AND NAME = ? AND TYPE IN ('PROCEDURE', 'FUNCTION', 'PACKAGE BODY') ORDER BY LINE`,
    sourceProbe:
      "SELECT 1 FROM ALL_SOURCE WHERE TYPE IN ('PROCEDURE', 'FUNCTION', 'PACKAGE BODY') AND ROWNUM = 1",
    version: `SELECT COUNT(*), TO_CHAR(MAX(LAST_DDL_TIME), 'YYYYMMDDHH24MISS') FROM ALL_OBJECTS
      WHERE OWNER = SYS_CONTEXT('USERENV', 'CURRENT_SCHEMA')`,
  },
};
