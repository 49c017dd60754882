import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Project } from "../../support/project.js";
import {
  available,
  createOdbcDatabase,
  generated,
  projectOn,
  racingSchema,
  runOdbc,
  typesOf,
  type OdbcDatabase,
  type ServerName,
} from "./databases.js";

interface Fixture {
  readonly server: ServerName;
  readonly routines: readonly string[];
  readonly queries: Record<string, string>;
  readonly setup?: readonly string[];
}

const rows = [
  "INSERT INTO team (id, name) VALUES (1, 'Red')",
  "INSERT INTO racer (id, team_id, name, points) VALUES (7, 1, 'Ada', 12)",
];
const logCall = "INSERT INTO calls (n) VALUES (1)";
const common = {
  "Escaped :call": "{call team_report(:teamId, :label, :total)}",
  "Doubled :call": "{:status = call doubled(:n)}",
  "Grow :call": "CALL grow(:text)",
};
const report = { "Report :call": "CALL team_report(:teamId, :label, :total)" };

const nested = { "Nested :call": "CALL wrapped(:teamId, :label, :total)" };

const fixtures: Record<string, Fixture> = {
  MariaDB: {
    server: "mariadb",
    routines: [
      `CREATE PROCEDURE team_report(IN p_team INT, OUT p_label VARCHAR(40), INOUT p_total DECIMAL(20,2)) BEGIN
        ${logCall};
        SET p_label = CONCAT('team ', p_team), p_total = p_total + p_team;
        SELECT id, name FROM team WHERE id = p_team;
        SELECT points FROM racer WHERE team_id = p_team;
      END`,
      "CREATE PROCEDURE teamxreport(IN other DATE) BEGIN END",
      `CREATE FUNCTION doubled(n INT) RETURNS INT BEGIN ${logCall}; RETURN n * 2; END`,
      "CREATE PROCEDURE grow(INOUT t LONGTEXT) SET t = REPEAT(t, 50000)",
      "CREATE PROCEDURE wrapped(p_team INT, OUT p_label TEXT, INOUT p_total DECIMAL(20,2)) CALL team_report(p_team, p_label, p_total)",
      "CREATE PROCEDURE flip(INOUT b BIT(1)) SET b = NOT b",
    ],
    queries: {
      ...nested,
      "Flip :call": "CALL flip(:b)",
      ...report,
      ...common,
      "Block :call":
        "-- @inout n INTEGER\n-- @out word VARCHAR(9)\nBEGIN NOT ATOMIC SET :n = :n + 1; SET :word = 'done'; END",
    },
  },
  "MariaDB in Oracle mode": {
    server: "mariadb",
    setup: ["SET sql_mode = 'ORACLE'"],
    routines: [
      `CREATE PROCEDURE team_report(p_team IN INT, p_label OUT VARCHAR2, p_total IN OUT NUMBER(20,2)) AS BEGIN
        ${logCall};
        p_label := 'team ' || p_team;
        p_total := p_total + p_team;
        SELECT id, name FROM team WHERE id = p_team;
        SELECT points FROM racer WHERE team_id = p_team;
      END`,
      `CREATE FUNCTION doubled(n INT) RETURN INT AS BEGIN ${logCall}; RETURN n * 2; END`,
      "CREATE PROCEDURE grow(t IN OUT CLOB) AS BEGIN t := REPEAT(t, 50000); END",
    ],
    queries: {
      ...report,
      ...common,
      "Block :call":
        "-- @inout n INTEGER\n-- @out word VARCHAR2(9)\nBEGIN :n := :n + 1; :word := 'done'; END",
    },
  },
  PostgreSQL: {
    server: "postgres",
    routines: [
      `CREATE PROCEDURE team_report(p_team int, OUT p_label text, INOUT p_total numeric, INOUT teams refcursor DEFAULT NULL, INOUT racers refcursor DEFAULT NULL)
      LANGUAGE plpgsql AS $$ BEGIN
        ${logCall};
        p_label := 'team ' || p_team;
        p_total := p_total + p_team;
        OPEN teams FOR SELECT id, name FROM team WHERE id = p_team;
        OPEN racers FOR SELECT points FROM racer WHERE team_id = p_team;
      END $$`,
      "CREATE PROCEDURE team_report(p_day date) LANGUAGE sql AS ''",
      `CREATE FUNCTION doubled(n int) RETURNS int LANGUAGE plpgsql AS $$ BEGIN ${logCall}; RETURN n * 2; END $$`,
      "CREATE PROCEDURE grow(INOUT t text) LANGUAGE plpgsql AS $$ BEGIN t := repeat(t, 50000); END $$",
    ],
    queries: {
      ...report,
      ...common,
      "Named :call": "CALL public.team_report(p_total => :total, p_label => :label, p_team => :teamId)",
    },
  },
  Virtuoso: {
    server: "virtuoso",
    routines: [
      `CREATE PROCEDURE team_report(IN p_team INTEGER, OUT p_label VARCHAR(40), INOUT p_total DECIMAL(20,2), IN p_unused INTEGER DEFAULT 0) {
        DECLARE id, points INTEGER;
        DECLARE name VARCHAR;
        ${logCall};
        p_label := sprintf('team %d', p_team);
        p_total := p_total + p_team;
        result_names(id, name);
        FOR SELECT t.id AS a, t.name AS b FROM team t WHERE t.id = p_team DO { result(a, b); }
        end_result();
        result_names(points);
        FOR SELECT r.points AS c FROM racer r WHERE team_id = p_team DO { result(c); }
      }`,
      "CREATE PROCEDURE teamxreport(IN other DATE) { RETURN; }",
      `CREATE PROCEDURE doubled(IN n INTEGER) RETURNS INTEGER { ${logCall}; RETURN n * 2; }`,
      "CREATE PROCEDURE grow(INOUT t VARCHAR) { t := repeat(t, 50000); }",
      "CREATE PROCEDURE wrapped(IN p_team INTEGER, OUT p_label VARCHAR, INOUT p_total DECIMAL(20,2)) { team_report(p_team, p_label, p_total); }",
    ],
    queries: {
      ...nested,
      ...report,
      ...common,
      "Named :call": "CALL team_report(p_total => :total, p_label => :label, p_team => :teamId)",
      "Declared :call":
        "-- @result teams (id INTEGER NOT NULL, name VARCHAR(40) NOT NULL)\n-- @result racers AS SELECT points FROM racer\nCALL team_report(:teamId, :label, :total)",
    },
  },
};

