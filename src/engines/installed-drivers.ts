import fs from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import type { EngineName } from "./engine.js";

/** What generated code can run on. The first is the one to suggest. */
export const driverPackages: Readonly<Record<EngineName, readonly [string, ...string[]]>> = {
  postgres: ["pg", "postgres", "@electric-sql/pglite"],
  mysql: ["mysql2"],
  sqlite: ["better-sqlite3", "node:sqlite"],
  odbc: ["koffi", "odbc"],
};

export interface InstalledDriver {
  readonly name: string;
  readonly version: string;
}

function versionOf(name: string, root: string): string | undefined {
  if (name.startsWith("node:")) return isBuiltin(name) ? process.versions.node : undefined;
  // The manifest is read by path, since a package's `exports` may hide it.
  for (const folder of createRequire(path.join(root, "package.json")).resolve.paths(name) ?? []) {
    try {
      const manifest = fs.readFileSync(path.join(folder, name, "package.json"), "utf8");
      return String((JSON.parse(manifest) as { version?: unknown }).version);
    } catch {
      continue;
    }
  }
  return undefined;
}

/** The engine's driver packages that code in `root` can import. None is loaded. */
export function installedDrivers(engine: EngineName, root: string): InstalledDriver[] {
  return driverPackages[engine].flatMap((name) => {
    const version = versionOf(name, root);
    return version === undefined ? [] : [{ name, version }];
  });
}
