// A schema and queries that every tool and engine accepts. No two queries have the same text.
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import mysql from "mysql2/promise";
import pg from "pg";
import { root } from "../../scripts/root.js";
import { cli, measureProcess, writeFiles } from "./measure.js";

export function schemaOf(tables) {
  return Array.from(
    { length: tables },
    (_, n) => `CREATE TABLE t${n} (id INTEGER NOT NULL PRIMARY KEY, parent_id INTEGER NOT NULL,
      name VARCHAR(40) NOT NULL, note VARCHAR(200), amount INTEGER, made_on DATE)`,
  );
}

const forms = [
  (a, b, n) => `SELECT id, name, note AS note${n} FROM ${a} WHERE id = :id`,
  (a, b, n) =>
    `SELECT id, name, amount FROM ${a} WHERE amount > :least AND id <> ${n} ORDER BY name LIMIT 50`,
  (a, b, n) =>
    `SELECT a.id, a.name, b.name AS other FROM ${a} a JOIN ${b} b ON b.parent_id = a.id WHERE a.id > ${n} AND b.name = :name`,
  (a, b, n) =>
    `SELECT a.id, b.note, b.made_on FROM ${a} a LEFT JOIN ${b} b ON b.parent_id = a.id AND b.id > ${n} WHERE a.name = :name`,
  (a, b, n) =>
    `SELECT parent_id, count(*) AS how_many, max(amount) AS most FROM ${a} WHERE id > ${n} GROUP BY parent_id`,
  (a, b, n) =>
    `SELECT id, coalesce(note, name) AS label, CASE WHEN amount > ${n} THEN 'high' ELSE 'low' END AS band FROM ${a} WHERE parent_id = :parent`,
  (a, b, n) =>
    `WITH recent AS (SELECT id, name FROM ${a} WHERE id > ${n}) SELECT r.id, r.name FROM recent r WHERE r.id IN (SELECT parent_id FROM ${b} WHERE amount = :amount)`,
  (a, b, n) => `INSERT INTO ${a} (id, parent_id, name, note) VALUES (:id, ${n}, :name, :note)`,
  (a, b, n) => `UPDATE ${a} SET name = :name, amount = ${n} WHERE id = :id`,
  (a, b, n) => `DELETE FROM ${a} WHERE id = :id AND parent_id <> ${n}`,
];

export function queriesOf(count, tables) {
  return Array.from({ length: count }, (_, n) => {
    const table = Math.floor(n / 10 + n * 7);
    return {
      name: `query${n}`,
      sql: forms[n % forms.length](`t${table % tables}`, `t${(table + 1) % tables}`, n),
    };
  });
}

/** Ten queries to a file. */
export function queryFiles(queries, header = (name) => `-- name: ${name}`) {
  const files = {};
  for (const [n, { name, sql }] of queries.entries()) {
    const file = `sql/file${Math.floor(n / 10)}.sql`;
    files[file] = `${files[file] ?? ""}${header(name)}\n${sql};\n\n`;
  }
  return files;
}

export function writeProject(folder, url, queries) {
  return writeFiles(folder, { "sqlwright.config.json": JSON.stringify({ url }), ...queryFiles(queries) });
}

/** One run of `generate` with no output and nothing cached. */
export function generateAfresh(folder) {
  for (const left of ["generated", "cache"])
    fs.rmSync(path.join(folder, left), { recursive: true, force: true });
  return measureProcess([cli, "generate"], folder, { SQLWRIGHT_CACHE_DIR: path.join(folder, "cache") });
}

const servers = {
  postgres: {
    variable: "SQLWRIGHT_TEST_POSTGRES_URL",
    async connect(url) {
      const client = new pg.Client(url);
      await client.connect();
      return client;
    },
  },
  mysql: { variable: "SQLWRIGHT_TEST_MYSQL_URL", connect: (url) => mysql.createConnection(url) },
};

/** Runs `work` with the URL of a new database that holds `statements`. SQLite's file goes into `folder`. */
export async function withDatabase(engine, statements, folder, work) {
  if (engine === "sqlite") {
    const Database = createRequire(path.join(root, "test/drivers/"))("better-sqlite3");
    const file = path.join(folder, "bench.db");
    new Database(file).exec(`BEGIN; ${statements.join(";")}; COMMIT`).close();
    return work(file);
  }
  const { variable, connect } = servers[engine];
  const run = async (url, list) => {
    const connection = await connect(url);
    for (const statement of list) await connection.query(statement);
    await connection.end();
  };
  const name = `bench_${randomBytes(6).toString("hex")}`;
  const url = new URL(name, process.env[variable]).href;
  await run(process.env[variable], [`CREATE DATABASE ${name}`]);
  try {
    await run(url, statements);
    return await work(url);
  } finally {
    await run(process.env[variable], [`DROP DATABASE ${name}`]);
  }
}