for (const [title, { server, routines, queries, setup = [] }] of Object.entries(fixtures)) {
  describe.skipIf(!available[server])(`calls on ${title} over ODBC`, () => {
    let database: OdbcDatabase;
    let project: Project;
    let code: Awaited<ReturnType<typeof generated>>;
    let callsWhileGenerating: unknown;
    const full = {
      out: { label: "team 1", total: "12345678901234567.75" },
      sets: [[{ id: 1, name: "Red" }], [{ points: 12 }]],
    };

    beforeAll(async () => {
      database = await createOdbcDatabase(server, [
        ...racingSchema,
        ...rows,
        "CREATE TABLE calls (n INTEGER)",
        ...setup,
        ...routines,
      ]);
      project = projectOn(
        database.url,
        { ...queries, "Writing :value": "-- @column n INTEGER\nSELECT doubled(1) AS n" },
        { setup },
      );
      code = await generated(project, database.url);
      callsWhileGenerating = await runOdbc(database.url, "SELECT count(*) FROM calls");
    });
    afterAll(async () => {
      await code?.pool.close();
      await database?.drop();
    });

    test("generating runs no procedure, and no function that a SELECT calls", () => {
      expect(callsWhileGenerating).toEqual([["0"]]);
    });

    test("directions come from the catalog, and result sets from the source", async () => {
      // Nothing in a Virtuoso procedure says that a variable is never NULL.
      const orNull = server === "virtuoso" ? " | null" : "";
      expect(typesOf((await project.runJson(["describe"])).queries)["report"]).toEqual({
        params: { teamId: "number", total: "string | number" },
        out: { label: "string | null", total: "string | null" },
        sets: [{ id: `number${orNull}`, name: `string${orNull}` }, { points: `number${orNull}` }],
      });
      expect(project.compile()).toEqual([]);
    });

    const forms = ["report", "escaped", "named", "declared", "nested"].filter((name) =>
      Object.keys(queries).some((header) => header.toLowerCase().startsWith(name)),
    );
    test.each(forms)("the %s form returns OUT, INOUT and both sets", async (name) => {
      expect(await code.q[name](code.pool, { teamId: 1, total: "12345678901234566.75" })).toEqual(full);
    });

    test("each of 100 calls at once through a pool gets its own values, and its empty sets", async () => {
      const ids = Array.from({ length: 100 }, (_, at) => at + 2);
      const results = await Promise.all(
        ids.map((teamId) => code.q.report(code.pool, { teamId, total: "0.25" })),
      );
      expect(results).toEqual(
        ids.map((id) => ({ out: { label: `team ${id}`, total: `${id}.25` }, sets: [[], []] })),
      );
    });

    test("a marker before the call takes the return value", async () => {
      expect(await code.q.doubled(code.pool, { n: 21 })).toEqual({ out: {}, sets: [], returnValue: 42 });
    });

    test("an INOUT value that grows comes back whole", async () => {
      expect((await code.q.grow(code.pool, { text: "ab" })).out.text).toBe("ab".repeat(50000));
    });

    if ("Flip :call" in queries) {
      test.each([true, false])("an INOUT BIT of %s comes back as a boolean", async (b) => {
        expect((await code.q.flip(code.pool, { b })).out).toEqual({ b: !b });
      });
    }

    if ("Block :call" in queries) {
      test("directives give an anonymous block its OUT values", async () => {
        expect((await code.q.block(code.pool, { n: 1 })).out).toEqual({ n: 2, word: "done" });
      });
    }

    test("a call that does not fit is an error that names the cause", async () => {
      const { diagnostics } = await projectOn(
        database.url,
        {
          "Missing :call": "CALL team_reprot(:a)",
          "Short :call": "CALL team_report(:a, :b)",
          "Wrong :call": "-- @out text VARCHAR(9)\nCALL grow(:text)",
        },
        { setup },
      ).runJson(["describe"]);
      expect(diagnostics.map(({ code, line }) => [code, line])).toEqual([
        ["sql-error", 2],
        ["sql-error", 5],
        ["wrong-direction", 9],
      ]);
    });
  });
}
