import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { lintSql } from "../../../src/lint/sql/lint-sql.js";
import { dialects } from "../../../src/syntax/dialect.js";

type Name = keyof typeof dialects;

function lint(text: string, dialect?: Name, levels = {}) {
  const options = { dialect: dialect && dialects[dialect], role: undefined, levels };
  return lintSql({ path: "q.sql", text }, options).diagnostics;
}

const codesOf = (text: string, dialect?: Name, levels = {}) =>
  lint(text, dialect, levels).map(({ code }) => code);
const query = (sql: string, mode = "") => `-- name: Q ${mode}\n${sql};\n`;
const pointedAt = (text: string, dialect?: Name) =>
  lint(text, dialect).map((found) => found.excerpt!.slice(found.column! - 1, found.endColumn! - 1));

const shared = fs
  .readFileSync(new URL("cases.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

test.each(shared)("$code is judged unsafe: $unsafe", ({ code, engine, unsafe }) => {
  expect(lint(query(code), engine).some(({ severity }) => severity === "error")).toBe(unsafe);
});

describe("statements", () => {
  test.each<[string, string, Name?]>([
    ["missing-where", "DELETE FROM team"],
    ["missing-where", "UPDATE team SET motto = (SELECT name FROM racer WHERE id = 1)"],
    ["missing-where", "WITH gone AS (DELETE FROM lap RETURNING id) SELECT id FROM gone WHERE id > 1"],
    ["missing-where", "WITH old AS (SELECT id FROM lap WHERE id < 5) DELETE FROM lap"],
    ["missing-where", "DELETE FROM team /* @if id */ WHERE id = :id /* @end */"],
    ["missing-where", "DELETE FROM team -- WHERE id = 1\n"],
    ["missing-where", "UPDATE team SET name = 'WHERE'"],
    ["missing-where", "UPDATE team t LEFT JOIN racer r ON r.team_id = t.id SET t.motto = r.name", "mysql"],
    ["null-comparison", "SELECT id FROM team WHERE motto = NULL"],
    ["null-comparison", "SELECT id FROM team WHERE NULL <> motto"],
    ["null-comparison", "SELECT motto != null FROM team"],
    ["null-comparison", "SELECT CASE WHEN motto = NULL THEN 1 END FROM team", "sqlserver"],
    ["null-comparison", "UPDATE team SET motto = NULL WHERE name = NULL"],
    ["null-comparison", "UPDATE team SET ok = (motto = NULL), name = NULL WHERE id = 1"],
    ["null-comparison", "SELECT t.id FROM team t JOIN racer r ON r.name = NULL"],
    ["nullable-comparison", "SELECT id FROM team WHERE motto = :motto?"],
    ["nullable-comparison", "-- @param motto TEXT NULL\nSELECT id FROM team WHERE :motto <> motto"],
    ["unordered-paging", "SELECT id FROM team LIMIT :size OFFSET :skip"],
    ["unordered-paging", "SELECT id FROM team LIMIT 1 OFFSET 5"],
    ["unordered-paging", "SELECT id, rank() OVER (ORDER BY id) FROM team FETCH FIRST 10 ROWS ONLY"],
    ["unordered-paging", "SELECT id FROM team LIMIT 1, 5", "mysql"],
    ["unordered-paging", "SELECT TOP 5 id FROM team", "sqlserver"],
    ["insert-without-columns", "INSERT INTO public.team VALUES (1, 'a')"],
    ["insert-without-columns", "INSERT INTO team (SELECT id, name FROM racer)"],
    ["insert-without-columns", "INSERT OR REPLACE INTO team SELECT id FROM racer", "sqlite"],
    ["insert-without-columns", "REPLACE INTO team VALUES (1)", "mysql"],
    ["mixed-markers", "SELECT id FROM team WHERE id = :id AND name = $1"],
    ["placeholder-as-identifier", "SELECT id FROM :table"],
    ["unused-directive", "-- @allow missing-where every row\nDELETE FROM team WHERE id = 1"],
    ["unused-directive", "-- @allow interpolation a template\nSELECT 1"],
  ])("%s: %s", (code, sql, dialect = "postgres") => {
    expect(codesOf(query(sql), dialect)).toEqual([code]);
  });

  test.each<[string, Name?]>([
    ["SELECT id FROM team WHERE id = :id FOR UPDATE"],
    ["SELECT id FROM team WHERE id = :id LIMIT 1"],
    ["SELECT id FROM team ORDER BY id LIMIT :size OFFSET :skip"],
    ["SELECT EXISTS (SELECT * FROM team LIMIT 2)"],
    [
      "UPDATE team SET motto = NULL, name = CASE WHEN id > 1 THEN NULL ELSE name END, x = NULL WHERE id = :id",
    ],
    ["UPDATE team SET motto = :motto? WHERE id = :id"],
    ["UPDATE team SET ok = a AND b, motto = NULL WHERE id = :id"],
    ["INSERT INTO team (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET motto = NULL"],
    ["INSERT INTO team (id) VALUES (1) ON DUPLICATE KEY UPDATE motto = NULL", "mysql"],
    ["INSERT INTO team SET id = 1, motto = NULL", "mysql"],
    ["INSERT INTO team DEFAULT VALUES"],
    ["DELETE t FROM team t JOIN racer r ON r.team_id = t.id", "mysql"],
    [
      "MERGE INTO team t USING racer r ON r.id = t.id WHEN MATCHED AND r.id > 1 THEN UPDATE SET motto = NULL WHEN MATCHED THEN DELETE",
    ],
    ["SELECT id FROM team WHERE motto <=> NULL", "mysql"],
    ["SELECT replace(name, 'a', 'b'), insert(name, 1, 2, 'x') FROM team", "mysql"],
    ["SELECT id FROM team WHERE motto IS NULL = true"],
    ["SELECT motto = NULL FROM team", "sqlserver"],
    ["EXEC report @motto = NULL", "sqlserver"],
    ["SELECT id FROM team WHERE :motto?::text IS NULL OR motto = :motto"],
    ["SELECT id FROM team WHERE true /* @if motto */ AND motto = :motto? /* @end */"],
    ["-- @allow missing-where the table is a cache\nDELETE FROM team"],
    ["-- @allow nullable-not-in only the catalog can say\nSELECT 1"],
    ["SELECT * FROM team"],
  ])("silent: %s", (sql, dialect = "postgres") => {
    expect(codesOf(query(sql), dialect)).toEqual([]);
  });

  test("`:page` needs an ORDER BY", () => {
    expect(codesOf(query("SELECT id FROM team", ":page"))).toEqual(["unordered-paging"]);
    expect(codesOf(query("SELECT id FROM team ORDER BY id", ":page"))).toEqual([]);
  });

  test("levels turn a rule on, down or off", () => {
    const text =
      query("DELETE FROM team RETURNING *") + "-- name: R\nSELECT count(*), 2 * 3, '${x}' FROM team";
    const levels = { "select-star": "error", "missing-where": "warning", interpolation: "off" };
    expect(lint(text, "postgres", levels).map(({ code, severity }) => [code, severity])).toEqual([
      ["missing-where", "warning"],
      ["select-star", "error"],
    ]);
  });

  test("a query with an error is still held to the other rules", () => {
    expect(codesOf(query("UPDATE team SET name = '${name}'"))).toEqual(["interpolation", "missing-where"]);
  });
});

const plpgsql = (body: string, head = "name text, tbl regclass") =>
  `CREATE FUNCTION f(${head}) RETURNS void LANGUAGE plpgsql AS $$\n${body}\n$$;`;
const mysql = (body: string) =>
  `DELIMITER //\nCREATE PROCEDURE p(IN name VARCHAR(40), IN up BOOLEAN)\nBEGIN\n${body}\nEND //\nDELIMITER ;`;
const tsql = (body: string) => `CREATE PROCEDURE p @name nvarchar(40) = NULL AS\nBEGIN\n${body}\nEND\nGO`;
const plsql = (body: string) =>
  `CREATE PROCEDURE p(name IN VARCHAR2, c OUT SYS_REFCURSOR) IS\n${body}\nEND;\n/`;

describe("dynamic SQL, with the dialect guessed", () => {
  test.each([
    ["name", plpgsql("BEGIN EXECUTE 'SELECT 1 FROM team WHERE name = ''' || name || ''''; END")],
    ["name", plpgsql("BEGIN RETURN QUERY EXECUTE format('SELECT %L FROM %s', name, name); END")],
    ["name", plpgsql("BEGIN EXECUTE format('SELECT %2$s FROM %1$I', 'team', name); END")],
    [
      "name",
      plpgsql(
        "DECLARE q text := 'SELECT 1'; BEGIN IF true THEN q := q || ' FROM ' || name; END IF; EXECUTE q; END",
      ),
    ],
    [
      "name",
      plpgsql("DECLARE q text; c refcursor; BEGIN q = concat('SELECT ', name); OPEN c FOR EXECUTE q; END"),
    ],
    [
      "name",
      plpgsql("BEGIN name := coalesce(name, 'x'); EXECUTE replace('SELECT ?', '?', name); END").replace(
        "name := coalesce(name, 'x')",
        "name := 'x'",
      ),
    ],
    ["name", plpgsql("BEGIN EXECUTE name; END")],
    ["$1", plpgsql("BEGIN EXECUTE 'DROP TABLE ' || $1; END")],
    [
      "r.name",
      "DO $do$ DECLARE r record; BEGIN FOR r IN SELECT name FROM team LOOP EXECUTE 'DROP TABLE ' || r.name; END LOOP; END $do$;",
    ],
    [
      "name",
      "CREATE FUNCTION f(name text) RETURNS void AS 'BEGIN EXECUTE ''DROP TABLE '' || name; END' LANGUAGE plpgsql;",
    ],
    ["name", mysql("SET @q = CONCAT('SELECT 1 FROM ', name); PREPARE s FROM @q; EXECUTE s;")],
    ["name", mysql("EXECUTE IMMEDIATE CONCAT('SELECT 1 FROM ', name);")],
    ["name", mysql("SELECT CONCAT('SELECT 1 FROM ', name) INTO @q; PREPARE s FROM @q;")],
    ["@t", "SET @q = CONCAT('DROP TABLE ', @t);\nPREPARE s FROM @q;\nEXECUTE s;"],
    ["@name", tsql("DECLARE @q nvarchar(max) = N'SELECT 1 FROM ' + @name\nEXEC sp_executesql @q")],
    [
      "@name",
      tsql(
        "DECLARE @q nvarchar(max)\nSET @q = N'SELECT 1 FROM '\nSET @q += @name\nEXEC sys.sp_executesql @stmt = @q",
      ),
    ],
    ["@name", tsql("EXEC ('SELECT 1 FROM ' + @name)")],
    ["name", plsql("BEGIN EXECUTE IMMEDIATE 'DROP TABLE ' || name;")],
    ["name", plsql("q VARCHAR2(200) := 'SELECT 1 FROM ' || name; BEGIN OPEN c FOR q;")],
    [
      "name",
      "--#SET TERMINATOR @\nCREATE PROCEDURE p(IN name VARCHAR(9)) BEGIN DECLARE q VARCHAR(99); SET q = 'DROP TABLE ' CONCAT name; PREPARE s FROM q; EXECUTE s; END@",
    ],
    [":name", query("EXECUTE IMMEDIATE 'DROP TABLE ' || :name")],
    [":sql", query("PREPARE s FROM :sql")],
  ])("points at %s in %s", (value, text) => {
    expect(codesOf(text)).toEqual(["dynamic-sql"]);
    expect(pointedAt(text)).toEqual([value]);
    expect(lint(text)[0]?.related).toHaveLength(1);
  });

  test.each([
    plpgsql("BEGIN EXECUTE 'SELECT 1 FROM team ' || 'WHERE name = $1' USING name || '%'; END"),
    plpgsql("BEGIN EXECUTE format('SELECT %L, 5 %% 2 FROM %I', name, name); END"),
    plpgsql(
      "BEGIN EXECUTE 'SELECT ' || quote_literal(name) || ' FROM ' || pg_catalog.quote_ident(name); END",
    ),
    plpgsql("BEGIN EXECUTE format('TRUNCATE %s, %s', tbl, name::regclass); END"),
    plpgsql(
      "DECLARE dir text := 'ASC'; BEGIN IF name = 'd' THEN dir := 'DESC'; END IF; EXECUTE 'SELECT 1 ORDER BY 1 ' || dir; END",
    ),
    plpgsql("BEGIN EXECUTE 'SELECT 1 ORDER BY 1 ' || CASE WHEN name = 'a' THEN 'ASC' ELSE 'DESC' END; END"),
    plpgsql(
      "DECLARE note text = NULL; BEGIN note = NULL; RAISE NOTICE '%', 'EXECUTE ' || name; END",
      "name text = NULL",
    ),
    "CREATE FUNCTION f(name text) RETURNS void AS $$ execute('a' + name) $$ LANGUAGE plv8;",
    "CREATE TRIGGER t BEFORE UPDATE OR DELETE ON team FOR EACH ROW EXECUTE FUNCTION f();\nGRANT EXECUTE ON FUNCTION f TO app;",
    "CREATE TABLE ${schema}.a (id int REFERENCES b ON DELETE SET NULL);\nUPDATE a SET id = NULL;\nINSERT INTO a VALUES (1);",
    mysql(
      "SET @n = name; SET @q = CONCAT('SELECT ? ORDER BY 1 ', IF(up, 'ASC', 'DESC')); PREPARE s FROM @q; EXECUTE s USING @n;",
    ),
    tsql(
      "DECLARE @q nvarchar(max) = N'SELECT @n FROM ' + QUOTENAME(@name)\nEXEC sp_executesql @q, N'@n nvarchar(40)', @n = @name",
    ),
    plsql(
      "BEGIN EXECUTE IMMEDIATE 'DELETE FROM ' || DBMS_ASSERT.SQL_OBJECT_NAME(name) || ' WHERE a = :1' USING name; OPEN c FOR SELECT 'a' || name FROM dual;",
    ),
    "-- @allow dynamic-sql only the owner may call it\n" + plpgsql("BEGIN EXECUTE name; END"),
    plpgsql("BEGIN\n-- @allow dynamic-sql checked above\nEXECUTE name; END"),
  ])("silent: %s", (text) => {
    expect(codesOf(text)).toEqual([]);
  });

  test("a variable of one routine is not that of the next", () => {
    const first = plpgsql("DECLARE q text := 'a' || name; BEGIN RAISE NOTICE '%', q; END");
    expect(codesOf(`${first}\n${plpgsql("DECLARE q text := 'SELECT 1'; BEGIN EXECUTE q; END")}`)).toEqual([]);
  });
});

describe("scripts", () => {
  test("each statement of a file without headers is checked", () => {
    expect(codesOf("SELECT ${a};\nDELETE FROM team;\n")).toEqual(["interpolation", "missing-where"]);
  });

  test("`= NULL` is found in a routine's body", () => {
    expect(pointedAt(plpgsql("BEGIN IF name = NULL THEN name = NULL; END IF; END"))).toEqual(["= NULL"]);
  });

  test("an allow covers one statement, needs a reason, and must be in use", () => {
    expect(
      lint("DELETE FROM a; -- @allow missing-where a cache\nDELETE FROM b;").map(({ line }) => line),
    ).toEqual([2]);
    expect(codesOf("SELECT 1;\n-- @allow missing-where\nDELETE FROM a;")).toEqual([
      "malformed-directive",
      "missing-where",
    ]);
    expect(codesOf("SELECT 1;\n-- @allow dynamic-sql why\nSELECT 2;")).toEqual(["unused-directive"]);
  });

  test("an unclosed string does not pass as clean", () => {
    expect(codesOf("CREATE TABLE a (b text DEFAULT 'x);\nSELECT 1;")).toEqual(["unterminated"]);
  });

  test("deep nesting gives a result", () => {
    expect(
      codesOf(plpgsql(`BEGIN EXECUTE 'a' || ${"(".repeat(20_000)}name${")".repeat(20_000)}; END`)),
    ).toEqual(["dynamic-sql"]);
  });
});
