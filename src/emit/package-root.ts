import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function findRoot(folder: string): string {
  const isRoot = existsSync(join(folder, "package.json")) || dirname(folder) === folder;
  return isRoot ? folder : findRoot(dirname(folder));
}

/** The installed package's folder, found alike from the source and from the bundle. */
export const packageRoot: string = findRoot(dirname(fileURLToPath(import.meta.url)));
