import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadBetterSqlite3 } from "../support/drivers.js";
import { canStart, has } from "../support/has.js";
import { createMysqlDatabase, runMysql } from "../support/mysql.js";
import { createPostgresDatabase, postgresUrl, runPostgres } from "../support/postgres.js";
import type { Project } from "../support/project.js";
import { startPostgres } from "../support/servers/postgres.js";
import type { TestDatabase } from "../support/test-database.js";
import { clinic, query, schema } from "./clinic.js";

async function watching(project: Project) {
  onTestFinished(() => project.remove());
  const watch = project.start(["watch"]);
  await watch.waitFor("Watching for changes");
  return watch;
}

function output(project: Project, file: string) {
  const read = () => (project.exists(`generated/${file}`) ? project.read(`generated/${file}`) : "absent");
  return expect.poll(read, { timeout: 30_000 });
}

describe.skipIf(!has("postgres"))("watch", () => {
  let database: TestDatabase;
  beforeAll(async () => {
    database = await createPostgresDatabase(schema);
  });
  afterAll(() => database.drop());

  test("follows saves, errors, new files and deleted folders, and stops cleanly", async () => {
    const project = clinic(database.url);
    const watch = await watching(project);

    project.write("sql/pets.sql", query("Broken", "SELECT nme FROM pet"));
    await watch.waitFor("sql/pets.sql:2:8");
    await output(project, "pets.ts").toContain("getPets");

    project.write("sql/.pets.tmp", query("Renamed"));
    fs.renameSync(path.join(project.dir, "sql/.pets.tmp"), path.join(project.dir, "sql/pets.sql"));
    await output(project, "pets.ts").toContain("renamed");

    fs.rmSync(path.join(project.dir, "sql"), { recursive: true });
    await watch.waitFor("error[no-files]");
    project.write("sql/deep/er/visits.sql", query("Visits"));
    await output(project, "deep/er/visits.ts").toContain("visits");
    await output(project, "pets.ts").toBe("absent");

    project.write("sql/deep/er/visits.sql", query("Again"));
    await output(project, "deep/er/visits.ts").toContain("again");
    expect((await watch.stop()).status).toBe(0);
  });

  test("follows renamed files and folders, and a switch between branches of hundreds of files", async () => {
    const project = clinic(database.url, { ".gitignore": "generated" });
    const git = (...args: string[]) =>
      execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], {
        cwd: project.dir,
        stdio: "pipe",
      });
    const commit = (branch: string) => [
      git("checkout", "-b", branch),
      git("add", "."),
      git("commit", "-m", branch),
    ];
    const modules = () =>
      fs
        .readdirSync(path.join(project.dir, "generated"), { recursive: true, encoding: "utf8" })
        .filter((file) => /q\d+\.ts$/.test(file));
    git("init");
    commit("small");
    for (let at = 0; at < 300; at++) project.write(`sql/part${at % 10}/q${at}.sql`, query(`Query${at}`));
    commit("large");
    git("checkout", "small");
    await watching(project);

    git("checkout", "large");
    await expect.poll(modules, { timeout: 60_000 }).toHaveLength(300);
    project.write("sql/part9/q299.sql", query("Edited"));
    await output(project, "part9/q299.ts").toContain("edited");
    git("checkout", "--force", "small");
    await expect.poll(modules, { timeout: 60_000 }).toHaveLength(0);

    git("mv", "sql/admin", "sql/staff");
    git("mv", "sql/pets.sql", "sql/animals.sql");
    await output(project, "animals.ts").toContain("getPets");
    project.write("sql/staff/names.sql", query("Moved"));
    await output(project, "staff/names.ts").toContain("moved");
    expect((await project.runJson(["check"])).diagnostics).toEqual([]);
  });

  test("reports what generate reports, also for files that it did not redo", async () => {
    const project = clinic(database.url, { "sql/old.sql": query("Old", "SELECT nme FROM pet") });
    onTestFinished(() => project.remove());
    const watch = project.start(["watch", "--format", "json"]);
    await watch.waitFor("\n");
    project.write("sql/.new.tmp", query("New", "SELECT id FROM pet WHERE name = '${name}'"));
    fs.renameSync(path.join(project.dir, "sql/.new.tmp"), path.join(project.dir, "sql/new.sql"));
    const { diagnostics } = JSON.parse(await watch.waitFor("\n"));
    expect(diagnostics).toHaveLength(2);
    expect(diagnostics).toEqual((await project.runJson(["generate"])).diagnostics);
  });

  test("outlives a broken config and follows the mended one", async () => {
    const project = clinic("", { "sqlwright.config.json": "{", "other/more.sql": query("More") });
    const watch = await watching(project);
    expect(watch.output()).toContain("error[invalid-config]");
    project.write("sqlwright.config.json", JSON.stringify({ url: database.url, queries: "other" }));
    await output(project, "more.ts").toContain("more");
    project.write("other/more.sql", query("Changed"));
    await output(project, "more.ts").toContain("changed");
  });

  test("follows an edit of the schema file", async () => {
    const project = clinic("", {
      "sqlwright.config.json": JSON.stringify({ schema: "schema.sql", scratchUrl: postgresUrl() }),
      "schema.sql": schema,
      "sql/pets.sql": query("All", "SELECT * FROM pet"),
    });
    const watch = await watching(project);
    project.write("schema.sql", `${schema}\nALTER TABLE pet ADD colour text;`);
    await output(project, "pets.ts").toContain("colour");
    expect((await watch.stop()).status).toBe(0);
  });

  test("notices a migration of the live database, even across a lost connection", async () => {
    const project = clinic(database.url, { "sql/pets.sql": query("All", "SELECT * FROM pet") });
    await watching(project);
    await runPostgres(database.url, "ALTER TABLE pet ADD colour text");
    await output(project, "pets.ts").toContain("colour");
    await runPostgres(
      database.url,
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid();
       ALTER TABLE pet ADD breed text`,
    );
    await output(project, "pets.ts").toContain("breed");
  });
});

describe("watch on a live database", () => {
  const all = { "sql/pets.sql": query("All", "SELECT * FROM pet") };

  test.skipIf(!has("mysql"))("notices a migration of MariaDB", async () => {
    const { url, drop } = await createMysqlDatabase(schema);
    onTestFinished(drop);
    const project = clinic(url, all);
    await watching(project);
    await runMysql(url, "ALTER TABLE pet ADD colour text");
    await output(project, "pets.ts").toContain("colour");
  });

  test.skipIf(!has("better-sqlite3"))(
    "notices a migration of SQLite, in its log too, and a new file",
    async () => {
      const project = clinic("clinic.db", {
        ...all,
        "sqlwright.config.json": '{ "engine": "sqlite", "url": "clinic.db" }',
      });
      const file = path.join(project.dir, "clinic.db");
      const db = loadBetterSqlite3()(file).exec(`PRAGMA journal_mode = WAL; ${schema}`);
      const watch = await watching(project);
      db.exec("ALTER TABLE pet ADD colour text");
      await output(project, "pets.ts").toContain("colour");
      db.close();
      fs.rmSync(file);
      await watch.waitFor("error[");
      loadBetterSqlite3()(file).exec(`${schema} ALTER TABLE pet ADD breed text`).close();
      await output(project, "pets.ts").toContain("breed");
    },
  );

  test.skipIf(!canStart("postgres"))(
    "outlives a restart, and takes up what was saved meanwhile",
    async () => {
      const server = await startPostgres();
      onTestFinished(() => server.stop());
      await runPostgres(server.url, schema);
      const project = clinic(server.url, all);
      const watch = await watching(project);
      await server.kill();
      await watch.waitFor("error[connection-failed]");
      project.write("sql/pets.sql", query("Meanwhile"));
      await server.restart();
      await output(project, "pets.ts").toContain("meanwhile");
      expect((await watch.stop()).status).toBe(0);
    },
  );
});
