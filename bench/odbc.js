// Generated code over ODBC: reading rows against the `odbc` package, a large value's memory, and memory over many calls.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import mysql from "mysql2/promise";
import pg from "pg";
import { findOdbcDriver, isAvailable, odbcDriverFiles } from "../scripts/requirements.js";
import { median } from "./support/measure.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const rows = 200_000;
const rounds = 5;
const lobMegabytes = 200;
const calls = 100_000;
const database = `sqlwright_bench_${process.pid}`;

const driver = (name) => `DRIVER=${findOdbcDriver(odbcDriverFiles[name])}`;

function connectionString(name, serverUrl) {
  const { hostname, port, username, password } = new URL(serverUrl);
  const login = `UID=${decodeURIComponent(username)};PWD=${decodeURIComponent(password)}`;
  return `${driver(name)};SERVER=${hostname};PORT=${port};DATABASE=${database};${login}`;
}

/** Runs `work` while a database of this benchmark's own exists on the server. */
async function inDatabase(name, serverUrl, work) {
  const client = name === "mysql" ? await mysql.createConnection(serverUrl) : new pg.Client(serverUrl);
  if (name === "postgres") await client.connect();
  await client.query(`CREATE DATABASE ${database}`);
  try {
    return work(connectionString(name, serverUrl));
  } finally {
    await client.query(`DROP DATABASE ${database}`);
    await client.end();
  }
}

/** Runs `body` in a process of its own, after `imports`, and gives what it returns. */
function inProcess(folder, imports, body) {
  const contents = `${imports}\nconsole.log(JSON.stringify(await (async () => { ${body} })()));`;
  const outfile = path.join(folder, "script.mjs");
  buildSync({
    stdin: { contents, resolveDir: folder },
    bundle: true,
    format: "esm",
    platform: "node",
    outfile,
  });
  // koffi is found from the working directory.
  return JSON.parse(
    execFileSync(process.execPath, ["--expose-gc", outfile], { cwd: root, encoding: "utf8" }),
  );
}

