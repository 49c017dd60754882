import { expect, it } from "vitest";
import type { DialectName } from "../../src/syntax/dialect-name.js";
import { dialects } from "../../src/syntax/dialect.js";
import { splitScript } from "../../src/syntax/split-script.js";

// In each script, the statements that must come out stand between « and ».
it.each<[string, DialectName, string]>([
  [
    "comments and literals hide semicolons",
    "postgres",
    "-- a;\n«SELECT ';' /* ; */, $$;$$»;;\n«SELECT 2» -- b",
  ],
  [
    "a transaction is no block",
    "postgres",
    "«BEGIN»; «SELECT 1»; «END»; «BEGIN ISOLATION LEVEL SERIALIZABLE»; «COMMIT»",
  ],
  [
    "BEGIN ATOMIC holds CASE",
    "postgres",
    "«CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN a THEN 1 END; SELECT 2; END»; «SELECT 3»",
  ],
  [
    "a rule holds several actions",
    "postgres",
    "«CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2)»; «SELECT 3»",
  ],
  [
    "psql lines and COPY data are skipped",
    "postgres",
    "\\restrict it's\n«SET a = 1»;\nCOPY t (a) FROM stdin;\nit's;\n\\N\n\\.\n«SELECT 1»;\n\\unrestrict x",
  ],
  ["a lone slash within a statement divides", "postgres", "«SELECT 4\n/\n2»;"],
  [
    "a trigger may use columns named begin and end",
    "sqlite",
    "«BEGIN TRANSACTION»; «CREATE TRIGGER t AFTER UPDATE OF begin ON a BEGIN UPDATE b SET end = new.end, begin = 1; SELECT CASE WHEN 1 THEN 2 END; END»; «COMMIT»;",
  ],
  [
    "DELIMITER changes the terminator",
    "mysql",
    "DELIMITER $$\n«CREATE PROCEDURE p() BEGIN SELECT '$$'; END»$$\ndelimiter //\n«SELECT 1»//\nDELIMITER ;\n«SELECT 2»;",
  ],
  [
    "CRLF and a byte-order mark change nothing",
    "mysql",
    "\ufeffDELIMITER //\r\n«SELECT 1»//\r\nDELIMITER ;\r\n«SELECT 2»;",
  ],
  ["a column may be named delimiter", "mysql", "«CREATE TABLE t (\ndelimiter text\n)»; «SELECT 1»"],
  [
    "routines need no DELIMITER",
    "mysql",
    "«CREATE DEFINER=`a`@`b` PROCEDURE p() BEGIN IF a THEN BEGIN END; END IF; l: LOOP LEAVE l; END LOOP l; REPEAT SET a = IF(a, 1, 2); UNTIL a END REPEAT; CASE a WHEN 1 THEN SELECT 1; END CASE; END»; «DROP TABLE IF EXISTS t»; «SELECT 1»",
  ],
  [
    "a body may be a bare IF",
    "mysql",
    "«CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW IF a THEN SET b = CASE WHEN c THEN 1 END; REPEAT SET c = 1; UNTIL c END REPEAT; IF b THEN SET c = 1; END IF; END IF»; «SELECT 1»",
  ],
  [
    "a body may be one statement",
    "mysql",
    "«CREATE FUNCTION f() RETURNS INT RETURN IF(1, 2, 3)»; «SELECT 1»",
  ],
  [
    "mysqldump's executable comments are kept",
    "mysql",
    "/*M!999999\\- enable the sandbox mode */\n«/*!40101 SET a = 1 */»;\nDELIMITER ;;\n«/*!50003 CREATE*/ /*!50003 TRIGGER t BEGIN SET a = 1; END */»;;\nDELIMITER ;",
  ],
  [
    "#SET TERMINATOR changes the terminator",
    "db2",
    "--#SET TERMINATOR @\n«CREATE PROCEDURE p() BEGIN SET a = 1; END»@\n--#SET TERMINATOR ;\n«VALUES 1»;",
  ],
  [
    "PL/SQL keeps its last semicolon",
    "oracle",
    "«CREATE TABLE t (a INT)»\n/\n«CREATE PACKAGE k AS PROCEDURE p; END k;»\n/\n«CREATE PACKAGE BODY k AS n INT; PROCEDURE p IS m INT; BEGIN NULL; END; BEGIN NULL; END;»\n/\n«CREATE TYPE o AS OBJECT (a INT)»;\n/\n«DROP TABLE t»;",
  ],
  [
    "GO ends a batch",
    "sqlserver",
    "«CREATE TABLE t (a INT)»\ngo\n«CREATE PROC p AS SELECT 1; SELECT 2;»\nGO 2\n«BEGIN TRAN»; «CREATE PROC q AS BEGIN SELECT CASE WHEN 1=1 THEN 1 END; SELECT 2 END»;\nGO",
  ],
  ["an unterminated comment is sent, for the server to refuse", "postgres", "«SELECT 1»; «/* open»"],
])("%s (%s)", (_, dialect, marked) => {
  const script = marked.replace(/[«»]/g, "");
  const expected = Array.from(marked.matchAll(/«(.*?)»/gs), (match) => match[1]);
  const statements = splitScript(script, dialects[dialect]);
  expect(statements.map(({ text }) => text)).toEqual(expected);
  expect(statements.map(({ span }) => script.slice(span.start, span.end))).toEqual(expected);
});
