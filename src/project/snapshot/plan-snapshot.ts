import { SetupError } from "../../diagnostics/setup-error.js";
import { readOutput, type Change } from "../output/plan-output.js";
import type { Compilation } from "../pipeline.js";
import { newerSnapshot, readSnapshot } from "./read-snapshot.js";
import { snapshotName } from "./snapshot.js";
import { entriesOf, snapshotText } from "./write-snapshot.js";

/** The snapshot to write, where it differs. A file with an error keeps its entries, as it keeps its output. */
export function planSnapshot({ project, options, dialect, files, failed }: Compilation): Change[] {
  const sound = files.filter((file) => file.module !== undefined);
  if (options === undefined || dialect === undefined || (sound.length === 0 && failed.length > 0)) return [];
  const previous = readOutput(project.out, snapshotName);
  const newer = newerSnapshot(previous ?? "", project);
  if (newer !== undefined) throw new SetupError(newer);

  const modules = new Map(sound.map((file) => [file.modulePath, entriesOf(file)]));
  const stored = failed.length === 0 ? undefined : readSnapshot(project).snapshot;
  for (const module of failed) {
    const kept = stored?.modules.get(module);
    if (kept !== undefined) modules.set(module, kept);
  }
  const text = snapshotText(options.engine, dialect, modules);
  return text === previous ? [] : [{ path: snapshotName, text, previous }];
}
