CREATE SCHEMA archive;
CREATE TYPE archive.mood AS ENUM ('calm', 'wild');
CREATE TABLE pet (id int PRIMARY KEY, owner_id int NOT NULL, name text NOT NULL, born date);
CREATE TABLE archive.pet (id bigint PRIMARY KEY, mood archive.mood NOT NULL);
CREATE SEQUENCE runs;
INSERT INTO pet VALUES (1, 1, 'Pook', '2019-03-04'), (2, 1, 'Rex', NULL), (3, 2, 'Tom', NULL);
INSERT INTO archive.pet VALUES (9, 'calm');

CREATE PROCEDURE report(owner int, OUT total int, INOUT note text, OUT pets refcursor, INOUT days refcursor)
LANGUAGE plpgsql AS $$
DECLARE
  first_born pet.born%TYPE;
BEGIN
  PERFORM nextval('runs');
  IF owner < 0 THEN
    OPEN pets FOR SELECT 'never';
    RAISE EXCEPTION 'no such owner';
  END IF;
  SELECT count(*), min(born) INTO total, first_born FROM pet WHERE owner_id = owner;
  note := note || '!';
  OPEN pets FOR SELECT id, name FROM pet WHERE owner_id = $1 ORDER BY id;
  OPEN days NO SCROLL FOR SELECT first_born, report.owner, total::text;
END $$;

CREATE PROCEDURE maybe(wanted boolean, OUT c refcursor) LANGUAGE plpgsql AS $$
BEGIN
  IF wanted THEN OPEN c FOR SELECT id FROM pet WHERE id = 1; END IF;
END $$;

CREATE FUNCTION one_pet(int) RETURNS refcursor LANGUAGE plpgsql AS $$
DECLARE
  wanted ALIAS FOR $1;
  c CURSOR (k int) FOR SELECT name, k FROM pet WHERE id = k;
BEGIN
  OPEN c(k := wanted);
  RETURN c;
END $$;

CREATE FUNCTION one_pet(text) RETURNS refcursor LANGUAGE plpgsql AS $$
DECLARE c refcursor := 'by_name';
BEGIN
  OPEN c FOR SELECT id FROM pet WHERE name = $1;
  RETURN c;
END $$;

CREATE FUNCTION two_sets() RETURNS SETOF refcursor LANGUAGE plpgsql AS $$
<<main>>
DECLARE
  c refcursor;
  whole pet%ROWTYPE;
  r record;
BEGIN
  SELECT * INTO whole FROM pet WHERE id = 1;
  FOR r IN SELECT count(*)::int AS n FROM pet LOOP NULL; END LOOP;
  FOR i IN 1..2 LOOP CONTINUE WHEN i = 1; END LOOP;
  c := 'first';
  OPEN c FOR SELECT main.whole.born, r.n;
  RETURN NEXT c;
  c = 'second';
  OPEN c FOR SELECT whole.*;
  RETURN NEXT c;
END $$;

CREATE FUNCTION second_pet() RETURNS refcursor LANGUAGE plpgsql AS $$
DECLARE c refcursor;
BEGIN
  OPEN c FOR SELECT name FROM pet WHERE id = 2;
  RETURN c;
END $$;

CREATE PROCEDURE nested(OUT a refcursor, OUT b refcursor) LANGUAGE plpgsql AS $$
BEGIN
  CALL maybe(true, a);
  b := second_pet();
END $$;

CREATE PROCEDURE rescued(divisor int, OUT c refcursor) LANGUAGE plpgsql AS $$
BEGIN
  PERFORM 1 / divisor;
  OPEN c FOR SELECT id, name FROM pet WHERE id = 1;
EXCEPTION WHEN division_by_zero THEN
  OPEN c FOR SELECT NULL AS id, SQLERRM AS name;
END $$;

CREATE PROCEDURE archived(OUT c refcursor) LANGUAGE plpgsql SET search_path = archive AS $$
DECLARE usual mood := 'wild';
BEGIN
  OPEN c FOR SELECT *, usual FROM pet;
END $$;

CREATE PROCEDURE shadowed(name int, OUT c refcursor) LANGUAGE plpgsql AS $$
#variable_conflict use_column
BEGIN
  OPEN c FOR SELECT name FROM pet WHERE id = shadowed.name;
END $$;

CREATE PROCEDURE staged(OUT c refcursor) LANGUAGE plpgsql AS $$
BEGIN
  CREATE TEMP TABLE pet (id serial PRIMARY KEY, price numeric(9,2)) ON COMMIT DROP;
  CREATE TEMP TABLE names ON COMMIT DROP AS SELECT name FROM public.pet WHERE id = 1;
  INSERT INTO pet (price) VALUES (1.5);
  OPEN c FOR SELECT * FROM pet, names;
END $$;

CREATE PROCEDURE dynamic(OUT known refcursor, OUT built refcursor) LANGUAGE plpgsql AS $$
BEGIN
  OPEN known FOR SELECT id AS "Pet No", mood, ARRAY[mood], 1 + 1 FROM archive.pet;
  OPEN built FOR EXECUTE 'SELECT name, born FROM pet WHERE id = $1' USING 1;
END $$;

CREATE PROCEDURE split(wide boolean, OUT c refcursor) LANGUAGE plpgsql AS $$
BEGIN
  IF wide THEN OPEN c FOR SELECT id, name FROM pet WHERE id = 1; ELSE OPEN c FOR SELECT id FROM pet; END IF;
END $$;

CREATE PROCEDURE commits(INOUT n int) LANGUAGE plpgsql AS $$ BEGIN COMMIT; n := n + 1; END $$;
CREATE PROCEDURE pick(a int, OUT b text) LANGUAGE sql AS $$ SELECT 'number' $$;
CREATE PROCEDURE pick(a date, OUT b text) LANGUAGE sql AS $$ SELECT 'date' $$;
CREATE PROCEDURE archive.greet(OUT said text, who text DEFAULT 'you', mark text DEFAULT '.') LANGUAGE sql AS $$ SELECT who || mark $$;
CREATE PROCEDURE add_up(OUT total int, VARIADIC terms int[]) LANGUAGE sql AS $$ SELECT sum(t)::int FROM unnest(terms) t $$;
CREATE FUNCTION twice(n int) RETURNS int LANGUAGE sql AS $$ SELECT n * 2 $$;
CREATE FUNCTION half(n int, OUT result int) LANGUAGE sql AS $$ SELECT n / 2 $$;
CREATE FUNCTION nothing() RETURNS void LANGUAGE sql AS $$ SELECT $$;
CREATE FUNCTION summary(OUT total int, owner int, OUT pets refcursor) LANGUAGE plpgsql AS $$
BEGIN
  total := 1;
  OPEN pets FOR SELECT name FROM pet WHERE owner_id = $2;
END $$;

CREATE PROCEDURE copied(wanted int, OUT staged refcursor) LANGUAGE plpgsql AS $$
BEGIN
  CREATE TEMP TABLE stage (LIKE archive.pet INCLUDING ALL, seen date) ON COMMIT DROP;
  ALTER TABLE stage ADD COLUMN n int;
  INSERT INTO stage SELECT *, NULL, wanted FROM archive.pet;
  OPEN staged FOR SELECT * FROM stage;
END $$;

CREATE FUNCTION joined(head text, tail text DEFAULT '') RETURNS text LANGUAGE sql AS 'SELECT head || tail';
