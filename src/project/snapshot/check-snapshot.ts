import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { typeChanges } from "../../emit/type-changes.js";
import type { CompiledFile } from "../compile-files.js";
import { statOf } from "../files/paths.js";
import { outputPath } from "../output/plan-output.js";
import type { Compilation } from "../pipeline.js";
import { readSnapshot } from "./read-snapshot.js";
import { snapshotName, type FileEntries } from "./snapshot.js";
import { entriesOf } from "./write-snapshot.js";

const hint = "run `sqlwright generate`";

function changedTypes(file: CompiledFile, stored: FileEntries | undefined): Diagnostic[] {
  return file.signatures.flatMap((signature) => {
    const { name, source, nameSpan } = signature.query;
    const [before, after] = [stored?.get(name), entriesOf(file).get(name)];
    if (before === undefined || after === undefined || before.checksum === after.checksum) return [];
    return typeChanges(signature, before, after).map((message) =>
      diagnose({ code: "type-changed", message, hint }, source, nameSpan),
    );
  });
}

function covers(stored: FileEntries | undefined, entries: FileEntries): boolean {
  return (
    stored?.size === entries.size &&
    [...entries].every(([name, { query }]) => stored.get(name)?.query === query)
  );
}

/**
 * What changed since the snapshot. A description that differs without changing the output passes, since two
 * servers may word one type differently.
 */
export function checkSnapshot({ project, files, failed }: Compilation): Diagnostic[] {
  const sound = files.filter((file) => file.module !== undefined);
  if (sound.length === 0 || statOf(project.out) === undefined) return [];
  const { snapshot, problem } = readSnapshot(project);
  if (snapshot === undefined) return [problem];
  const wanted = new Set([...sound.map(({ modulePath }) => modulePath), ...failed]);
  const isCurrent =
    sound.every((file) => covers(snapshot.modules.get(file.modulePath), entriesOf(file))) &&
    [...snapshot.modules.keys()].every((module) => wanted.has(module));
  const stale = diagnose(
    { code: "stale-output", message: "the snapshot does not match the queries", hint },
    { path: outputPath(project, snapshotName) },
  );
  return [
    ...files.flatMap((file) => changedTypes(file, snapshot.modules.get(file.modulePath))),
    ...(isCurrent ? [] : [stale]),
  ];
}
