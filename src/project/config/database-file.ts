import path from "node:path";
import { fileURLToPath } from "node:url";

/** The absolute path in a file engine's `url`: a plain path, or one behind `sqlite:` or `file:`. `:memory:` names none. */
export function databaseFile(url: string, folder: string): string | undefined {
  if (url.startsWith("file:///")) return fileURLToPath(url);
  const file = url.replace(/^(?:sqlite3?|file):(?:\/\/)?([^?]*).*/i, "$1");
  return file === ":memory:" ? undefined : path.resolve(folder, file);
}
