import { describe, expect, test } from "vitest";
import { has } from "../../support/has.js";
import { column, prepared, refusal, text, typeWith, type Script } from "./scripted-driver.js";

const scripted = describe.skipIf(!has("better-sqlite3"));

scripted("Oracle, with a scripted driver and no server", () => {
  const id = column("ID", 3, "NUMBER", 9, 0, false);
  const name = column("NAME", 12, "VARCHAR2", 40, 0, false);
  const lines = [
    "PACKAGE BODY pets AS\n",
    "PROCEDURE report(p_id NUMBER, p_rows OUT SYS_REFCURSOR, p_seen IN OUT DATE) IS\n",
    "BEGIN OPEN p_rows FOR SELECT id, name FROM pet WHERE id = p_id; END report;\n",
    "END pets;",
  ];
  const oracle: Script = {
    dbmsName: "Oracle",
    tables: {
      PET: [id, name],
      KINDS: [
        column("BIG", 3, "NUMBER", 18),
        column("PLAIN", 6, "NUMBER", 38),
        column("PRICE", 3, "NUMBER", 9, 2),
        column("SEEN", 93, "DATE", 19),
      ],
    },
    answers: [
      [/p_id/, refusal("42S22", 'ORA-00904: "P_ID": invalid identifier')],
      [/^SELECT (?:id, name|a\.id, b\.name) /, prepared([id, name])],
      [/^SELECT TRIM/, prepared([{ ...name, name: "BARE" }, column("COUNT(*)", 6, "NUMBER", 38)])],
      [/^(?:INSERT|DELETE|BEGIN)/, prepared([])],
    ],
    spellings: [
      [/NVL/g, "ifnull"],
      [/REPLACE\(IN_OUT, '\/'/, "$&, ''"],
      [/SYS_CONTEXT\([^)]*\)/, "'SHOP'"],
    ],
    catalog: `CREATE TABLE DUAL AS SELECT 'X' AS DUMMY;
      CREATE TABLE ALL_PROCEDURES (OWNER, OBJECT_NAME, PROCEDURE_NAME, OBJECT_ID, SUBPROGRAM_ID, OBJECT_TYPE);
      INSERT INTO ALL_PROCEDURES VALUES ('SHOP', 'PETS', NULL, 7, 0, 'PACKAGE'), ('SHOP', 'PETS', 'REPORT', 7, 1, 'PACKAGE');
      CREATE TABLE ALL_ARGUMENTS (OWNER, OBJECT_NAME, OBJECT_ID, SUBPROGRAM_ID, ARGUMENT_NAME, POSITION, IN_OUT, DATA_LEVEL, DATA_TYPE,
        DATA_PRECISION, DATA_SCALE, CHAR_LENGTH, DEFAULTED);
      INSERT INTO ALL_ARGUMENTS VALUES ('SHOP', 'REPORT', 7, 1, 'P_ID', 1, 'IN', 0, 'NUMBER', NULL, NULL, 0, 'N'),
        ('SHOP', 'REPORT', 7, 1, 'P_ROWS', 2, 'OUT', 0, 'REF CURSOR', NULL, NULL, 0, 'N'),
        ('SHOP', 'REPORT', 7, 1, 'P_SEEN', 3, 'IN/OUT', 0, 'DATE', NULL, NULL, 0, 'N');
      CREATE TABLE ALL_SOURCE (OWNER, NAME, TYPE, LINE, TEXT);
      INSERT INTO ALL_SOURCE VALUES ${lines.map((line, at) => `('SHOP', 'PETS', 'PACKAGE BODY', ${at}, ${text(line)})`).join()};`,
  };

  test.each([
    [
      "NUMBER goes by its digits, and DATE has a time",
      "SELECT * FROM kinds",
      "() [big bigint?, plain decimal?, price decimal?, seen timestamp?]",
    ],
    [
      "a parameter is typed by its column",
      "SELECT id, name FROM pet WHERE id = :id",
      "(id integer) [id integer, name text]",
    ],
    [
      "(+) makes a side nullable",
      "SELECT a.id, b.name FROM pet a, pet b WHERE a.id = b.id(+)",
      "() [id integer, name text?]",
    ],
    [
      "computed text may be empty, and so NULL",
      "SELECT TRIM(name) AS bare, COUNT(*) FROM pet GROUP BY name",
      "() [bare text?, count integer]",
    ],
    [
      "RETURNING INTO gives OUT values",
      "INSERT INTO pet (name) VALUES (:name) RETURNING id INTO :id",
      "(name text) out(id integer?)",
    ],
    [
      "directives type a block",
      "-- @inout n NUMBER(5)\nBEGIN :n := :n + 1; END",
      "(n integer) out(n integer?)",
    ],
    [
      "a marker that is read after it is assigned is refused",
      "-- @inout n NUMBER(5)\nBEGIN :n := 1; audit(:n); END",
      "ODBC binds each use of a marker on its own, so these uses would not share one value",
    ],
  ])("%s", async (_, sql, summary) => {
    expect((await typeWith(oracle, sql)).summary).toBe(summary);
  });

  test.each(["CALL pets.report(:id, :rows, :seen)", "{call shop.pets.report(:id, :seen)}"])(
    "a package's OUT cursor is a set, and is left out of %s",
    async (sql) => {
      const { summary, code } = await typeWith(oracle, sql);
      expect(summary).toBe("(id decimal, seen timestamp) out(seen timestamp?) [id integer, name text]");
      expect(code).toMatch(/\{call (?:shop\.)?pets\.report\(\?, \?\)\}/);
    },
  );

  test("a missing table is found though the driver accepts it", async () => {
    expect((await typeWith(oracle, "DELETE FROM pets WHERE id = 1")).summary).toBe(
      "there is no table `PETS`",
    );
  });
});

