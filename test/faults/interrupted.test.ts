import mysql from "mysql2/promise";
import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { query, schema } from "../cli/clinic.js";
import { has } from "../support/has.js";
import { mysqlUrl } from "../support/mysql.js";
import { postgresUrl } from "../support/postgres.js";
import { uniqueName } from "../support/test-database.js";
import { projectWith } from "./support.js";

const servers = [
  {
    engine: "postgres",
    url: postgresUrl,
    pause: "SELECT pg_sleep(100)::text",
    running: (mark: string) =>
      `SELECT datname AS name FROM pg_stat_activity WHERE query LIKE 'CREATE TABLE ${mark}%'`,
    databases: "SELECT datname AS name FROM pg_database",
    connect(url: string) {
      const pool = new pg.Pool({ connectionString: url });
      onTestFinished(() => pool.end());
      return async (sql: string) => (await pool.query(sql)).rows.map((row) => row.name);
    },
  },
  {
    engine: "mysql",
    url: mysqlUrl,
    pause: "SELECT sleep(100)",
    running: (mark: string) =>
      `SELECT db AS name FROM information_schema.processlist WHERE info LIKE 'CREATE TABLE ${mark}%'`,
    databases: "SELECT schema_name AS name FROM information_schema.schemata",
    connect(url: string) {
      const pool = mysql.createPool(url);
      onTestFinished(() => pool.end());
      return async (sql: string) => (await pool.query<any[]>(sql))[0].map((row) => row.name);
    },
  },
] as const;

describe.each(servers.filter(({ engine }) => has(engine)))(
  "Ctrl-C while $engine loads a schema",
  (server) => {
    test.each(["generate", "watch"])("ends `%s` and leaves no scratch database", async (command) => {
      const mark = uniqueName();
      const project = projectWith(
        { engine: server.engine, schema: "schema.sql", scratchUrl: server.url(), timeoutMs: 200_000 },
        {
          "schema.sql": `${schema}\nCREATE TABLE ${mark} AS ${server.pause} AS slept;`,
          "sql/pets.sql": query("GetPets"),
        },
      );
      const names = server.connect(server.url());
      const run = project.start([command]);
      const progress = async () => run.output() || (await names(server.running(mark))).length;
      await expect.poll(progress, { timeout: 60_000 }).toBe(1);
      const [scratch] = await names(server.running(mark));

      const { stderr } = await run.stop();
      expect(await names(server.databases)).not.toContain(scratch);
      expect(project.exists("generated")).toBe(false);
      expect(stderr).toBe("");
    });
  },
);