/** Runs `body` with the generated `q` and a connection `db`, between the statements `before` and `after`. */
function measure({ url, before, queries, body, after = [], imports: own = "" }) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "sqlwright-bench-"));
  const execute = (setup) =>
    inProcess(
      folder,
      `import { connect } from ${JSON.stringify(path.join(root, "src/runtime/odbc/connection.ts"))};`,
      `await (await connect(${JSON.stringify(url)}, ${JSON.stringify({ setup })})).close(); return null;`,
    );
  try {
    execute(before);
    fs.mkdirSync(path.join(folder, "sql"));
    fs.writeFileSync(path.join(folder, "sql/q.sql"), queries);
    fs.writeFileSync(path.join(folder, "sqlwright.config.json"), JSON.stringify({ url }));
    execFileSync(process.execPath, [path.join(root, "bin/sqlwright.js"), "generate"], { cwd: folder });
    const imports = `${own}
      import { q, connect, createPool } from "./generated/index.ts";
      const url = ${JSON.stringify(url)};
      const db = await connect(url);`;
    return inProcess(folder, imports, body);
  } finally {
    if (after.length > 0) execute(after);
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

const numbers = { mysql: `seq_1_to_${rows}`, postgres: `generate_series(1, ${rows}) AS seq` };
const select = "SELECT id, name, weight, price, born FROM pet";

function reading(label, name, url) {
  const times = measure({
    url,
    before: [
      "CREATE TABLE pet (id INTEGER NOT NULL, name VARCHAR(40) NOT NULL, weight DOUBLE PRECISION, price DECIMAL(9,2), born DATE)",
      `INSERT INTO pet SELECT seq, CONCAT('pet number ', seq), seq / 8.0, seq / 100.0, '2019-03-04' FROM ${numbers[name]}`,
    ],
    queries: `-- name: Pets :many\n${select};`,
    body: `const require = process.getBuiltinModule("node:module").createRequire(${JSON.stringify(path.join(root, "test/drivers/"))});
      const other = await require("odbc").connect(url);
      const sides = { ours: () => q.pets(db), theirs: () => other.query(${JSON.stringify(select)}) };
      const times = { ours: [], theirs: [] };
      for (let round = 0; round <= ${rounds}; round++) {
        for (const [side, read] of Object.entries(sides)) {
          gc();
          const start = performance.now();
          const { length } = await read();
          if (round > 0) times[side].push(performance.now() - start);
          if (length !== ${rows}) throw new Error(side + " read " + length + " rows");
        }
      }
      await Promise.all([db.close(), other.close()]);
      return times;`,
  });
  const [ours, theirs] = [median(times.ours), median(times.theirs)];
  const detail = `${ours.toFixed(0)} ms against ${theirs.toFixed(0)} ms for ${rows} rows of 5 columns`;
  return { name: `odbc package / generated, rows on ${label}`, ratio: theirs / ours, target: ">= 2", detail };
}

function largeValue(url) {
  const { grownMegabytes } = measure({
    url,
    before: ["CREATE TABLE scan (id INTEGER PRIMARY KEY, image LONG VARBINARY)"],
    after: ["DROP TABLE scan"],
    queries: `-- name: Put :exec\nINSERT INTO scan (id, image) VALUES (:id, :image);
      \n-- name: Get :one!\n-- @lob image\nSELECT image FROM scan WHERE id = :id;`,
    body: `const { createHash } = process.getBuiltinModule("node:crypto");
      async function roundTrip(id, megabytes) {
        const [sent, got] = [createHash("sha1"), createHash("sha1")];
        async function* pieces() {
          for (let n = 0; n < megabytes * 16; n++) {
            const piece = Buffer.alloc(65536, n % 251);
            sent.update(piece);
            yield piece;
          }
        }
        await q.put(db, { id, image: pieces() });
        for await (const piece of (await q.get(db, { id })).image) got.update(piece);
        if (sent.digest("hex") !== got.digest("hex")) throw new Error("the value changed");
        return process.resourceUsage().maxRSS / 1024;
      }
      const small = await roundTrip(1, 2);
      return { grownMegabytes: (await roundTrip(2, ${lobMegabytes})) - small };`,
  });
  const detail = `peak memory ${grownMegabytes.toFixed(0)} MB above that for 2 MB, writing and reading ${lobMegabytes} MB`;
  return {
    name: "memory / size of a LOB on Virtuoso",
    ratio: grownMegabytes / lobMegabytes,
    target: "< 0.5",
    detail,
  };
}

/** Counts the driver manager's live handles, by following each that is allocated or freed. */
const countHandles = `
  import { Handle } from "./generated/runtime/odbc/binding/handle.ts";
  import { Library } from "./generated/runtime/odbc/binding/library.ts";
  let handles = 0;
  const { allocate } = Library.prototype;
  const { send } = Handle.prototype;
  Library.prototype.allocate = function (...values) {
    handles++;
    return allocate.apply(this, values);
  };
  Handle.prototype.send = async function (steps, urgent) {
    const codes = await send.call(this, steps, urgent);
    if (steps[0][0].name === "SQLFreeHandle" && codes[0] === 0) handles--;
    return codes;
  };`;

function manyCalls(url) {
  const [early, late] = measure({
    url,
    imports: countHandles,
    before: [
      `CREATE PROCEDURE report(IN n INT, OUT label VARCHAR(40), INOUT total INT) BEGIN
        SELECT n AS id; SELECT 'pet' AS name, n + 1 AS next; SET label = CONCAT('n', n), total = total + n;
      END`,
    ],
    queries: "-- name: Report :call\nCALL report(:n, :label, :total);",
    body: `const pool = createPool(url, { max: 4 });
      async function after(count) {
        await Promise.all([0, 1, 2, 3].map(async () => {
          for (let n = 0; n < count / 4; n++) {
            if ((await q.report(pool, { n, total: 1 })).out.total !== n + 1) throw new Error("a wrong OUT value");
          }
        }));
        gc();
        return { megabytes: process.memoryUsage().rss / 2 ** 20, handles };
      }
      const sizes = [await after(${calls / 5}), await after(${calls})];
      await Promise.all([db.close(), pool.close()]);
      return sizes;`,
  });
  const detail = `${late.megabytes.toFixed(0)} MB against ${early.megabytes.toFixed(0)} MB after a warm-up of ${calls / 5}; two sets and two OUT values each`;
  return [
    {
      name: `memory after / before ${calls} calls on MariaDB`,
      ratio: late.megabytes / early.megabytes,
      target: "< 1.1",
      detail,
    },
    {
      name: `handles after / before ${calls} calls on MariaDB`,
      ratio: late.handles / early.handles,
      target: "< 1.01",
      detail: `${late.handles} live ODBC handles against ${early.handles}`,
    },
  ];
}

export async function run() {
  const { SQLWRIGHT_TEST_MYSQL_URL, SQLWRIGHT_TEST_POSTGRES_URL, SQLWRIGHT_TEST_VIRTUOSO } = process.env;
  const missing = ["odbc-mysql", "odbc-postgres", "odbc-virtuoso", "odbc-package"].filter(
    (name) => !isAvailable(name),
  );
  if (missing.length > 0) throw new Error(`The ODBC benchmark needs ${missing.join(", ")}`);
  return [
    await inDatabase("mysql", SQLWRIGHT_TEST_MYSQL_URL, (url) => reading("MariaDB", "mysql", url)),
    await inDatabase("postgres", SQLWRIGHT_TEST_POSTGRES_URL, (url) =>
      reading("PostgreSQL", "postgres", url),
    ),
    largeValue(`${driver("virtuoso")};HOST=${SQLWRIGHT_TEST_VIRTUOSO};UID=dba;PWD=dba;DATABASE=${database}`),
    ...(await inDatabase("mysql", SQLWRIGHT_TEST_MYSQL_URL, manyCalls)),
  ];
}
