import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadBetterSqlite3 } from "../../support/drivers.js";
import { has } from "../../support/has.js";
import { createProject, type Project } from "../../support/project.js";

const queries = {
  "sql/pets.sql": `
-- name: ListPets :many
SELECT * FROM pet;
-- name: RemovePets :exec
DELETE FROM pet;
-- name: Renumber :exec
PRAGMA user_version = 7;`,
};

const describeFile = (project: Project, url = "data/pets.db") =>
  project.runJson(["describe", "--engine", "sqlite", "--url", url]);
const keysOf = ({ queries: [first] }: { queries: any[] }) => first.sets[0].columns.map(({ key }: any) => key);

function contents(project: Project): Record<string, string> {
  const folder = path.join(project.dir, "data");
  return Object.fromEntries(
    fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), "latin1")]),
  );
}

function withDatabase(script: string, name = "pets.db") {
  const project = createProject({ ...queries, "data/.keep": "" });
  const db = loadBetterSqlite3()(path.join(project.dir, "data", name));
  onTestFinished(() => void db.close());
  db.exec(`${script}; CREATE TABLE pet (id INTEGER PRIMARY KEY); INSERT INTO pet VALUES (1)`);
  return { project, db };
}

test.each([
  ["data/missing.db", /does not exist/],
  ["data", /folder/],
  ["data/dump.sql", /not a database/],
])("%s is refused with its cause, and no file is made", async (url, cause) => {
  const project = createProject({ ...queries, "data/dump.sql": "CREATE TABLE pet (id INTEGER);" });
  const { status, diagnostics } = await describeFile(project, url);
  expect([status, diagnostics]).toMatchObject([2, [{ code: "connection-failed", message: cause }]]);
  expect(Object.keys(contents(project))).toEqual(["dump.sql"]);
});

describe.skipIf(!has("better-sqlite3"))("a database file", () => {
  test.each(["DELETE", "WAL"])("in %s mode is left as it was, with nothing beside it", async (mode) => {
    const { project, db } = withDatabase(`PRAGMA journal_mode = ${mode}`);
    db.close();
    const before = contents(project);
    const setup = ["PRAGMA journal_mode = WAL", "PRAGMA user_version = 3"];
    project.write("sqlwright.config.json", JSON.stringify({ url: "data/pets.db", setup }));
    expect(await project.runJson(["generate"])).toMatchObject({ status: 0, diagnostics: [] });
    expect(contents(project)).toEqual(before);
  });

  test("shows what a running application has committed to its log, and nothing more", async () => {
    const { project, db } = withDatabase("PRAGMA journal_mode = WAL; PRAGMA cache_size = 1");
    db.exec(
      "ALTER TABLE pet ADD name TEXT; BEGIN; ALTER TABLE pet ADD draft BLOB; UPDATE pet SET draft = zeroblob(1e6)",
    );
    const before = contents(project);
    expect(keysOf(await describeFile(project))).toEqual(["id", "name"]);
    expect(contents(project)).toEqual(before);
  });

  test("ignores a commit that was cut short, and frames left from before a checkpoint", async () => {
    const { project, db } = withDatabase("PRAGMA journal_mode = WAL");
    db.exec("ALTER TABLE pet ADD a; ALTER TABLE pet ADD b; ALTER TABLE pet DROP a; ALTER TABLE pet DROP b");
    db.exec("PRAGMA wal_checkpoint(RESTART); ALTER TABLE pet ADD name TEXT");
    expect(keysOf(await describeFile(project))).toEqual(["id", "name"]);
    db.exec("PRAGMA wal_checkpoint(TRUNCATE); ALTER TABLE pet ADD torn TEXT");
    const { "pets.db": file = "", "pets.db-wal": log = "" } = contents(project);
    project.write({
      "copy.db": Buffer.from(file, "latin1"),
      "copy.db-wal": Buffer.from(log, "latin1").fill(7, log.length - 8),
    });
    expect(keysOf(await describeFile(project, "copy.db"))).toEqual(["id", "name"]);
  });

  test("may be locked, have an odd name, and be given as a URL", async () => {
    const { project, db } = withDatabase("PRAGMA page_size = 65536", "my pets 港.db");
    db.exec("BEGIN EXCLUSIVE");
    for (const url of [
      "data/my pets 港.db",
      "sqlite:data/my pets 港.db",
      `file://${encodeURI(project.dir)}/data/my%20pets%20港.db?mode=ro`,
    ])
      expect(keysOf(await describeFile(project, url)), url).toEqual(["id"]);
  });

  test("may attach another in `setup`, but not create one", async () => {
    const { project } = withDatabase("", "other.db");
    project.write("data/pets.db", "");
    const attach = (file: string) => {
      project.write("sqlwright.config.json", JSON.stringify({ setup: [`ATTACH 'data/${file}' AS other`] }));
      return describeFile(project);
    };
    expect(keysOf(await attach("other.db"))).toEqual(["id"]);
    expect(await attach("missing.db")).toMatchObject({
      status: 2,
      diagnostics: [{ message: /missing\.db.*does not exist/ }],
    });
    expect(project.exists("data/missing.db")).toBe(false);
  });
});
