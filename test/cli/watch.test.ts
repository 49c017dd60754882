import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { has } from "../support/has.js";
import { createPostgresDatabase, postgresUrl, runPostgres } from "../support/postgres.js";
import type { Project } from "../support/project.js";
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
