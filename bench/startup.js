// What a short command costs, against starting Node with nothing to do.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { cli, median, plainEnvironment as env } from "./support/measure.js";

const rounds = 21;

const queries = `-- name: GetPet :one
SELECT id, name, weight FROM pet WHERE id = :id;

-- name: RenamePet :exec
UPDATE pet SET name = :name WHERE id = :id;
`;

const commands = [
  { name: "bare Node", args: ["empty.js"], prints: "" },
  { name: "--help", args: [cli, "--help"], prints: "Usage: sqlwright" },
  { name: "lint of one .sql file", args: [cli, "lint", "pets.sql"], prints: "Linted 1 file: clean" },
];

function millisecondsOf({ name, args, prints }, cwd) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" });
  const elapsed = performance.now() - start;
  if (status !== 0 || !(stdout + stderr).includes(prints))
    throw new Error(`${name} failed:\n${stdout}${stderr}`);
  return elapsed;
}

export async function run() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "sqlwright-bench-"));
  try {
    fs.writeFileSync(path.join(folder, "empty.js"), "");
    fs.writeFileSync(path.join(folder, "pets.sql"), queries);
    const times = Array.from({ length: rounds }, () => commands.map((each) => millisecondsOf(each, folder)));
    const [bare, ...others] = commands.map(({ name }, index) => ({
      name,
      ms: median(times.map((round) => round[index])),
    }));
    return others.map(({ name, ms }) => ({
      name: `${name} / ${bare.name}`,
      ratio: ms / bare.ms,
      target: "< 3",
      detail: `${ms.toFixed(0)} ms against ${bare.ms.toFixed(0)} ms`,
    }));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
