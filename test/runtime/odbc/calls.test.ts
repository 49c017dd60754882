import { describe, expect, test } from "vitest";
import { available, failure, range, runOdbc, useGenerated } from "./support.js";
import { words } from "./value-cases.js";

const tables = [
  "CREATE TABLE team (id INTEGER NOT NULL PRIMARY KEY, name VARCHAR(40) NOT NULL)",
  "CREATE TABLE racer (team_id INTEGER NOT NULL, points INTEGER NOT NULL)",
  "CREATE TABLE visit (n INTEGER)",
  "INSERT INTO team VALUES (1, 'Red')",
  "INSERT INTO team VALUES (2, 'Blue')",
  "INSERT INTO racer VALUES (1, 12)",
];
const visit = "INSERT INTO visit VALUES (1)";
const mirrored = {
  big: ["BIGINT", -9007199254740993n],
  exact: ["DECIMAL(30,10)", "-12345678901234567890.1234567891"],
  ratio: ["DOUBLE PRECISION", 0.30000000000000004],
  born: ["DATE", "2019-03-04"],
  seen: ["TIMESTAMP(6)", "2022-05-06T07:08:09.123456"],
  word: ["VARCHAR(40)", words],
  blank: ["VARCHAR(40)", ""],
  body: ["VARBINARY(9)", Uint8Array.of(0, 255, 0)],
} as const;
const mirror = (types: Record<string, string>) =>
  Object.entries(mirrored)
    .map(([name, [type]]) => `INOUT p_${name} ${types[name] ?? type}`)
    .join(", ");

const routines = {
  mariadb: [
    `CREATE PROCEDURE report(IN p_team INT, OUT p_label VARCHAR(40), INOUT p_total INT) BEGIN
      SELECT id, name FROM team WHERE id = p_team;
      ${visit};
      SELECT points FROM racer WHERE team_id = p_team;
      SET p_label = CONCAT('team ', p_team), p_total = p_total + p_team;
    END`,
    "CREATE PROCEDURE grow(INOUT t LONGTEXT, OUT n INT) SET t = REPEAT(t, 200000), n = 7",
    `CREATE PROCEDURE mirror(${mirror({ seen: "DATETIME(6)" })}) BEGIN END`,
    "CREATE PROCEDURE late() BEGIN SELECT id FROM team; SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'too late'; END",
    "CREATE PROCEDURE changing() SELECT id FROM team",
  ],
  postgres: [
    `CREATE PROCEDURE report(p_team int, OUT p_label text, INOUT p_total int, INOUT a refcursor DEFAULT NULL, INOUT b refcursor DEFAULT NULL)
    LANGUAGE plpgsql AS $$ BEGIN
      OPEN a FOR SELECT id, name FROM team WHERE id = p_team;
      ${visit};
      RAISE NOTICE 'between';
      OPEN b FOR SELECT points FROM racer WHERE team_id = p_team;
      p_label := 'team ' || p_team;
      p_total := p_total + p_team;
    END $$`,
    "CREATE PROCEDURE grow(INOUT t text, OUT n int) LANGUAGE plpgsql AS $$ BEGIN t := repeat(t, 200000); n := 7; END $$",
    `CREATE PROCEDURE mirror(${mirror({ body: "bytea" })}) LANGUAGE plpgsql AS $$ BEGIN END $$`,
    "CREATE PROCEDURE late() LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE 'first'; RAISE 'too late'; END $$",
  ],
  virtuoso: [
    `CREATE PROCEDURE report(IN p_team INTEGER, OUT p_label VARCHAR(40), INOUT p_total INTEGER) {
      DECLARE id, points INTEGER;
      DECLARE name VARCHAR;
      result_names(id, name);
      FOR SELECT t.id AS a, t.name AS b FROM team t WHERE t.id = p_team DO { result(a, b); }
      end_result();
      ${visit};
      result_names(points);
      FOR SELECT r.points AS c FROM racer r WHERE team_id = p_team DO { result(c); }
      p_label := sprintf('team %d', p_team);
      p_total := p_total + p_team;
    }`,
    "CREATE PROCEDURE grow(INOUT t VARCHAR, OUT n INTEGER) { t := repeat(t, 200000); n := 7; }",
    `CREATE PROCEDURE mirror(${mirror({ seen: "DATETIME" })}) { RETURN; }`,
    "CREATE PROCEDURE late() { DECLARE id INTEGER; result_names(id); result(1); signal('45000', 'too late'); }",
  ],
};

