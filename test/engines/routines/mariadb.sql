CREATE PROCEDURE anchored(wanted TYPE OF pet.id, OUT found TYPE OF pet.tame)
  SELECT tame INTO found FROM pet WHERE id = wanted;

CREATE PROCEDURE borrowed()
BEGIN
  DECLARE usual TYPE OF pet.mood DEFAULT 'wild';
  DECLARE whole ROW TYPE OF pet;
  SELECT * INTO whole FROM pet WHERE id = 1;
  CREATE OR REPLACE TEMPORARY TABLE spare LIKE runs;
  SELECT usual, whole.born;
  INSERT INTO runs VALUES (5) RETURNING id;
END;

CREATE PROCEDURE at_once(OUT n INT) BEGIN EXECUTE IMMEDIATE 'DO 1'; SET n = 1; END;

SET sql_mode = ORACLE;
CREATE PACKAGE tools AS FUNCTION next_of(n INT) RETURN INT; END;
CREATE PACKAGE BODY tools AS FUNCTION next_of(n INT) RETURN INT AS BEGIN RETURN n + 1; END; END;
CREATE PROCEDURE oracle_style(wanted IN INT, total OUT INT) AS
  v_name pet.name%TYPE;
  CURSOR c IS SELECT id FROM pet;
BEGIN
  total := 0;
  FOR r IN c LOOP total := total + r.id; END LOOP;
  SELECT name INTO v_name FROM pet WHERE id = wanted;
  SELECT v_name, v_name || '!' AS "loud" FROM DUAL;
  bare;
EXCEPTION WHEN NO_DATA_FOUND THEN total := -1;
END;
