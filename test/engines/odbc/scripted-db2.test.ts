import { describe, expect, test } from "vitest";
import { profileOf } from "../../../src/runtime/odbc/profiles.js";
import { has } from "../../support/has.js";
import { column, prepared, refusal, text, typeWith, type Script } from "./scripted-driver.js";

const id = column("ID", 4, "INTEGER", 10, 0, false);
const name = column("NAME", 1, "CHAR", 20, 0, false);
const born = column("BORN", 91, "DATE", 10);
const wide = [
  column("PHOTO", -98, "BLOB", 1000),
  column("NOTES", -99, "CLOB", 1000),
  column("KANJI", -350, "DBCLOB", 1000),
  column("CODE", -95, "GRAPHIC", 4),
  column("DOC", -370, "XML"),
  column("RATE", -360, "DECFLOAT", 34),
  column("HASH", -2, "CHAR () FOR BIT DATA", 16),
];

const common = {
  tables: { PET: [{ ...id, autoIncrement: true }, name, born], WIDE: wide },
  answers: [
    [/^SELECT born ?, CAST\(\? AS DATE\) AS "V_DAY"/i, prepared([born, { ...born, name: "V_DAY" }], born)],
    [/P_OWNER|V_DAY/i, refusal("42703", 'SQL0206N "P_OWNER" is not valid in the context where it is used.')],
    [
      /WHERE \? IS NULL/,
      refusal("42610", "SQL0418N The statement contains an invalid use of an untyped parameter marker."),
    ],
    [/CAST\(\? AS INTEGER\) IS NULL/, prepared([id], id, id)],
    [/CAST\(NULL AS "SHOP"\."MONEY"\)/, prepared([column("1", 3, "DECIMAL", 9, 2)])],
    [
      /^SELECT COUNT\(\*\), id \+ 1/,
      prepared([
        { ...id, name: "1" },
        { ...id, name: "00002" },
      ]),
    ],
    [/FINAL TABLE/, prepared([id], name)],
    [/XMLTABLE/, prepared([id, column("TAG", 12, "VARCHAR", 9)])],
    [/^SELECT id ?, name FROM/i, prepared([id, name], id)],
    [/^INSERT INTO pet/, prepared([], name)],
    [/^CALL legacy/, prepared([])],
  ] as Script["answers"],
  spellings: [
    [/ CONCAT /g, " || "],
    [/CURRENT SCHEMA/g, "'SHOP'"],
    [/CURRENT PATH/g, `'"SYSIBM","SHOP"'`],
    [/FETCH FIRST 1 ROW ONLY/, "LIMIT 1"],
  ] as const,
};

const dummy = "ATTACH ':memory:' AS SYSIBM; CREATE TABLE SYSIBM.SYSDUMMY1 AS SELECT 'Y' AS IBMREQD;";
const body = `P1: BEGIN
  DECLARE v_day DATE;
  DECLARE days CURSOR WITH RETURN FOR SELECT born, v_day FROM pet;
  DECLARE pets CURSOR WITH HOLD WITH RETURN TO CALLER FOR SELECT id, name FROM pet WHERE id = p_owner WITH UR;
  OPEN pets; OPEN days;
END P1`;
const source =
  text(`CREATE PROCEDURE report (IN p_owner INT, OUT p_total MONEY, INOUT p_tag VARCHAR(8) FOR BIT DATA)
  DYNAMIC RESULT SETS 2 LANGUAGE SQL ${body}`);

const luw: Script = {
  ...common,
  dbmsName: "DB2/LINUXX8664",
  catalog: `${dummy} ATTACH ':memory:' AS SYSCAT;
    CREATE TABLE SYSCAT.ROUTINES (ROUTINESCHEMA, ROUTINEMODULENAME, ROUTINENAME, SPECIFICNAME, ROUTINETYPE, RESULT_SETS, TEXT);
    INSERT INTO SYSCAT.ROUTINES VALUES ('SHOP    ', NULL, 'PADDED', 'S0', 'P', 0, NULL), ('SHOP', NULL, 'REPORT', 'S1', 'P', 2, ${source}),
      ('SHOP', NULL, 'REPORT', 'S2', 'P', 0, NULL), ('OTHER', NULL, 'REPORT', 'S3', 'P', 1, NULL);
    CREATE TABLE SYSCAT.ROUTINEPARMS (ROUTINESCHEMA, ROUTINENAME, SPECIFICNAME, PARMNAME, ROWTYPE, ORDINAL, TYPESCHEMA, TYPENAME, LENGTH, SCALE, CODEPAGE, "DEFAULT");
    INSERT INTO SYSCAT.ROUTINEPARMS VALUES
      ('SHOP', 'REPORT', 'S1', 'P_TAG', 'B', 3, 'SYSIBM', 'VARCHAR', 8, 0, 0, NULL),
      ('SHOP', 'REPORT', 'S1', 'P_OWNER', 'P', 1, 'SYSIBM', 'INTEGER', 4, 0, 0, NULL),
      ('SHOP', 'REPORT', 'S1', 'P_TOTAL', 'O', 2, 'SHOP    ', 'MONEY', 0, 0, 0, NULL),
      ('SHOP', 'REPORT', 'S2', 'P_DAY', 'P', 1, 'SYSIBM', 'DATE', 4, 0, 0, 'CURRENT DATE'),
      ('OTHER', 'REPORT', 'S3', 'P_CODE', 'P', 1, 'SYSIBM', 'CHARACTER', 4, 0, 1208, NULL);`,
};

