// What `npm install sqlwright` puts on disk. Install scripts are off, so nothing can have been compiled.
import fs from "node:fs";
import path from "node:path";
import { npm } from "../scripts/install-modules.js";
import { root } from "../scripts/root.js";
import { inTemporaryFolder, measureProcess, writeFiles } from "./support/measure.js";

export function run() {
  return inTemporaryFolder((folder) => {
    writeFiles(folder, { "package.json": "{}" });
    npm(["pack", "--silent", "--pack-destination", folder], root, { stdio: "ignore" });
    const tarball = fs.readdirSync(folder).find((file) => file.endsWith(".tgz"));
    npm(["install", "--silent", "--ignore-scripts", `./${tarball}`], folder);
    for (const command of ["init", "generate"])
      measureProcess(["node_modules/sqlwright/bin/sqlwright.js", command], folder, {
        SQLWRIGHT_CACHE_DIR: path.join(folder, "cache"),
      });
    const files = fs.readdirSync(path.join(folder, "node_modules"), { recursive: true });
    const bytes = files.reduce(
      (sum, file) => sum + fs.lstatSync(path.join(folder, "node_modules", file)).size,
      0,
    );
    return [
      {
        name: "Installed size in MB",
        ratio: bytes / 1e6,
        target: "< 70",
        detail: "with all dependencies; it then generates",
      },
    ];
  });
}
