import type { Codec } from "../../../src/runtime/core/codec.js";
import type { CallOptions, Column } from "../../../src/runtime/core/definition.js";
import { column as fetchColumn } from "../../../src/runtime/modes/fetch.js";
import { call } from "../../../src/runtime/postgres/call.js";
import { define, type Database } from "../../../src/runtime/postgres/define.js";
import * as types from "../../../src/runtime/postgres/types.js";

export const schema = `
  CREATE TYPE mood AS ENUM ('sad', 'so, "so"');
  CREATE TYPE pair AS (label text, moods mood[]);
  CREATE TABLE item (id int PRIMARY KEY CHECK (id > 0), parent int REFERENCES item);
  CREATE PROCEDURE report(n int, OUT a refcursor, OUT twice int, OUT b refcursor) LANGUAGE plpgsql AS $$
  BEGIN
    a := 'it''s "odd"; --';
    OPEN a FOR SELECT generate_series(1, n) AS v;
    twice := n * 2;
    IF n > 0 THEN OPEN b FOR SELECT 100 / (n - 1000) * 0 + n AS v; END IF;
  END $$;
  CREATE PROCEDURE add_and_commit(INOUT n int) LANGUAGE plpgsql AS $$
  BEGIN INSERT INTO item VALUES (n); COMMIT; n := n + 1; END $$;`;

export function column(name: string, type: Codec): Column {
  return { name, key: name, sqlType: "test", type, nullable: true };
}

interface Extras extends CallOptions {
  readonly prepare?: boolean;
}

/** The only column of a statement whose parameters and result share one codec. */
export function select(
  db: Database,
  sql: string,
  type = types.integer,
  values: unknown[] = [],
  extras: Extras = {},
) {
  const params = values.map((_, index) => ({ key: String(index), type }));
  const columns = [{ ...column("v", type), unnamed: true }];
  const query = define({ name: "select", sql, params, columns, prepare: extras.prepare ?? true });
  return fetchColumn<unknown[], Database, "async">(db, query, values, extras);
}

export function run(db: Database, sql: string) {
  const query = define({ name: "run", sql });
  return query.runner.run(db, query, undefined, (_, result) => result, undefined);
}

export const add = (db: Database, id: number) =>
  select(db, "INSERT INTO item VALUES ($1) RETURNING id", types.integer, [id]);

export const ids = (db: Database) => select(db, "SELECT id FROM item ORDER BY id");

export function addAll(db: Database, all: number[]) {
  const definition = define({ name: "addAll", sql: "INSERT INTO item VALUES ($1) RETURNING id" });
  const plan = () =>
    all.map((id) => ({ definition, sql: definition.sql, values: [String(id)], parameters: [] }));
  return definition.runner.runAll(
    db,
    "addAll",
    plan,
    (results) => results.map(({ rows }) => Number(rows[0]?.[0])),
    undefined,
  );
}

const params = [{ key: "n", type: types.integer }];
const set = [column("v", types.integer)];

export function report(db: Database, n: number, prepare = true) {
  const sql = "CALL report($1, NULL, NULL, NULL)";
  const out = [column("twice", types.integer)];
  return call(
    db,
    { name: "report", sql, params, out, sets: [set, set], plan: { cursors: [0, 2] }, prepare },
    { n },
    undefined,
  );
}

export function expectedReport(n: number) {
  const first = Array.from({ length: n }, (_, index) => ({ v: index + 1 }));
  return { out: { twice: n * 2 }, sets: [first, n > 0 ? [{ v: n }] : []] };
}

export function addAndCommit(db: Database, n: number) {
  const out = [column("n", types.integer)];
  const sql = "CALL add_and_commit($1)";
  return call(
    db,
    { name: "addAndCommit", sql, params, out, sets: [], plan: { cursors: [] } },
    { n },
    undefined,
  );
}