const ibmI: Script = {
  ...common,
  dbmsName: "DB2/400 SQL",
  spellings: [[/CURRENT (?:SCHEMA|PATH)/g, "'*LIBL'"], ...common.spellings],
  // IBM i keeps the body alone, with each variable qualified.
  catalog: `${dummy} ATTACH ':memory:' AS QSYS2;
    CREATE TABLE QSYS2.LIBRARY_LIST_INFO AS SELECT 'QSYS' AS SCHEMA_NAME, 1 AS ORDINAL_POSITION UNION ALL SELECT 'SHOP', 2;
    CREATE TABLE QSYS2.SYSROUTINES (ROUTINE_SCHEMA, ROUTINE_NAME, SPECIFIC_SCHEMA, SPECIFIC_NAME, RESULT_SETS, ROUTINE_DEFINITION);
    INSERT INTO QSYS2.SYSROUTINES VALUES ('OTHER', 'REPORT', 'OTHER', 'S3', 1, NULL),
      ('SHOP', 'REPORT', 'SHOP', 'S1', 2, ${text(body.replace("= p_owner", "= REPORT . P_OWNER").replace(", v_day", " , P1 . V_DAY"))});
    CREATE TABLE QSYS2.SYSPROCS AS SELECT * FROM QSYS2.SYSROUTINES;
    CREATE TABLE QSYS2.SYSPARMS (SPECIFIC_SCHEMA, SPECIFIC_NAME, ORDINAL_POSITION, PARAMETER_MODE, PARAMETER_NAME, DATA_TYPE, CCSID,
      CHARACTER_MAXIMUM_LENGTH, NUMERIC_PRECISION, NUMERIC_SCALE, DATETIME_PRECISION, DATA_TYPE_SCHEMA, DATA_TYPE_NAME, "DEFAULT");
    INSERT INTO QSYS2.SYSPARMS VALUES ('SHOP', 'S1', 1, 'IN', 'P_OWNER', 'INTEGER', NULL, NULL, 10, 0, NULL, NULL, NULL, NULL),
      ('SHOP', 'S1', 2, 'OUT', 'P_TOTAL', 'DISTINCT', NULL, NULL, NULL, NULL, NULL, 'SHOP', 'MONEY', NULL),
      ('SHOP', 'S1', 3, 'INOUT', 'P_TAG', 'CHARACTER VARYING', 65535, 8, NULL, NULL, NULL, NULL, NULL, NULL);`,
};

const zos: Script = {
  ...common,
  dbmsName: "DB2",
  catalog: `${dummy}
    CREATE TABLE SYSIBM.SYSROUTINES (SCHEMA, NAME, SPECIFICNAME, ROUTINETYPE, RESULT_SETS, ACTIVE, TEXT);
    INSERT INTO SYSIBM.SYSROUTINES VALUES ('SHOP', 'REPORT', 'REPORT', 'P', 0, 'N', 'an older version'), ('SHOP', 'REPORT', 'REPORT', 'P', 2, 'Y', ${source});
    CREATE TABLE SYSIBM.SYSPARMS (SCHEMA, NAME, SPECIFICNAME, ROUTINETYPE, PARMNAME, ROWTYPE, ORDINAL, TYPESCHEMA, TYPENAME, LENGTH, SCALE, SUBTYPE);
    INSERT INTO SYSIBM.SYSPARMS VALUES ('SHOP', 'REPORT', 'REPORT', 'P', 'P_OWNER', 'P', 1, 'SYSIBM', 'INTEGER', 4, 0, ' '),
      ('SHOP', 'REPORT', 'REPORT', 'P', 'P_TOTAL', 'O', 2, 'SHOP', 'MONEY', 0, 0, ' '),
      ('SHOP', 'REPORT', 'REPORT', 'P', 'P_TAG', 'B', 3, 'SYSIBM', 'VARCHAR', 8, 0, 'B');
    INSERT INTO SYSIBM.SYSPARMS SELECT * FROM SYSIBM.SYSPARMS;`,
};

