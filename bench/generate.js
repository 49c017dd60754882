// Generates 1,000 queries beside TypeSQL and pgtyped, which are installed into .cache/ for the purpose.
import fs from "node:fs";
import path from "node:path";
import { npm } from "../scripts/install-modules.js";
import { root } from "../scripts/root.js";
import { inTemporaryFolder, measureProcess, median, writeFiles } from "./support/measure.js";
import {
  generateAfresh,
  queriesOf,
  queryFiles,
  schemaOf,
  withDatabase,
  writeProject,
} from "./support/workload.js";

const rounds = 5;
const tables = 50;
const queries = queriesOf(1000, tables);
const peers = path.join(root, ".cache/peers");
const engines = {
  postgres: { title: "PostgreSQL", client: "pg" },
  mysql: { title: "MariaDB", client: "mysql2" },
  sqlite: { title: "SQLite", client: "better-sqlite3" },
};

function installPeers() {
  const done = path.join(peers, "installed");
  if (fs.existsSync(done)) return;
  const dependencies = { "typesql-cli": "0.24", "@pgtyped/cli": "2.4.3", typescript: "5" };
  writeFiles(peers, { "package.json": JSON.stringify({ private: true, dependencies }) });
  if (npm(["install", "--ignore-scripts"], peers) !== 0) throw new Error("The peers could not be installed");
  // TypeSQL uses the better-sqlite3 that the tests have already compiled.
  const sqlite = path.join(peers, "node_modules/better-sqlite3");
  fs.rmSync(sqlite, { recursive: true });
  fs.symlinkSync(
    fs.realpathSync(path.join(root, "test/drivers/node_modules/better-sqlite3")),
    sqlite,
    "junction",
  );
  fs.writeFileSync(done, "");
}

/** A peer that gives up on a query would look quick, so its output is counted. */
function timePeer(folder, files, args, sign) {
  fs.rmSync(folder, { recursive: true, force: true });
  const [command, ...flags] = args;
  const { seconds } = measureProcess(
    [path.join(peers, "node_modules/.bin", command), ...flags],
    writeFiles(folder, files),
  );
  const output = fs.readdirSync(path.join(folder, "sql")).filter((file) => file.endsWith(".ts"));
  const made = output.flatMap(
    (file) => fs.readFileSync(path.join(folder, "sql", file), "utf8").match(sign) ?? [],
  );
  if (made.length !== queries.length) throw new Error(`${command} generated ${made.length} of the queries`);
  return seconds;
}

/** TypeSQL takes one query to a file. */
function timeTypeSql(folder, databaseUri, client) {
  const files = Object.fromEntries(queries.map(({ name, sql }) => [`sql/${name}.sql`, sql]));
  files["typesql.json"] = JSON.stringify({ databaseUri, sqlDir: "./sql", client });
  return timePeer(folder, files, ["typesql", "compile"], /export (?:async )?function query\d+\(/g);
}

function timePgtyped(folder, dbUrl) {
  const files = queryFiles(queries, (name) => `/* @name ${name} */`);
  files["config.json"] = JSON.stringify({
    dbUrl,
    srcDir: "./sql",
    transforms: [{ mode: "sql", include: "*.sql" }],
  });
  return timePeer(folder, files, ["pgtyped", "-c", "config.json"], /export const query\d+ = /g);
}

function comparison(name, theirs, ours, target) {
  const detail = `${median(theirs).toFixed(2)} s against ${median(ours).toFixed(2)} s`;
  return { name, ratio: median(theirs) / median(ours), target, detail };
}

async function compareOn(engine, folder) {
  const { title, client } = engines[engine];
  return withDatabase(engine, schemaOf(tables), folder, (url) => {
    const project = writeProject(path.join(folder, "ours"), url, queries);
    const peer = path.join(folder, "peer");
    const times = { ours: [], typeSql: [], pgtyped: [] };
    for (let round = 0; round < rounds; round++) {
      times.ours.push(generateAfresh(project).seconds);
      times.typeSql.push(timeTypeSql(peer, url, client));
      if (engine === "postgres" && round % 2 === 0) times.pgtyped.push(timePgtyped(peer, url));
    }
    const name = (tool) => `1,000 queries on ${title}: ${tool}'s time / ours`;
    return [
      comparison(name("TypeSQL"), times.typeSql, times.ours, engine === "postgres" ? "≥ 6" : undefined),
      ...(engine === "postgres" ? [comparison(name("pgtyped"), times.pgtyped, times.ours)] : []),
    ];
  });
}

export async function run() {
  installPeers();
  const results = [];
  for (const engine of Object.keys(engines))
    results.push(...(await inTemporaryFolder((folder) => compareOn(engine, folder))));
  return results;
}
