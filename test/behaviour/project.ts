import fs from "node:fs";
import { afterAll, beforeAll, expect } from "vitest";
import { onMysql8 } from "../support/mysql.js";
import { createProject, type Project } from "../support/project.js";
import { createDatabase, type Backend, type Opened, type Server } from "./backends.js";

const binary = { postgres: "BYTEA", mysql: "LONGBLOB", sqlite: "BLOB" };
const text = { postgres: "TEXT", mysql: "LONGTEXT", sqlite: "TEXT" };

const schemaFor = (server: Server) => `
CREATE TABLE team (id INTEGER NOT NULL PRIMARY KEY, name VARCHAR(40) NOT NULL, motto VARCHAR(80));
CREATE TABLE racer (id INTEGER NOT NULL PRIMARY KEY, team_id INTEGER, name VARCHAR(40) NOT NULL, points INTEGER NOT NULL);
CREATE TABLE attachment (id INTEGER NOT NULL PRIMARY KEY, body ${binary[server]} NOT NULL, note ${text[server]});`;

const upsert = {
  postgres: "ON CONFLICT (id) DO UPDATE SET name = excluded.name",
  mysql: "ON DUPLICATE KEY UPDATE name = VALUES(name)",
};
const slow = {
  postgres: "SELECT 1 AS one FROM pg_sleep(60)",
  mysql: onMysql8
    ? "SELECT 1 AS one FROM (SELECT sleep(60) AS slept) AS pause WHERE slept = 0"
    : "SELECT count(*) AS one FROM seq_1_to_100000000000 WHERE seq % 7 = 8",
  sqlite: "SELECT 1 AS one",
};

/** What no one spelling serves on every server. */
const ownQueries = (server: Server) => `
-- name: Upsert :bulk
INSERT INTO team (id, name) VALUES (:id, :name) ${upsert[server === "mysql" ? server : "postgres"]};
-- name: AddTeamsReturning :bulk
INSERT INTO team (id, name) VALUES (:id, :name) ${onMysql8 ? "" : "RETURNING id, name"};
-- name: Slow :many
${slow[server]};`;

export interface Running {
  project: Project;
  /** The generated `index.ts`. */
  generated: any;
  db: any;
}

/** Generates the queries of `sql/` for a backend, and connects. The result is filled before the first test. */
export function useBackend(backend: Backend): Running {
  const running = {} as Running;
  let opened: Opened | undefined;
  let database: { drop(): unknown } | undefined;
  beforeAll(async () => {
    const folder = new URL("sql/", import.meta.url);
    const files = fs
      .readdirSync(folder)
      .map((name) => [`sql/${name}`, fs.readFileSync(new URL(name, folder))]);
    const project = createProject({
      ...Object.fromEntries(files),
      "sql/own.sql": ownQueries(backend.server),
    });
    const schema = schemaFor(backend.server);
    const { url } = (database = await createDatabase(backend, schema, project.dir));
    project.write(
      "sqlwright.config.json",
      JSON.stringify({ engine: backend.engine, url, duplicateColumns: "suffix" }),
    );
    expect((await project.runJson(["generate"])).diagnostics).toEqual([]);
    const generated = await project.load("generated/index.ts");
    opened = await backend.open(url, generated, schema);
    Object.assign(running, { project, generated, db: opened.db });
  });
  afterAll(async () => {
    await opened?.close();
    await database?.drop();
  });
  return running;
}