describe.skipIf(!has("better-sqlite3"))("Db2, with a scripted driver and no server", () => {
  test.each([
    ["DB2/NT64", "Db2 for Linux, Unix and Windows"],
    ["DB2/400 SQL", "Db2 for IBM i"],
    ["AS", "Db2 for IBM i"],
    ["DB2", "Db2 for z/OS"],
  ])("the name %s chooses a profile, for generating and for running", async (dbmsName, profile) => {
    expect((await typeWith({ ...luw, dbmsName }, "SELECT * FROM pet")).profile).toBe(profile);
    expect(profileOf(dbmsName)).toBe(profileOf("db2"));
  });

  test.each([
    [
      "Db2's own type codes are known",
      "SELECT * FROM wide",
      "() [photo binary?, notes text?, kanji text?, code char?, doc text?, rate decimal?, hash binary?]",
    ],
    [
      "a numbered column is named by its function or place",
      "SELECT COUNT(*), id + 1 FROM pet GROUP BY id",
      "() [count integer, column2 integer]",
    ],
    [
      "FINAL TABLE returns rows",
      "SELECT id FROM FINAL TABLE (INSERT INTO pet (name) VALUES (:name))",
      "(name char) [id integer]",
    ],
    [
      "WITH UR is read, and names a positional marker",
      "SELECT id, name FROM pet WHERE id = ? WITH UR",
      "(id integer) [id integer, name char]",
    ],
    [
      "XMLTABLE's columns are the driver's",
      "SELECT p.id, x.tag FROM pet p, wide w, XMLTABLE('$d/a' PASSING w.doc AS \"d\" COLUMNS tag VARCHAR(9) PATH 'b') x",
      "() [id integer, tag text?]",
    ],
    ["a shorter overload has a default, and no sets", "CALL report()", "()"],
    ["a named argument chooses an overload", "CALL report(p_day => :day)", "(day date)"],
    ["a schema's name may be padded", "CALL padded", "()"],
  ])("%s", async (_, sql, summary) => {
    expect((await typeWith(luw, sql)).summary).toBe(summary);
  });

  test.each([
    ["LUW", luw],
    ["IBM i", ibmI],
    ["z/OS", zos],
  ])(
    "on %s a call has its directions, its status and its cursors in the order of their OPENs",
    async (_, script) => {
      const { summary, ran } = await typeWith(script, "{:status = call report(:owner, :total, :tag)}");
      expect(summary).toBe(
        "(owner integer, tag binary) out(total decimal?, tag binary?) returns integer [id integer, name char] [born date?, vDay date?]",
      );
      expect(ran.filter((sql) => !sql.startsWith("SELECT") || /\bpet\b/i.test(sql))).toEqual([]);
    },
  );

  test("an external procedure with sets asks for @result", async () => {
    expect((await typeWith(luw, "CALL other.report(:code)")).diagnostics).toMatchObject([
      { code: "undeclared-result" },
    ]);
    expect(
      (await typeWith(luw, "-- @result pets (id INTEGER NOT NULL)\nCALL other.report(:code)")).summary,
    ).toBe("(code char) [id integer]");
  });

  test("a program without a catalog entry is typed by directives, with a warning", async () => {
    expect(await typeWith(ibmI, "-- @inout code CHAR(4)\nCALL legacy(:code)")).toMatchObject({
      summary: "(code char) out(code char?)",
      diagnostics: [{ code: "unchecked-statement" }],
    });
  });

  test("a marker that Db2 cannot type is cast", async () => {
    const { summary, code } = await typeWith(luw, "SELECT id FROM pet WHERE :id IS NULL OR id = :id");
    expect(summary).toBe("(id integer?) [id integer]");
    expect(code).toContain("CAST(? AS INTEGER) IS NULL");
  });

  test("paging goes before WITH UR, which the count keeps", async () => {
    const { code } = await typeWith(luw, "SELECT id, name FROM pet ORDER BY id WITH UR", ":page");
    expect(code).toMatch(/OFFSET \? ROWS FETCH NEXT \? ROWS ONLY\s+WITH UR/);
    expect(code).toMatch(/\) all_rows\s+WITH UR/);
  });

  test("an insert into a table with an identity gives its id", async () => {
    expect((await typeWith(luw, "INSERT INTO pet (name) VALUES (:name)")).code).toContain("lastInsertId");
  });
});
