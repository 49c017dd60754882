import { describe, expect, test } from "vitest";
import { dialects } from "../../../src/syntax/dialect.js";
import { infer, routine } from "./scripted-host.js";

type Case = [behaviour: string, source: string, expected: string | RegExp];

function check(summary: string, expected: string | RegExp): void {
  if (typeof expected === "string") expect(summary).toBe(expected);
  else expect(summary).toMatch(expected);
}

describe("MySQL", () => {
  const others = [
    routine("names", "SELECT name FROM t"),
    routine("quiet", "BEGIN IF n > 0 THEN CALL quiet(n - 1); END IF; END", "n int"),
    routine("deep", "BEGIN SELECT id FROM t; IF n > 0 THEN CALL deep(n - 1); END IF; END", "n int"),
    routine("hidden", undefined),
  ];
  const handler = "BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION";
  test.each<Case>([
    ["a body needs no BEGIN", "SELECT id, note FROM t", "id int, note varchar?"],
    [
      "a heading is skipped",
      "CREATE DEFINER=`a`@`%` PROCEDURE `p`(IN p_id INT) READS SQL DATA COMMENT 'x' SELECT id FROM t",
      "id int",
    ],
    [
      "only statements that send rows count",
      `BEGIN DECLARE v_a, v_b INT DEFAULT 0; DECLARE c CURSOR FOR SELECT big FROM t;
       SELECT id INTO v_a FROM t; SELECT id FROM t INTO v_b; INSERT INTO t SELECT * FROM t; SET v_a = (SELECT 1);
       OPEN c; FETCH c INTO v_a; CLOSE c; IF EXISTS (SELECT 1) THEN DO 1; END IF;
       WITH w AS (SELECT 1) SELECT name FROM w; DELETE FROM t RETURNING id; END`,
      "name varchar | id int",
    ],
    [
      "a variable keeps its name and may be null",
      "BEGIN DECLARE v_day DATE; SELECT v_day, p_id FROM t; END",
      "v_day date?, p_id int?",
    ],
    [
      "a variable wins over a column",
      "BEGIN DECLARE name INT; SELECT name, t.name AS own FROM t; END",
      "name int?, own varchar",
    ],
    [
      "an inner variable ends with its block",
      "BEGIN BEGIN DECLARE name INT; END; SELECT name FROM t; END",
      "name varchar",
    ],
    [
      "TYPE OF copies a type",
      "BEGIN DECLARE v_a TYPE OF t.born; DECLARE v_r ROW TYPE OF t; SELECT v_a, v_r.big; END",
      "v_a date?, big bigint?",
    ],
    [
      "branches merge and widen",
      "IF CASE WHEN 1 THEN 1 END THEN SELECT id, name FROM t; ELSEIF 2 THEN SELECT big AS id, note AS name FROM t; ELSE SELECT NULL AS id, name FROM t; END IF",
      "id bigint?, name varchar?",
    ],
    [
      "a float does not hold a BIGINT",
      "IF 1 THEN SELECT big FROM t; ELSE SELECT ratio AS big FROM t; END IF",
      /differ by branch/,
    ],
    [
      "a CASE without ELSE fails otherwise",
      "CASE p_id WHEN 1 THEN SELECT id FROM t; WHEN 2 THEN SELECT id FROM t; END CASE",
      "id int",
    ],
    [
      "an IF without ELSE may send nothing",
      "IF p_id THEN SELECT id FROM t; END IF",
      /number differs by branch: it returns \(id int\), or no set/,
    ],
    [
      "a branch that signals does not count",
      "BEGIN IF p_id THEN SELECT name FROM t; SIGNAL SQLSTATE '45000'; END IF; SELECT id FROM t; END",
      "id int",
    ],
    [
      "a warning is no error",
      "BEGIN IF p_id THEN SELECT name FROM t; SIGNAL SQLSTATE '01000'; END IF; SELECT id FROM t; END",
      /number differs/,
    ],
    [
      "LEAVE skips the rest",
      "a:BEGIN IF p_id THEN SELECT id FROM t; LEAVE a; END IF; SELECT big AS id FROM t; END a",
      "id bigint",
    ],
    [
      "a loop without sets is harmless",
      "BEGIN l: LOOP REPEAT SET @a = 1; UNTIL 1 END REPEAT; IF 1 THEN LEAVE l; END IF; END LOOP l; SELECT id FROM t; END",
      "id int",
    ],
    ["a set in a loop has no fixed number", "WHILE p_id DO SELECT id FROM t; END WHILE", /inside a loop/],
    [
      "a set on the way out of a loop is one set",
      "l: LOOP IF 1 THEN SELECT id FROM t; LEAVE l; END IF; END LOOP",
      "id int",
    ],
    [
      "a handler that resignals does not count",
      `${handler} BEGIN SELECT note FROM t; RESIGNAL; END; SELECT id FROM t; END`,
      "id int",
    ],
    [
      "a silent handler does not count",
      `${handler} ROLLBACK; DELETE FROM t; SELECT id FROM t; END`,
      "id int",
    ],
    [
      "a handler that selects merges",
      `${handler} SELECT note AS name FROM t; DELETE FROM t; SELECT name FROM t; END`,
      "name varchar?",
    ],
    [
      "a handler that selects something else differs",
      `${handler} SELECT name FROM t; SELECT id FROM t; END`,
      /differ by branch/,
    ],
    [
      "a CONTINUE handler may select many times",
      "BEGIN DECLARE CONTINUE HANDLER FOR 1062, NOT FOUND SELECT id FROM t; DELETE FROM t; END",
      /CONTINUE handler/,
    ],
    [
      "a nested call's sets come in order",
      "BEGIN SELECT id FROM t; CALL names; CALL quiet(3); CALL names(); END",
      "id int | name varchar | name varchar",
    ],
    ["recursion that sends sets is refused", "CALL deep(3)", /`deep` is recursive/],
    ["a hidden callee is named", "CALL hidden()", /source of `hidden` is hidden/],
    ["dynamic SQL is refused", "BEGIN PREPARE s FROM @q; EXECUTE s; END", /at run time/],
    ["a user variable has no type", "SELECT @total", /type of `@total`/],
    ["a user variable may filter", "SELECT id FROM t WHERE id = @wanted", "id int"],
    [
      "a refused statement is quoted",
      "SELECT id FROM missing",
      /refuses `SELECT id FROM missing` in `p`: no missing/,
    ],
    [
      "a table that only a branch alters is refused",
      "BEGIN CREATE TEMPORARY TABLE w (id INT); IF p_id THEN ALTER TABLE w ADD x INT; END IF; SELECT * FROM w; END",
      /creates or alters/,
    ],
    [
      "a table that only a branch makes anew is refused",
      "BEGIN CREATE TABLE w (id INT); IF p_id THEN DROP TABLE w; CREATE TABLE w (id DATE); END IF; SELECT * FROM w; END",
      /creates or alters/,
    ],
    [
      "a column that changes its type is refused",
      "BEGIN CREATE TABLE w (id INT); ALTER TABLE w MODIFY id DATE; SELECT * FROM w; END",
      /creates or alters/,
    ],
    [
      "a copy of a missing table is refused",
      "BEGIN CREATE TABLE w LIKE missing; ALTER TABLE w ADD x INT; SELECT * FROM w; END",
      /creates or alters/,
    ],
    ["a broken source is refused", "BEGIN IF 1 THEN SELECT id FROM t; END", /cannot be read/],
    [
      "a run of IFs does not explode",
      `BEGIN ${"IF 1 THEN SELECT id FROM t; ELSE SELECT id FROM t; END IF;".repeat(40)} END`,
      Array(40).fill("id int").join(" | "),
    ],
  ])("%s", async (_, source, expected) => {
    check((await infer(dialects.mysql, [routine("p", source, "p_id int"), ...others])).summary, expected);
  });

  test.each([
    [
      "SELECT x.a, a AS a, a(a), 1 a FROM a x JOIN a USING (a), a ON a = 1",
      "SELECT x.a, $1 AS a, a($1), 1 a FROM a x JOIN a USING (a), a ON $1 = 1",
    ],
    [
      "INSERT INTO t (a) VALUES (a) ON DUPLICATE KEY UPDATE a = a RETURNING id",
      "INSERT INTO t (a) VALUES ($1) ON DUPLICATE KEY UPDATE a = $1 RETURNING id",
    ],
    [
      "WITH a (a) AS (SELECT a) SELECT EXTRACT(a FROM a) FROM a USE INDEX (a) LIMIT a, a",
      "WITH a (a) AS (SELECT $1 AS `a`) SELECT EXTRACT(a FROM $1) FROM a USE INDEX (a) LIMIT $1, $1",
    ],
    [
      "SELECT 'a', CAST(a AS a) FROM t JOIN u ON a, a -- a",
      "SELECT 'a', CAST($1 AS a) FROM t JOIN u ON $1, a",
    ],
  ])("a variable is replaced only where a value stands: %s", async (source, sql) => {
    expect((await infer(dialects.mysql, [routine("p", source, "a int")])).described).toEqual([sql]);
  });

  test.each(["AS v_n INT := 1; BEGIN", "v_n INT; BEGIN"])(
    "a body written under sql_mode=ORACLE is read: %s",
    async (start) => {
      const source = `${start} IF v_n > 1 THEN SELECT v_n FROM t; RETURN; ELSIF 2 THEN NULL; END IF; names; EXCEPTION WHEN OTHERS THEN RAISE; END`;
      const dialect = { ...dialects.mysql, blocks: "plsql" as const };
      const routines = [routine("p", source, "", { dialect }), routine("names", "SELECT id AS `v_n` FROM t")];
      expect((await infer(dialects.mysql, routines)).summary).toBe("v_n int?");
    },
  );
});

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

