// From saving one query file to its new output on disk, against a full run of 1,000 queries.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cli, inTemporaryFolder, median } from "./support/measure.js";
import { generateAfresh, queriesOf, schemaOf, withDatabase, writeProject } from "./support/workload.js";

async function until(isSo) {
  for (const started = performance.now(); !isSo(); await sleep(1))
    if (performance.now() - started > 60_000) throw new Error("watch did not follow");
}

async function timeSaves(project) {
  const watcher = spawn(process.execPath, [cli, "watch"], { cwd: project });
  let said = "";
  for (const stream of [watcher.stdout, watcher.stderr]) stream.on("data", (text) => (said += text));
  try {
    await until(() => said.includes("Watching for changes"));
    const times = [];
    for (let save = 0; save < 21; save++) {
      await sleep(200);
      const started = performance.now();
      fs.appendFileSync(
        path.join(project, `sql/file${save}.sql`),
        `-- name: added\nSELECT name FROM t${save} WHERE id = :id;\n`,
      );
      await until(() =>
        fs.readFileSync(path.join(project, `generated/file${save}.ts`), "utf8").includes("function added("),
      );
      times.push((performance.now() - started) / 1000);
    }
    return times;
  } finally {
    watcher.kill("SIGINT");
    await once(watcher, "exit");
  }
}

export function run() {
  return inTemporaryFolder((folder) =>
    withDatabase("postgres", schemaOf(50), folder, async (url) => {
      const project = writeProject(folder, url, queriesOf(1000, 50));
      const full = median(Array.from({ length: 5 }, () => generateAfresh(project).seconds));
      const save = median(await timeSaves(project));
      const detail = `${(save * 1000).toFixed(0)} ms against ${(full * 1000).toFixed(0)} ms`;
      return [{ name: "watch: a save / a full run", ratio: save / full, target: "≤ 0.1", detail }];
    }),
  );
}
