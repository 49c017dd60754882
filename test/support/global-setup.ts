import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { howToGet, isAvailable, requirements } from "../../scripts/requirements.js";
import { repositoryRoot } from "./paths.js";
import { startMariadb } from "./servers/mariadb.js";
import { startMysql8 } from "./servers/mysql-8.js";
import { startPostgres } from "./servers/postgres.js";
import type { Server } from "./servers/server.js";
import { startVirtuoso } from "./servers/virtuoso.js";

const sharedServers = [
  { ...requirements.postgres, start: startPostgres },
  { ...requirements.mysql, start: startMariadb },
  { ...requirements["mysql-8"], start: startMysql8 },
  { ...requirements.virtuoso, start: startVirtuoso },
];

const linkedPackages = {
  node_modules: ["pg", "@electric-sql", "mysql2", "koffi", "postgres", "@types"],
  "test/drivers/node_modules": ["better-sqlite3", "odbc"],
};

/** Test projects live below `directory`, so Node and TypeScript find these from any of them. */
function linkPackages(directory: string): void {
  fs.mkdirSync(path.join(directory, "node_modules"));
  for (const [folder, names] of Object.entries(linkedPackages)) {
    for (const name of names) {
      const target = path.join(repositoryRoot, folder, name);
      if (fs.existsSync(target))
        fs.symlinkSync(target, path.join(directory, "node_modules", name), "junction");
    }
  }
}

function reportMissing(): void {
  const missing = Object.keys(requirements).filter((name) => !isAvailable(name));
  if (missing.length === 0) return;
  const list = missing.map((name) => `  ${name}: ${howToGet(name)}`).join("\n");
  if (process.env.CI === "true") throw new Error(`With CI=true nothing may be skipped. Missing:\n${list}`);
  console.warn(`Skipping the tests that need:\n${list}\n`);
}

function startSharedServers(): Promise<Server[]> {
  const wanted = sharedServers.filter(({ variable, installed }) => !process.env[variable] && installed());
  return Promise.all(
    wanted.map(async ({ variable, start }) => {
      const server = await start();
      process.env[variable] = server.url;
      return server;
    }),
  );
}

export default async function setup(): Promise<() => Promise<void>> {
  reportMissing();
  execFileSync(process.execPath, ["scripts/build.js"], { cwd: repositoryRoot, stdio: "inherit" });

  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "sqlwright-test-")));
  // Unlike the teardown, this also runs on Ctrl-C.
  process.once("exit", () => fs.rmSync(directory, { recursive: true, force: true, maxRetries: 3 }));
  linkPackages(directory);
  process.env.SQLWRIGHT_TEST_DIR = directory;
  process.env.SQLWRIGHT_CACHE_DIR ??= path.join(directory, "cache");

  const servers = await startSharedServers();
  return async () => void (await Promise.all(servers.map((server) => server.stop())));
}
