// Runs the benchmarks that are named on the command line, or all of them, and prints a table of ratios.
import "../scripts/install-for-tests.js";
import fs from "node:fs";
import os from "node:os";
import { runOrExit } from "../scripts/run.js";
import { startServers } from "./support/servers.js";

const topics = fs
  .readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".js") && file !== "run.js")
  .map((file) => file.slice(0, -3));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : topics;
const unknown = wanted.find((topic) => !topics.includes(topic));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${topics.join(", ")}`);
  process.exit(2);
}

runOrExit(process.execPath, ["scripts/build.js"]);
const stopServers = await startServers();
try {
  console.log(`\nNode ${process.version}, ${os.availableParallelism()} cores, ${os.cpus()[0]?.model}\n`);
  console.log("| Measure | Result | Target | Detail |\n| --- | --- | --- | --- |");
  for (const topic of wanted) {
    const { run } = await import(`./${topic}.js`);
    for (const { name, ratio, target, detail } of await run())
      console.log(`| ${name} | ${Number(ratio.toPrecision(3))} | ${target ?? ""} | ${detail} |`);
  }
} finally {
  await stopServers();
}