for (const server of ["mariadb", "postgres", "virtuoso"] as const) {
  describe.skipIf(!available[server])(`calls on ${server}`, () => {
    const running = useGenerated(server, [...tables, ...routines[server]], {
      "Report :call": "CALL report(:teamId, :label, :total)",
      "Grow :call": "CALL grow(:text, :n)",
      "Mirror :call": `CALL mirror(${Object.keys(mirrored).map((name) => `:${name}?`)})`,
      "Late :call": "CALL late()",
      "Visits :value": "SELECT count(*) AS n FROM visit",
      ...(server === "mariadb" && { "Changing :call": "CALL changing()" }),
    });
    const reportOf = (teamId: number) => ({
      out: { label: `team ${teamId}`, total: 1000 + teamId },
      sets: [
        [[{ id: 1, name: "Red" }], [{ id: 2, name: "Blue" }]][teamId - 1] ?? [],
        teamId === 1 ? [{ points: 12 }] : [],
      ],
    });

    test("a call gives OUT, INOUT and two sets, empty or not, and skips what comes between them", async () => {
      for (const teamId of [1, 2, 3])
        expect(await running.q.report(running.pool, { teamId, total: 1000 })).toEqual(reportOf(teamId));
    });

    test("100 calls at once through a pool each get their own values", async () => {
      const calls = range(100).map((teamId) => running.q.report(running.pool, { teamId, total: 1000 }));
      expect(await Promise.all(calls)).toEqual(range(100).map(reportOf));
    });

    test("calls at once on one connection run one at a time", async () => {
      const db = await running.index.connect(running.url);
      const calls = range(20).map((teamId) => running.q.report(db, { teamId, total: 1000 }));
      const closed = db.close();
      expect(await Promise.all(calls)).toEqual(range(20).map(reportOf));
      await closed;
    });

    test("a call is part of its caller's transaction", async () => {
      const { index, q, pool } = running;
      const before = await q.visits(pool);
      const work = async (tx: unknown) => {
        await q.report(tx, { teamId: 1, total: 0 });
        throw new Error(`saw ${(await q.visits(tx)) - before}`);
      };
      await expect(index.transaction(pool, work)).rejects.toThrow("saw 1");
      expect(await q.visits(pool)).toBe(before);
    });

    test("an INOUT value that grows to megabytes is complete", async () => {
      const { out } = await running.q.grow(running.pool, { text: words });
      expect([out.text === words.repeat(200_000), out.n]).toEqual([true, 7]);
    });

    test("INOUT values of every type are exact, and so is NULL", async () => {
      const values = Object.fromEntries(Object.entries(mirrored).map(([name, [, value]]) => [name, value]));
      const nulls = Object.fromEntries(Object.keys(mirrored).map((name) => [name, null]));
      for (const sent of [values, nulls, values])
        expect((await running.q.mirror(running.pool, sent)).out).toEqual(sent);
    });

    test("a failure after the first result is not taken for the end", async () => {
      const db = await running.index.connect(running.url);
      expect((await failure(running.q.late(db))).message).toContain("too late");
      expect(await running.q.report(db, { teamId: 1, total: 1000 })).toEqual(reportOf(1));
      await db.close();
    });

    if (server === "mariadb") {
      test("sets that no longer match their types throw", async () => {
        for (const body of [
          "SELECT name FROM team",
          "BEGIN SELECT id FROM team; SELECT 1; END",
          "BEGIN END",
        ]) {
          await runOdbc(running.url, `CREATE OR REPLACE PROCEDURE changing() ${body}`);
          expect((await failure(running.q.changing(running.pool))).name).toBe("ResultError");
        }
      });
    }
  });
}
