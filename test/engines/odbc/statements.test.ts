import fs from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Project } from "../../support/project.js";
import {
  available,
  createOdbcDatabase,
  generated,
  projectOn,
  racingSchema,
  runOdbc,
  serverNames,
  typesOf,
  type OdbcDatabase,
  type ServerName,
} from "./databases.js";

const cases: { sql: string; nullable: Record<string, Record<string, boolean>> }[] = fs
  .readFileSync(new URL("../../analysis/nullability.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const engineOf: Record<ServerName, string> = {
  mariadb: "mysql",
  postgres: "postgres",
  sqlite: "sqlite",
  virtuoso: "postgres",
};

const noteTable: Record<ServerName, string> = {
  mariadb:
    "CREATE TABLE note (id INTEGER AUTO_INCREMENT PRIMARY KEY, body VARCHAR(40) NOT NULL, big BIGINT, price DECIMAL(20,2), born DATE, photo BLOB) CHARSET utf8mb4",
  postgres:
    "CREATE TABLE note (id SERIAL PRIMARY KEY, body VARCHAR(40) NOT NULL, big BIGINT, price DECIMAL(20,2), born DATE, photo BYTEA)",
  sqlite:
    "CREATE TABLE note (id INTEGER PRIMARY KEY, body VARCHAR(40) NOT NULL, big BIGINT, price TEXT, born DATE, photo BLOB)",
  virtuoso:
    "CREATE TABLE note (id INTEGER IDENTITY PRIMARY KEY, body NVARCHAR(40) NOT NULL, big BIGINT, price DECIMAL(20,2), born DATE, photo LONG VARBINARY)",
};

const queries = {
  "AddTeam :exec": "INSERT INTO team (id, name, motto) VALUES (:id, :name, :motto)",
  "AddRacer :exec": "INSERT INTO racer (id, team_id, name, points) VALUES (:id, :teamId, :name, :points)",
  "Rename :execrows": "UPDATE team SET name = :name, motto = :motto WHERE id = :id",
  "Joined :many": "SELECT t.name, r.points FROM team t LEFT JOIN racer r ON r.team_id = t.id ORDER BY t.id",
  "Roster :many": "SELECT * FROM roster",
  "Filtered :column": "SELECT id FROM racer WHERE :min IS NULL OR points >= :min ORDER BY id",
  "Twice :column": "SELECT id FROM racer WHERE points >= :min OR :min IS NULL ORDER BY id",
  "Among :column": "SELECT id FROM team WHERE name IN (:names) AND id > :after ORDER BY id",
  "Totals :one": "SELECT count(*), max(name) AS last_name FROM racer",
  "Positional :many": "SELECT name FROM racer WHERE id = ? AND name LIKE ?",
  "AddNote :exec":
    "INSERT INTO note (body, big, price, born, photo) VALUES (:body, :big, :price, :born, :photo)",
  "Both :multi":
    "INSERT INTO team (id, name) VALUES (:id, 'Both');\nINSERT INTO lap (id, racer_id, millis) VALUES (1, 7, :id);\nSELECT name FROM team WHERE id = :id",
  "ClearLaps :exec": "DELETE FROM lap",
  "Notes :many": "SELECT body, big, price, born, photo FROM note ORDER BY id",
};

for (const server of serverNames) {
  describe.skipIf(!available[server])(`${server} over ODBC`, () => {
    let database: OdbcDatabase;
    let project: Project;
    let types: Record<string, any>;
    let code: Awaited<ReturnType<typeof generated>>;

    beforeAll(async () => {
      database = await createOdbcDatabase(server, [...racingSchema, noteTable[server]]);
      project = projectOn(database.url, queries);
      code = await generated(project, database.url);
      types = typesOf((await project.runJson(["describe"])).queries);
    });
    afterAll(async () => {
      await code?.pool.close();
      await database?.drop();
    });

    test("parameters take the types and nullability of their columns", () => {
      expect(types["rename"].params).toEqual({ name: "string", motto: "string | null", id: "number" });
      expect(types["filtered"].params).toEqual({ min: "number | null" });
      expect(types["among"].params).toEqual({ names: "readonly string[]", after: "number" });
      expect(types["positional"].params).toEqual({ id: "number", name: "string" });
    });

    test("outer joins, views and aggregates are typed by the analyser", () => {
      expect(types["joined"].sets).toEqual([{ name: "string", points: "number | null" }]);
      expect(types["roster"].sets).toEqual([
        { teamId: "number", teamName: "string", racerName: "string | null", points: "number | null" },
      ]);
      expect(types["totals"].sets).toEqual([{ count: "number", lastName: "string | null" }]);
    });

    test("the generated code compiles and runs", async () => {
      const { q, pool } = code;
      expect(project.compile()).toEqual([]);
      await q.addTeam(pool, { id: 1, name: "Red", motto: null });
      await q.addTeam(pool, { id: 2, name: "Blue", motto: "" });
      await q.addRacer(pool, { id: 7, teamId: 1, name: "Ada", points: 12 });
      expect(await q.rename(pool, { id: 2, name: "Navy", motto: null })).toBe(1);
      expect(await q.joined(pool)).toEqual([
        { name: "Red", points: 12 },
        { name: "Navy", points: null },
      ]);
      expect(await q.filtered(pool, { min: null })).toEqual([7]);
      expect(await q.twice(pool, { min: 13 })).toEqual([]);
      expect(await q.among(pool, { names: ["Red", "Navy", "None"], after: 1 })).toEqual([2]);
      expect(await q.among(pool, { names: [], after: 0 })).toEqual([]);
      expect(await q.totals(pool)).toEqual({ count: 1, lastName: "Ada" });
    });

    test("`:multi` gives each statement's result, and undoes them all when one fails", async () => {
      const { q, pool } = code;
      expect(await q.both(pool, { id: 8 })).toMatchObject([
        { rowCount: 1 },
        { rowCount: 1 },
        [{ name: "Both" }],
      ]);
      await expect(q.both(pool, { id: 9 })).rejects.toMatchObject({ kind: "unique" });
      expect(await q.among(pool, { names: ["Both"], after: 0 })).toEqual([8]);
      await q.clearLaps(pool);
    });

    test("values come back as they were sent", async () => {
      const { q, pool } = code;
      const note = {
        body: "Łódź 港 🚢",
        big: 9007199254740993n,
        price: "-123456789012345678.91",
        born: "2019-03-04",
        photo: Uint8Array.of(0, 255),
      };
      const added = await q.addNote(pool, note);
      expect(await q.notes(pool)).toEqual([note]);
      expect(added.lastInsertId?.toString()).toBe(server === "postgres" ? undefined : "1");
    });

    test("a mistake is reported at its own line and column, also where the driver defers the prepare", async () => {
      const { status, diagnostics } = await projectOn(database.url, {
        "NoTable :many": "SELECT id\nFROM teem",
        "NoColumn :many": "SELECT id,\n  mottto FROM team WHERE id = :id",
        "NoTarget :exec": "INSERT INTO teem (id) VALUES (1)",
        "NoTargetColumn :exec": "UPDATE team SET mottto = 'x'",
        "Syntax :many": "SELECT id\nFROM team WHERE AND",
      }).runJson(["describe"]);
      expect(status).toBe(1);
      expect(diagnostics.map(({ code, line, column }) => [code, line, column])).toEqual([
        ["sql-error", 3, 6],
        ["sql-error", 7, 3],
        ["sql-error", 10, 13],
        ["sql-error", 13, 17],
        // Virtuoso gives only the line.
        ["sql-error", 17, server === "virtuoso" ? 1 : 17],
      ]);
      expect(diagnostics[0].hint).toMatch(/did you mean `team`/i);
      expect(diagnostics[1].hint).toMatch(/motto/i);
    });

    test("two columns of one name ask for an alias", async () => {
      const { diagnostics } = await projectOn(database.url, {
        "Aliased :many": "SELECT t.name, r.name FROM team t, racer r",
        "Bare :many": "SELECT team.name, racer.name FROM team, racer",
      }).runJson(["describe"]);
      expect(diagnostics.map(({ code }) => code)).toEqual(["duplicate-key", "duplicate-key"]);
    });

    const settings = server === "virtuoso" ? [{}] : [{}, { dialect: "standard" }];

    test.each(settings)("generating runs no statement, with %j", async (setting) => {
      const returning =
        server === "virtuoso"
          ? {}
          : { "Returning :many": "INSERT INTO lap (id, racer_id, millis) VALUES (2, 1, 1) RETURNING id" };
      const { queries: described } = await projectOn(
        database.url,
        {
          "Plain :exec": "INSERT INTO lap (id, racer_id, millis) VALUES (1, 1, 1)",
          "Drop :exec": "DROP VIEW leader",
          ...returning,
        },
        setting,
      ).runJson(["describe"]);
      expect(described.length).toBeGreaterThanOrEqual(2);
      expect(await runOdbc(database.url, "SELECT * FROM leader", "SELECT count(*) FROM lap")).toEqual([
        ["0"],
      ]);
    });

    test.each(settings)("no column that can be NULL is typed as never null, with %j", async (setting) => {
      const taken = cases.filter(({ nullable }) => engineOf[server] in nullable);
      const all = Object.fromEntries(taken.map(({ sql }, at) => [`Case${at} :many`, sql]));
      const { queries: described } = await projectOn(database.url, all, {
        case: "lower",
        ...setting,
      }).runJson(["describe"]);
      const verdicts = described.flatMap(({ name, sets }) => {
        const { sql, nullable } = taken[Number(name.slice(4))]!;
        return sets[0].columns.map((column: any) => ({
          sql,
          key: column.key,
          typed: column.nullable,
          seen: nullable[engineOf[server]]![column.key],
        }));
      });
      expect(verdicts.filter(({ typed, seen }) => !typed && seen !== false)).toEqual([]);
      const neverNull = verdicts.filter(({ seen }) => seen === false);

      expect(described.length / taken.length).toBeGreaterThan(0.6);
      expect(neverNull.filter(({ typed }) => !typed).length / neverNull.length).toBeGreaterThan(0.8);
    });

    if (server === "virtuoso") return;

    test("queries get the same types as on the database's own engine", async () => {
      const all = { ...queries, ...Object.fromEntries(cases.map(({ sql }, at) => [`Case${at} :many`, sql])) };
      const [overOdbc, native] = await Promise.all([
        projectOn(database.url, all).runJson(["describe"]),
        projectOn(database.nativeUrl!, all, { engine: engineOf[server] }).runJson(["describe"]),
      ]);
      expect(native.queries.length).toBeGreaterThan(cases.length / 2);
      expect(overOdbc.queries).toEqual(native.queries);
    });
  });
}
