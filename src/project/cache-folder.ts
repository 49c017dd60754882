import { homedir } from "node:os";
import path from "node:path";
import { ancestors, statOf } from "./files/paths.js";

function userCacheFolder(): string | undefined {
  const chosen = process.env[process.platform === "win32" ? "LOCALAPPDATA" : "XDG_CACHE_HOME"];
  if (chosen) return chosen;
  try {
    return path.join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
  } catch {
    // A container's user may have no home.
    return undefined;
  }
}

export function cacheFolder(root: string): string | undefined {
  const chosen = process.env["SQLWRIGHT_CACHE_DIR"];
  if (chosen) return path.resolve(chosen);
  const modules = ancestors(root)
    .map((folder) => path.join(folder, "node_modules"))
    .find((folder) => statOf(folder)?.isDirectory());
  const parent = modules === undefined ? userCacheFolder() : path.join(modules, ".cache");
  return parent && path.join(parent, "sqlwright");
}
