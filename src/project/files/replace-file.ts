import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";

/** Random, since runs in two containers may share a folder and a process id. */
export function draftIn(folder: string): string {
  return path.join(folder, `.sqlwright-${crypto.randomUUID().replaceAll("-", "").slice(-16)}.tmp`);
}

export function isDraft(name: string): boolean {
  return /^\.sqlwright-[0-9a-f]{16}\.tmp$/.test(name);
}

/** By renaming, so that no reader ever sees half a file. */
export function replaceFile(file: string, content: string | Uint8Array, mode?: number): void {
  mkdirSync(path.dirname(file), { recursive: true });
  const draft = draftIn(path.dirname(file));
  try {
    writeFileSync(draft, content, mode === undefined ? {} : { mode });
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}
