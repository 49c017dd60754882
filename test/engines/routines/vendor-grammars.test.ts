import { describe, expect, test } from "vitest";
import { dialects } from "../../../src/syntax/dialect.js";
import { infer, routine } from "./scripted-host.js";
import { type Case, check } from "./summary-cases.js";

describe("Db2", () => {
  const heading =
    "CREATE OR REPLACE PROCEDURE app.p (IN p_id INT) DYNAMIC RESULT SETS 2 LANGUAGE SQL COMMIT ON RETURN NO p1: BEGIN";
  const cursors = `DECLARE a CURSOR WITH RETURN FOR SELECT id FROM t WHERE id = p_id;
    DECLARE b CURSOR WITH HOLD WITH RETURN TO CLIENT FOR SELECT name FROM t;
    DECLARE c CURSOR WITHOUT RETURN FOR SELECT born FROM t;`;
  const others = [
    routine("INNER1", `BEGIN ${cursors} OPEN a; OPEN b; END`, "P_ID int"),
    routine("PROGRAM", undefined, "", { maxSets: 0 }),
  ];
  test.each<Case>([
    ["sets come in the order of their OPENs", `${cursors} OPEN b; OPEN c; OPEN a;`, "name varchar | id int"],
    ["a closed cursor is no set", `${cursors} OPEN a; OPEN b; CLOSE a;`, "name varchar"],
    [
      "a cursor that a loop opens and closes is no set",
      `${cursors} WHILE 1 = 1 DO OPEN a; CLOSE a; END WHILE; OPEN b;`,
      "name varchar",
    ],
    ["only TO CLIENT passes through a caller", "CALL inner1(1); CALL program();", "name varchar"],
    [
      "a handler that only reports is ignored",
      `${cursors} DECLARE EXIT HANDLER FOR SQLEXCEPTION SET p_id = SQLCODE; OPEN a; OPEN b;`,
      "id int | name varchar",
    ],
    [
      "a column wins over a variable",
      "DECLARE name INT; DECLARE v_d ANCHOR DATA TYPE TO t.born; DECLARE a CURSOR WITH RETURN FOR SELECT name, v_d, p1.name AS n FROM t; OPEN a;",
      "name varchar, v_d date?, n int?",
    ],
    [
      "a prepared cursor is dynamic",
      "DECLARE s STATEMENT; DECLARE a CURSOR WITH RETURN FOR s; PREPARE s FROM 'SELECT id FROM t'; OPEN a;",
      /the set `a`.*at run time/,
    ],
    [
      "SET RESULT SETS gives the order",
      `${cursors} OPEN a; OPEN c; SET RESULT SETS CURSOR c, CURSOR a;`,
      "born date | id int",
    ],
    [
      "a FOR loop is read",
      `${cursors} FOR r AS k CURSOR FOR SELECT id FROM t DO SET p_id = r.id; END FOR; OPEN a;`,
      "id int",
    ],
  ])("%s", async (_, body, expected) => {
    const main = routine("P", `${heading} ${body} END p1`, "P_ID int", { maxSets: 2 });
    check((await infer(dialects.db2, [main, ...others])).summary, expected);
  });

  test("a declared temporary table stands in as a common table expression", async () => {
    const source = `BEGIN DECLARE GLOBAL TEMPORARY TABLE session.w (id INT NOT NULL) WITH REPLACE;
      BEGIN DECLARE a CURSOR WITH RETURN FOR SELECT id FROM session.w; OPEN a; END; END`;
    expect((await infer(dialects.db2, [routine("P", source)])).described).toEqual([
      'WITH w AS (SELECT $1 AS "ID" FROM SYSIBM.SYSDUMMY1) SELECT id FROM w',
    ]);
  });

  test("an external procedure without sets needs no source", async () => {
    expect(await infer(dialects.db2, others.slice(1))).toMatchObject({ sets: [], problems: [] });
  });
});

