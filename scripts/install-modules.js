import fs from "node:fs";
import path from "node:path";
import { run } from "./run.js";

export function npm(args, cwd, options = {}) {
  return run("npm", [...args, "--no-audit", "--no-fund"], {
    cwd,
    shell: process.platform === "win32",
    ...options,
  });
}

/** A linked node_modules belongs to another checkout, and `npm ci` would empty it. */
export function isLinked(folder) {
  return (
    fs.lstatSync(path.join(folder, "node_modules"), { throwIfNoEntry: false })?.isSymbolicLink() ?? false
  );
}

/** Runs `npm ci` if node_modules is missing or older than the lock file, and returns its exit status. */
export function installModules(folder) {
  const modified = (file) => fs.statSync(path.join(folder, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (isLinked(folder) || modified("node_modules/.package-lock.json") >= modified("package-lock.json"))
    return 0;
  console.log(`Installing npm packages in ${path.relative(process.cwd(), folder) || "."}`);
  // Binaries come as packages of their own, so no install script has to run.
  return npm(["ci", "--include=dev", "--include=optional", "--ignore-scripts"], folder);
}
