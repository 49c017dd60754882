// Generated code against the bare drivers. Each measurement has a process of its own, in runtime/measure.js.
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { drivers, fill, statements } from "./runtime/drivers.js";

const root = fileURLToPath(new URL("..", import.meta.url));

function queriesFor({ series }) {
  const queries = [
    `-- name: GetPet :one\n${statements.one(":id")}`,
    `-- name: ListPets :many\n${statements.all}`,
    "-- name: AddVisit :exec\nINSERT INTO visit (id, note, weight) VALUES (:id, :note, :weight)",
    "-- name: AddVisits :bulk\nINSERT INTO visit (id, note, weight) VALUES (:id, :note, :weight)",
    "-- name: ClearVisits :exec\nDELETE FROM visit",
  ];
  // The tables are joined so that 5 million rows need not be stored.
  const each = `SELECT p.id, p.name, p.weight, p.note, s.n FROM pet p CROSS JOIN ${series(25)} s WHERE p.id <= :pets`;
  return [...queries, `-- name: EachPet :stream\n${each}`].join(";\n\n");
}

function generate(folder, driver, url) {
  fs.mkdirSync(path.join(folder, "sql"));
  fs.writeFileSync(path.join(folder, "sql/pets.sql"), queriesFor(driver));
  const args = [path.join(root, "bin/sqlwright.js"), "generate", "--engine", driver.engine, "--url", url];
  execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  const outfile = path.join(folder, "generated.mjs");
  buildSync({ entryPoints: [path.join(folder, "generated/index.ts")], bundle: true, format: "esm", outfile });
  return outfile;
}

function speed(name, target, { ours, theirs }, unit, against) {
  const detail = `${ours.toFixed(1)} ${unit} against ${theirs.toFixed(1)} ${unit} for ${against}`;
  return { name, ratio: theirs / ours, target, detail };
}

function memory(name, measure) {
  const [few, many] = [50_000, 5_000_000].map((rows) => measure("stream", rows));
  const detail = `peak resident memory of ${many.toFixed(0)} MB for 5 million rows, and ${few.toFixed(0)} MB for 50,000`;
  return {
    name: `${name}: memory that a stream of 5 million rows adds / 50 MB`,
    ratio: (many - few) / 50,
    target: "< 1",
    detail,
  };
}

const works = {
  lookUp: (name, measure, { lookUp }) =>
    speed(
      `${name}: speed of a one-row look-up / by hand`,
      lookUp.target,
      measure("lookUp"),
      "µs",
      lookUp.against,
    ),
  rows: (name, measure) =>
    speed(`${name}: speed of 200,000 rows / bare driver`, ">= 0.95", measure("rows"), "ms", "the driver"),
  bulk: (name, measure) =>
    speed(
      `${name}: speed of :bulk / single inserts`,
      ">= 10",
      measure("bulk"),
      "ms",
      "100,000 inserts in one transaction",
    ),
  stream: memory,
};

/** `only` is a pattern for names such as `pg rows`. */
export async function run(only = /./) {
  const results = [];
  for (const [name, driver] of Object.entries(drivers)) {
    const wanted = driver.works.filter((work) => only.test(`${name} ${work}`));
    if (wanted.length === 0) continue;
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "sqlwright-bench-"));
    const { url, drop } = await driver.create(`sqlwright_bench_${randomBytes(6).toString("hex")}`, folder);
    try {
      await fill(driver, url);
      const args = [path.join(root, "bench/runtime/measure.js"), name, url, generate(folder, driver, url)];
      const measure = (...work) =>
        JSON.parse(
          execFileSync(process.execPath, ["--expose-gc", ...args, ...work.map(String)], { encoding: "utf8" }),
        );
      for (const work of wanted) results.push(works[work](name, measure, driver));
    } finally {
      await drop();
      fs.rmSync(folder, { recursive: true, force: true });
    }
  }
  return results;
}
