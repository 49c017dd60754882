import { describe, expect, test } from "vitest";
import { dialects } from "../../../src/syntax/dialect.js";
import { infer, routine } from "./scripted-host.js";
import { type Case, check } from "./summary-cases.js";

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
