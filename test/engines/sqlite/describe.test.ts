import { beforeAll, expect, test } from "vitest";
import { createProject, type JsonResult } from "../../support/project.js";

// As `sqlite3 .dump` and `.schema` write them.
const schema = `.headers on
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE team (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, motto TEXT, doc JSON, loose);
CREATE TABLE sqlite_sequence(name,seq);
CREATE TABLE racer (id INT PRIMARY KEY, team_id INTEGER NOT NULL REFERENCES team, points INT NOT NULL);
CREATE TABLE exact (code TEXT PRIMARY KEY, anything ANY NOT NULL) STRICT;
CREATE TABLE pair (k TEXT PRIMARY KEY, v BLOB) WITHOUT ROWID;
CREATE VIRTUAL TABLE note USING fts5(title, body UNINDEXED);
CREATE TABLE IF NOT EXISTS 'note_data'(id INTEGER PRIMARY KEY, block BLOB);
CREATE VIRTUAL TABLE old_note USING fts4(title);
CREATE VIEW standing AS SELECT t.id, max(r.points) AS best FROM team t LEFT JOIN racer r ON r.team_id = t.id GROUP BY t.id;
CREATE INDEX by_slug ON team (slugify(name));
CREATE TRIGGER noted AFTER INSERT ON team BEGIN
  INSERT INTO note VALUES (new.name, CASE WHEN new.motto IS NULL THEN ';' END);
END;
COMMIT;
ATTACH 'made.db' AS other;
CREATE TABLE other.far (n INT NOT NULL);`;

/** Each statement with its parameters and columns, where `?` marks a nullable one. */
const typed: [sql: string, signature: string][] = [
  ["UPDATE team SET name = :name, motto = :motto WHERE id = :id", "name string, motto string?, id number ->"],
  ["SELECT id FROM racer WHERE :min IS NULL OR points >= :min", "min number? -> id number?"],
  [
    "SELECT points FROM racer WHERE :n BETWEEN id AND points LIMIT :most",
    "n number, most number -> points number",
  ],
  ["SELECT name FROM team WHERE id = ? AND motto LIKE ?", "id number, motto string -> name string"],
  ["SELECT * FROM standing WHERE id = @id", "id number -> id number, best number?"],
  ["SELECT code FROM exact WHERE anything = :x", "x unknown -> code string"],
  ["UPDATE team SET loose = :x", "x unknown? ->"],
  [
    "INSERT INTO pair VALUES (:k, :v) ON CONFLICT DO UPDATE SET v = excluded.v RETURNING k",
    "k string, v Uint8Array? -> k string",
  ],
  ["SELECT title, bm25(note) AS score FROM note(:words)", "words string -> title string?, score number"],
  ["SELECT title FROM old_note WHERE old_note MATCH :words", "words string -> title string?"],
  [
    "SELECT doc -> :path AS part, json_array_length(doc) AS n FROM team",
    "path string -> part Json?, n number?",
  ],
  ["SELECT name FROM team WHERE id IN (SELECT value FROM json_each(:ids))", "ids Json -> name string"],
  ["SELECT name, max(id) AS last FROM team", "-> name string?, last number?"],
  ["SELECT n % n AS rest FROM other.far", "-> rest number?"],
];

const reported: [sql: string, code: string, text: RegExp][] = [
  ["SELECT nme FROM team", "sql-error", /did you mean `name`/],
  ["SELECT now() AS at", "sql-error", /CURRENT_TIMESTAMP/],
  ["SELECT id FROM team WHERE name REGEXP :pattern", "application-defined", /application registers it/],
  ["SELECT stddev_samp(id) AS spread FROM team", "application-defined", /no such function/],
  ["SELECT doc ->> 'a' AS a FROM team", "untyped-column", /@column a/],
  ["SELECT id FROM team UNION SELECT name FROM team", "untyped-column", /@column id/],
  ["SELECT id FROM team WHERE doc ->> 'a' = :a", "untyped-parameter", /@param a/],
];

const all = [...reported, ...typed].map(([sql]) => sql);
const project = createProject({
  "schema.sql": schema,
  "sql/all.sql": all.map((sql, at) => `-- name: Q${at}\n${sql};\n`).join(""),
});
const flags = ["describe", "--engine", "sqlite", "--schema", "schema.sql"];
let described: JsonResult;
beforeAll(async () => {
  described = await project.runJson(flags);
});

const problemsOf = (sql: string) =>
  described.diagnostics.filter(({ line }) => Math.floor((line - 1) / 2) === all.indexOf(sql));
const listed = (fields: any[] = []) =>
  fields.map(({ key, tsType, nullable }) => `${key} ${tsType}${nullable ? "?" : ""}`).join(", ");

test.each(typed)("%s", (sql, signature) => {
  expect(problemsOf(sql)).toEqual([]);
  const { params, sets } = described.queries.find(({ name }) => name === `q${all.indexOf(sql)}`);
  expect(`${listed(params)} -> ${listed(sets[0]?.columns)}`.trim()).toBe(signature);
});

test.each(reported)("%s is reported as %s", (sql, code, text) => {
  expect(problemsOf(sql).map((found) => [found.code, `${found.message} ${found.hint}`])).toEqual([
    [code, expect.stringMatching(text)],
  ]);
});

test("what a schema attaches stays in memory", () => {
  expect(project.exists("made.db")).toBe(false);
});

test("a failing schema statement is reported at its line and column", async () => {
  const broken = createProject({
    "schema.sql": "-- 港 🚢\nCREATE TABLE 港 (a INT,, b INT);",
    "sql/a.sql": "SELECT 1 AS a",
  });
  expect((await broken.runJson(flags)).diagnostics).toMatchObject([
    { code: "schema-error", line: 2, column: 23 },
  ]);
});

test("a function that SQLite lacks fails the run, unless the query says that the application registers it", async () => {
  const sql = "-- @column slug TEXT\nSELECT slugify(name) AS slug FROM team;";
  const run = (text: string) => createProject({ "schema.sql": schema, "sql/a.sql": text }).runJson(flags);
  expect(await run(sql)).toMatchObject({ status: 1, queries: [] });
  expect(await run(`-- @allow application-defined main.ts adds it\n${sql}`)).toMatchObject({
    status: 0,
    diagnostics: [],
    queries: [{ sets: [{ columns: [{ tsType: "string", nullable: true }] }] }],
  });
});
