import path from "node:path";
import { fileURLToPath } from "node:url";

/** The absolute path in a file engine's `url`: a plain path, or one behind `sqlite:` or `file:`. */
export function databaseFile(url: string, folder: string): string {
  if (url.startsWith("file:///")) return fileURLToPath(url);
  const file = url.replace(/^(?:sqlite3?|file):(?:\/\/)?([^?]*).*/i, "$1");
  return file === ":memory:" ? file : path.resolve(folder, file);
}