describe("PL/SQL", () => {
  const heading = "PROCEDURE p (p_id IN INT, p_rows OUT SYS_REFCURSOR) AUTHID DEFINER IS";
  const fill = routine(
    "FILL",
    "PROCEDURE fill(c OUT SYS_REFCURSOR) AS BEGIN OPEN c FOR SELECT born FROM t; END;",
    "out C cursor",
  );
  test.each<Case>([
    [
      "an OUT cursor is a set",
      "v_n t.big%TYPE; BEGIN dbms_output.put_line('x'); OPEN p_rows FOR SELECT id, v_n FROM t WHERE id = p.p_id;",
      "id int, v_n bigint?",
    ],
    [
      "implicit results follow the cursors",
      "c SYS_REFCURSOR; BEGIN OPEN c FOR SELECT name FROM t; DBMS_SQL.RETURN_RESULT(c); OPEN c FOR SELECT id FROM t; p_rows := c;",
      "id int | name varchar",
    ],
    ["a cursor is passed on", "BEGIN fill(c => p_rows);", "born date"],
    [
      "a local function's cursor is followed",
      "FUNCTION f RETURN SYS_REFCURSOR IS c SYS_REFCURSOR; BEGIN OPEN c FOR SELECT big FROM t; RETURN c; END f; BEGIN p_rows := f;",
      "big bigint",
    ],
    [
      "an exception handler's cursor counts",
      "BEGIN OPEN p_rows FOR SELECT name FROM t; EXCEPTION WHEN OTHERS THEN OPEN p_rows FOR SELECT note AS name FROM t;",
      "name varchar?",
    ],
    [
      "a raised error does not count",
      "BEGIN IF p_id = 0 THEN OPEN p_rows FOR SELECT name FROM t; raise_application_error(-20001, 'x'); END IF; OPEN p_rows FOR SELECT id FROM t;",
      "id int",
    ],
    ["a string is dynamic", "BEGIN OPEN p_rows FOR 'SELECT id FROM t' || v_more USING p_id;", /at run time/],
  ])("%s", async (_, body, expected) => {
    check(
      (
        await infer(dialects.oracle, [
          routine("P", `${heading} ${body} END p;`, "P_ID int, out P_ROWS cursor"),
          fill,
        ])
      ).summary,
      expected,
    );
  });

  test("a procedure is found among its package's overloads", async () => {
    const source = `PACKAGE BODY pk AS v_day DATE; TYPE rc IS REF CURSOR;
      PROCEDURE p(p_other OUT rc) IS BEGIN OPEN p_other FOR SELECT name FROM t; END;
      PROCEDURE p(p_rows OUT rc) IS BEGIN later(p_rows); END p;
      PROCEDURE later(c IN OUT NOCOPY rc) IS BEGIN OPEN c FOR SELECT v_day FROM t; END;
    END pk;`;
    expect((await infer(dialects.oracle, [routine("P", source, "out P_ROWS cursor")])).summary).toBe(
      "v_day date?",
    );
  });
});

describe("Transact-SQL", () => {
  const heading = "CREATE PROC dbo.p @id AS int = 1, @n int OUTPUT WITH EXECUTE AS OWNER AS SET NOCOUNT ON";
  test.each<Case>([
    [
      "statements need no semicolons",
      "SELECT id FROM t UNION ALL SELECT id FROM t UPDATE t SET id = 1 SELECT name FROM t ORDER BY 1 OFFSET 1 ROWS FETCH NEXT 1 ROWS ONLY",
      "id int | name varchar",
    ],
    [
      "a SELECT that assigns sends nothing",
      "DECLARE @d date, @b bigint = 1 SELECT TOP 1 @n = id FROM t SELECT @b += 1 SELECT @d, id FROM t WHERE @id = id",
      "d date?, id int",
    ],
    [
      "INSERT takes its SELECT or EXEC",
      "INSERT t SELECT * FROM t INSERT t EXEC names INSERT t VALUES (1) SELECT id FROM t",
      "id int",
    ],
    [
      "OUTPUT sends rows unless it has INTO",
      "DELETE t OUTPUT deleted.id INTO u INSERT INTO t OUTPUT inserted.big VALUES (1)",
      "big bigint",
    ],
    [
      "IF and ELSE merge",
      "IF EXISTS (SELECT 1) SELECT id FROM t; ELSE BEGIN BEGIN TRAN SELECT big AS id FROM t COMMIT END",
      "id bigint",
    ],
    [
      "CASE keeps its ELSE and END",
      "BEGIN SELECT CASE WHEN @id = 1 THEN 'a' ELSE 'b' END AS name FROM t END",
      "name varchar",
    ],
    [
      "an error ends a branch",
      "IF @id = 0 BEGIN RAISERROR('no', 16, 1) RETURN END BEGIN TRY SELECT id FROM t END TRY BEGIN CATCH THROW END CATCH",
      "id int",
    ],
    ["GOTO skips ahead", "IF @id = 0 GOTO done UPDATE t SET id = 1 done: SELECT id FROM t", "id int"],
    [
      "a nested call's sets count",
      "EXEC @n = dbo.names DECLARE c CURSOR FOR SELECT id FROM t FOR UPDATE OPEN c FETCH c INTO @n",
      "name varchar",
    ],
    [
      "a MERGE is one statement",
      "MERGE t USING u ON 1 = 1 WHEN MATCHED THEN UPDATE SET id = 1 WHEN NOT MATCHED THEN INSERT VALUES (1); WITH w AS (SELECT 1 a) SELECT id FROM w",
      "id int",
    ],
    ["EXEC of a string is dynamic", "EXEC ('SELECT id FROM t')", /at run time/],
    ["sp_executesql is dynamic", "EXEC sp_executesql @q", /at run time/],
    ["a set in a WHILE has no fixed number", "WHILE @id > 0 SELECT id FROM t", /inside a loop/],
  ])("%s", async (_, body, expected) => {
    const routines = [
      routine("p", `${heading} ${body}`, "@id int, @n int"),
      routine("names", "CREATE PROCEDURE names AS SELECT name FROM t"),
    ];
    check((await infer(dialects.sqlserver, routines)).summary, expected);
  });

  test("temporary tables and table variables stand in as common table expressions", async () => {
    const source =
      "CREATE PROC p AS DECLARE @w TABLE (id int PRIMARY KEY) SELECT name INTO #n FROM t SELECT id, #n.name FROM @w, #n";
    expect((await infer(dialects.sqlserver, [routine("p", source)])).described.at(-1)).toBe(
      "WITH [created_n] AS (SELECT $1 AS [name]), [created_w] AS (SELECT $2 AS [id]) SELECT id, [created_n].name FROM [created_w], [created_n]",
    );
  });
});