describe("@result lines", () => {
  const source =
    "BEGIN SELECT id, note FROM t; SET @q = CONCAT('SELECT name FROM t WHERE ', @w); PREPARE s FROM @q; EXECUTE s; END";
  const dynamic = [routine("p", source)];

  test("the error shows the lines to write, with what was learnt", async () => {
    const [problem] = (await infer(dialects.mysql, dynamic)).problems;
    expect(problem?.code).toBe("undeclared-result");
    expect(problem?.hint?.split("\n").slice(1)).toEqual([
      "-- @result set1 (id int NOT NULL, note varchar)",
      "-- @result set2 (name varchar NOT NULL)",
    ]);
  });

  test("where only a handler selects, the line offered is that of a call that succeeds", async () => {
    const handled = routine(
      "p",
      "BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION SELECT name FROM t; DELETE FROM t; END",
    );
    expect((await infer(dialects.mysql, [handled])).problems[0]?.hint).toMatch(/throws:\n-- @result none$/);
  });

  test("lines with shapes settle the number of sets, and nothing is described", async () => {
    expect(await infer(dialects.mysql, dynamic, [true, true, true])).toMatchObject({
      sets: { length: 3 },
      problems: [],
      described: [],
    });
  });

  test("a line that only names a set settles nothing", async () => {
    expect((await infer(dialects.mysql, dynamic, [true, false])).summary).toMatch(/at run time/);
  });

  test("sets after the declared ones are still inferred", async () => {
    const two = [routine("p", "BEGIN SELECT @a; SELECT id FROM t; END")];
    expect((await infer(dialects.mysql, two, [true])).summary).toBe(" | id int");
  });
});
