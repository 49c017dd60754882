// What differs between the drivers: how to reach a database, and the code that one would write by hand.
import { createRequire } from "node:module";
import path from "node:path";

const require = createRequire(new URL("../../test/drivers/package.json", import.meta.url));

export const petCount = 200_000;

const all = "SELECT id, name, weight, note, born FROM pet";
export const statements = { all, one: (marker) => `${all} WHERE id = ${marker}` };

async function runScript(driver, url, script) {
  const { run, close } = await driver.open(url);
  try {
    for (const sql of script) await run(sql);
  } finally {
    await close();
  }
}

/** The columns are of types that every driver gives as generated code does, with no conversion by hand. */
export function fill(driver, url) {
  return runScript(driver, url, [
    "CREATE TABLE pet (id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL, weight DOUBLE PRECISION NOT NULL, note VARCHAR(80), born INTEGER NOT NULL)",
    "CREATE TABLE visit (id INTEGER NOT NULL, note VARCHAR(80) NOT NULL, weight DOUBLE PRECISION NOT NULL)",
    `INSERT INTO pet SELECT n, concat('pet ', n), n / 8.0, CASE WHEN n % 3 > 0 THEN concat('seen last in week ', n % 52) END, 2000 + n % 25 FROM ${driver.series(petCount)} s`,
  ]);
}

function onServer(variable) {
  return async function (name) {
    const server = process.env[variable];
    if (!server) throw new Error(`${variable} is not set.`);
    await runScript(this, server, [`CREATE DATABASE ${name}`]);
    const url = Object.assign(new URL(server), { pathname: `/${name}` }).href;
    return { url, drop: () => runScript(this, server, [`DROP DATABASE ${name}`]) };
  };
}

export const drivers = {
  pg: {
    engine: "postgres",
    works: ["lookUp", "rows", "bulk", "stream"],
    lookUp: { target: "> 1", against: "query(text, values)" },
    series: (last) => `(SELECT generate_series(1, ${last}) AS n)`,
    create: onServer("SQLWRIGHT_TEST_POSTGRES_URL"),
    async open(url) {
      const db = new (require("pg").Client)(url);
      await db.connect();
      const one = statements.one("$1");
      return {
        db,
        run: (sql) => db.query(sql),
        close: () => db.end(),
        byHand: () => ({
          getPet: async (id) => (await db.query(one, [id])).rows[0] ?? null,
          listPets: async () => (await db.query(all)).rows,
        }),
      };
    },
  },
  mysql2: {
    engine: "mysql",
    works: ["lookUp", "rows", "bulk", "stream"],
    lookUp: { target: ">= 0.95", against: "execute(text, values)" },
    series: (last) => `(SELECT seq AS n FROM seq_1_to_${last})`,
    create: onServer("SQLWRIGHT_TEST_MYSQL_URL"),
    async open(url) {
      const db = await require("mysql2/promise").createConnection(url);
      const one = statements.one("?");
      return {
        db,
        run: (sql) => db.query(sql),
        close: () => db.end(),
        byHand: () => ({
          getPet: async (id) => (await db.execute(one, [id]))[0][0] ?? null,
          listPets: async () => (await db.execute(all))[0],
        }),
      };
    },
  },
  "better-sqlite3": {
    engine: "sqlite",
    works: ["lookUp", "rows"],
    lookUp: { target: ">= 0.85", against: "a prepared statement's get()" },
    series: (last) =>
      `(WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < ${last}) SELECT n FROM c)`,
    create: (name, folder) => ({ url: path.join(folder, `${name}.db`), drop: () => undefined }),
    open(url) {
      const db = require("better-sqlite3")(url);
      db.pragma("journal_mode = WAL");
      return {
        db,
        run: (sql) => db.exec(sql),
        close: () => db.close(),
        byHand() {
          const [one, every] = [db.prepare(statements.one("?")), db.prepare(all)];
          return { getPet: (id) => one.get(id) ?? null, listPets: () => every.all() };
        },
      };
    },
  },
};
