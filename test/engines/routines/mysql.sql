CREATE TABLE pet (
  id INT PRIMARY KEY, owner_id INT NOT NULL, name VARCHAR(40) NOT NULL, born DATE,
  mood ENUM('calm', 'wild') NOT NULL DEFAULT 'calm', tame BOOLEAN NOT NULL DEFAULT TRUE
);
CREATE TABLE runs (id INT);
INSERT INTO pet (id, owner_id, name, born) VALUES (1, 1, 'Pook', '2019-03-04'), (2, 1, 'Rex', NULL), (3, 2, 'Tom', NULL);

CREATE PROCEDURE report(owner INT, OUT total INT, INOUT note VARCHAR(40))
main: BEGIN
  DECLARE first_born DATE;
  DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN ROLLBACK; RESIGNAL; END;
  INSERT INTO runs SELECT owner;
  IF owner < 0 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'no such owner'; END IF;
  SELECT COUNT(*), MIN(born) INTO total, first_born FROM pet WHERE owner_id = owner;
  SET note = CONCAT(note, '!');
  SELECT id, name FROM pet WHERE owner_id = owner ORDER BY id LIMIT total;
  SELECT first_born, owner, total * 2 AS doubled;
END main;

CREATE PROCEDURE kinds()
BEGIN
  DECLARE big BIGINT UNSIGNED DEFAULT 18446744073709551615;
  DECLARE price DECIMAL(9,2) DEFAULT 1.5;
  DECLARE flag BOOLEAN DEFAULT TRUE;
  DECLARE name INT DEFAULT 7;
  DECLARE label VARCHAR(9) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT 'x';
  SELECT big, price, flag, name, p.name AS own, label, price * 2 AS twice FROM pet p WHERE id = 1;
END;

CREATE PROCEDURE bare() SELECT MAX(id) AS last FROM pet;
CREATE PROCEDURE nested() BEGIN CALL bare; SHOW VARIABLES LIKE 'no such'; END;

CREATE PROCEDURE rescued(wanted INT)
BEGIN
  DECLARE EXIT HANDLER FOR 1062 SELECT NULL AS id, 'taken' AS status;
  INSERT INTO pet (id, owner_id, name) VALUES (wanted, 9, 'New');
  SELECT wanted AS id, 'added' AS status;
END;

CREATE PROCEDURE staged()
BEGIN
  DROP TEMPORARY TABLE IF EXISTS work, copied;
  CREATE TEMPORARY TABLE work (n INT NOT NULL, price DECIMAL(9,2), day DATE, PRIMARY KEY (n)) ENGINE = MEMORY;
  CREATE TEMPORARY TABLE copied SELECT name, mood FROM pet WHERE id = 1;
  INSERT INTO work VALUES (1, 2.5, '2020-01-02');
  SELECT * FROM work JOIN copied;
END;

CREATE PROCEDURE dynamic(wanted INT)
BEGIN
  SELECT mood, tame, id + 0.5 AS `half more` FROM pet WHERE id = 1;
  SET @q = CONCAT('SELECT name, born FROM pet WHERE id = ', wanted);
  PREPARE s FROM @q;
  EXECUTE s;
END;

CREATE PROCEDURE quiet(OUT n INT) BEGIN SET @q = 'DO 1'; PREPARE s FROM @q; EXECUTE s; SET n = 1; END;

CREATE PROCEDURE counted(OUT n INT)
BEGIN
  DECLARE done BOOLEAN DEFAULT FALSE;
  DECLARE one INT;
  DECLARE pets CURSOR FOR SELECT id FROM pet WHERE id < 4;
  DECLARE CONTINUE HANDLER FOR NOT FOUND SET done = TRUE;
  SET n = -1;
  OPEN pets;
  REPEAT FETCH pets INTO one; SET n = n + 1; UNTIL done END REPEAT;
  CLOSE pets;
  SELECT one AS last;
END;

CREATE PROCEDURE reshaped()
BEGIN
  DROP TEMPORARY TABLE IF EXISTS stage;
  CREATE TEMPORARY TABLE stage LIKE pet;
  INSERT INTO stage SELECT * FROM pet WHERE id = 1;
  SELECT name, tame FROM stage;
  DROP TEMPORARY TABLE stage;
  CREATE TEMPORARY TABLE stage (INDEX (id)) ENGINE = MEMORY AS SELECT id FROM pet WHERE id = 2;
  ALTER TABLE stage ADD COLUMN day DATE, ADD INDEX (day);
  SELECT * FROM stage;
END;

CREATE PROCEDURE greeted() BEGIN SET @word = 'hi'; SELECT id, @word AS word FROM pet WHERE id = 1; END;

CREATE PROCEDURE purged(wanted INT)
BEGIN
  SET @q = CONCAT('DELETE FROM runs WHERE id = ', wanted);
  PREPARE s FROM @q;
  EXECUTE s;
  SELECT name FROM pet WHERE id = 1;
END;
