import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { repositoryRoot } from "./paths.js";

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

export default function setup(): () => void {
  execFileSync(process.execPath, ["scripts/build.js"], { cwd: repositoryRoot, stdio: "inherit" });

  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "sqlwright-test-")));
  linkPackages(directory);
  process.env.SQLWRIGHT_TEST_DIR = directory;
  process.env.SQLWRIGHT_CACHE_DIR ??= path.join(directory, "cache");
  return () => fs.rmSync(directory, { recursive: true, force: true });
}