scripted("SQL Server, with a scripted driver and no server", () => {
  const id = column("id", 4, "int identity", 10, 0, false);
  const name = column("name", -9, "nvarchar", 40, 0, false);
  const source = `CREATE PROCEDURE report @id int, @total money OUTPUT, @top int = 10 AS
    SET NOCOUNT ON SELECT @total = 1 SELECT id, name FROM pet WHERE id = @id SELECT name FROM pet RETURN 0`;
  const sqlserver: Script = {
    dbmsName: "Microsoft SQL Server",
    foldsToUpperCase: false,
    tables: {
      pet: [id, name],
      kinds: [
        column("at", -155, "datetimeoffset", 34, 7),
        column("clock", -154, "time", 16, 7),
        column("version", -2, "timestamp", 8),
        column("price", 3, "money", 19, 4),
        column("flag", -7, "bit", 1),
      ],
    },
    answers: [
      [/^SELECT id, name /, prepared([id, name], id)],
      [/^SELECT name /, prepared([name])],
    ],
    spellings: [
      [/^SELECT name FROM \(VALUES.*/, "SELECT 'SHOP'"],
      [/SCHEMA_NAME\(((?:o\.)?schema_id)\)/g, "(SELECT s.name FROM sys.schemas s WHERE s.id = $1)"],
      [/TYPE_NAME\(([\w.]+)\)/g, "(SELECT t.name FROM sys.types t WHERE t.id = $1)"],
      [
        /^SELECT OBJECT_DEFINITION.*/,
        "SELECT definition FROM sys.sql_modules WHERE ? || '.' || ? = 'SHOP.report'",
      ],
    ],
    catalog: `ATTACH ':memory:' AS sys;
      CREATE TABLE sys.schemas AS SELECT 5 AS id, 'SHOP' AS name;
      CREATE TABLE sys.types AS SELECT 56 AS id, 'int' AS name UNION SELECT 60, 'money';
      CREATE TABLE sys.sql_modules AS SELECT ${text(source)} AS definition;
      CREATE TABLE sys.all_objects (object_id INT, schema_id, name, type);
      INSERT INTO sys.all_objects VALUES (9, 5, 'report', 'P');
      CREATE TABLE sys.all_parameters (object_id, parameter_id, name, is_output, system_type_id, user_type_id, max_length, precision, scale, has_default_value);
      INSERT INTO sys.all_parameters VALUES (9, 1, '@id', 0, 56, 56, 4, 10, 0, 0), (9, 2, '@total', 1, 60, 60, 8, 19, 4, 0), (9, 3, '@top', 0, 56, 56, 4, 10, 0, 0);`,
  };
  const sets = "[id integer, name text] [name text]";

  test("a page's count names the columns of its subquery, where one has no name", async () => {
    const answers: Script["answers"] = [[/^SELECT id \+ 1 /, prepared([column("", 4, "int", 10)])]];
    const { code } = await typeWith({ ...sqlserver, answers }, "SELECT id + 1 FROM pet ORDER BY id", ":page");
    expect(code).toContain(") all_rows (c1)");
  });

  test.each([
    [
      "its own types are known",
      "SELECT * FROM kinds",
      "() [at instant?, clock time?, version binary?, price decimal?, flag boolean?]",
    ],
    [
      "OUTPUT is OUT, and a default is read from the source",
      "CALL report(?, ?)",
      `(id integer) out(total decimal?) ${sets}`,
    ],
    [
      "@inout passes an OUTPUT value in",
      "-- @inout total money\n{call report(:id, :total)}",
      `(id integer, total decimal) out(total decimal?) ${sets}`,
    ],
    [
      "EXEC has named arguments and a status",
      "EXEC :status = report @total = :total OUTPUT, @id = :id",
      `(id integer) out(total decimal?) returns integer ${sets}`,
    ],
    [
      "an argument without a default is needed",
      "EXEC report @id = :id",
      "`report` needs an argument for `@total`",
    ],
  ])("%s", async (_, sql, summary) => {
    expect((await typeWith(sqlserver, sql)).summary).toBe(summary);
  });
});

scripted("CUBRID, with a scripted driver and no server", () => {
  const id = column("id", 4, "INTEGER", 10, 0, false);
  const before114: Script = {
    dbmsName: "CUBRID",
    foldsToUpperCase: false,
    tables: {
      pet: [
        id,
        column("tags", 12, "SET", 4000),
        column("mask", -2, "BIT", 8),
        column("seen", 93, "DATETIME", 23, 3),
      ],
    },
    answers: [[/^SELECT id FROM/, prepared([id])]],
    spellings: [
      [/CURRENT_USER FROM db_root/, "'SHOP'"],
      [/LEFT\((\w+), 1\)/, "substr($1, 1, 1)"],
    ],
    catalog: `CREATE TABLE db_stored_procedure AS SELECT 'twice' AS sp_name, 'FUNCTION' AS sp_type, 'BIGINT' AS return_type, 'SHOP' AS owner;
      CREATE TABLE db_stored_procedure_args (sp_name, index_of, arg_name, data_type, mode);
      INSERT INTO db_stored_procedure_args VALUES ('twice', 0, 'n', 'INTEGER', 'IN'), ('twice', 1, 'word', 'STRING', 'OUT');`,
  };
  const since114: Script = {
    ...before114,
    catalog: `${before114.catalog}
      ALTER TABLE db_stored_procedure_args ADD owner_name DEFAULT 'SHOP';
      ALTER TABLE db_stored_procedure_args ADD is_optional DEFAULT 'NO';
      INSERT INTO db_stored_procedure_args VALUES ('twice', 2, 'extra', 'INTEGER', 'IN', 'SHOP', 'YES');`,
  };

  test("a collection is text, and BIT is bytes", async () => {
    expect((await typeWith(before114, "SELECT * FROM pet")).summary).toBe(
      "() [id integer, tags other?, mask binary?, seen timestamp?]",
    );
  });

  test("a parameter is typed by its column, and paging uses LIMIT", async () => {
    const { summary, code } = await typeWith(
      before114,
      "SELECT id FROM pet WHERE id > :after ORDER BY id",
      ":page",
    );
    expect(summary).toBe("(after integer, page integer, pageSize integer) [id integer]");
    expect(code).toContain("LIMIT ? OFFSET ?");
  });

  test.each([
    ["before 11.4", before114],
    ["since 11.4", since114],
  ])("a routine is found in the catalog as it is %s", async (_, script) => {
    expect((await typeWith(script, "-- @result none\n{? = call TWICE(?, ?)}")).summary).toBe(
      "(n integer) out(word text?) returns bigint",
    );
  });
});

scripted("a scripted driver that has no SQLDescribeParam and accepts any statement", () => {
  const lazy: Script = {
    dbmsName: "Unheard Of",
    tables: { PET: [column("ID", 4, "INTEGER", 10, 0, false), column("NAME", 12, "VARCHAR", 40)] },
    answers: [[/^/, prepared([])]],
  };

  test.each([
    [
      "parameters are typed by their columns",
      "UPDATE pet SET name = :name WHERE id = :id",
      "(name text?, id integer)",
    ],
    [
      "one that meets no column needs @param",
      "DELETE FROM pet WHERE odd(:x) = 1",
      "nothing says what type `x` has",
    ],
    ["@param types it", "-- @param x DATE\nDELETE FROM pet WHERE odd(:x) = 1", "(x date)"],
    ["a missing table is an error", "INSERT INTO pets (id) VALUES (1)", "there is no table `PETS`"],
    [
      "a missing column is an error",
      "INSERT INTO pet (id, nane) VALUES (1, 'a')",
      "`PET` has no column `nane`",
    ],
    [
      "so is one in a later assignment",
      "UPDATE pet p SET id = 1, p.nane = 'a' WHERE id = 2",
      "`PET` has no column `nane`",
    ],
    [
      "so is a missing table in a join",
      "-- @result r (id INTEGER)\nSELECT a.id FROM pet a JOIN pets b ON a.id = b.id",
      "there is no table `PETS`",
    ],
    [
      "so is one in a subquery",
      "DELETE FROM pet WHERE id IN (SELECT id FROM pets)",
      "there is no table `PETS`",
    ],
    [
      "a FROM that names no table is let through",
      "DELETE FROM pet WHERE TRIM(' ' FROM name) IS DISTINCT FROM name",
      "()",
    ],
    [
      "a common table expression is no missing table",
      "-- @result r (id INTEGER)\nWITH c (id) AS (SELECT id FROM pet) SELECT id FROM c",
      "() [id integer?]",
    ],
    [
      "columns that it does not give are asked for",
      "SELECT id FROM pet",
      "the ODBC driver gives the columns of this statement only when it runs",
    ],
    ["@result gives them", "-- @result pets (id INTEGER NOT NULL)\nSELECT id FROM pet", "() [id integer]"],
  ])("%s", async (_, sql, summary) => {
    expect(await typeWith(lazy, sql)).toMatchObject({ summary, ran: [] });
  });
});
