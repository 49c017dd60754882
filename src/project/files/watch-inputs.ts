import path from "node:path";
import { watch, type FSWatcher } from "chokidar";
import { envFile } from "../config/environment.js";
import type { Invocation } from "../config/invocation.js";
import { configName, findConfig, loadProjects } from "../config/load-projects.js";
import { ancestors, isWithin, relativePath, statOf } from "./paths.js";
import { targetsOf } from "./selection.js";

/** The files and folders that a run reads, whether or not they exist yet. All are absolute. */
export interface Watched {
  readonly root: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

export function watchedPaths(invocation: Invocation): Watched {
  const config = findConfig(invocation) ?? path.join(invocation.cwd, configName);
  const root = path.dirname(config);
  const settings = [config, envFile(root), envFile(invocation.cwd)];
  try {
    const projects = loadProjects(invocation);
    const targets = projects.flatMap(({ queries, schema }) => [...targetsOf(queries), ...targetsOf(schema)]);
    const inputs = [...new Set([...settings, ...targets.map((target) => target.path)])];
    return { root, inputs, outputs: projects.map(({ out }) => out) };
  } catch {
    // The run reports what is wrong; until that is mended only the settings matter.
    return { root, inputs: settings, outputs: [] };
  }
}

function matters(file: string, { inputs, outputs }: Watched): boolean {
  return inputs.some((input) => {
    if (isWithin(file, input)) return true;
    if (!isWithin(input, file) || /(^|\/)(\.|node_modules(\/|$))/.test(relativePath(input, file)))
      return false;
    return !outputs.some((out) => isWithin(out, file) && (file.endsWith(".ts") || !isWithin(out, input)));
  });
}

export interface WatchListener {
  readonly onChange: () => void;
  readonly onError: (error: unknown) => void;
}

/** Watches from a folder above the inputs, so that an input folder may be deleted and come back. */
export async function watchInputs(
  watched: Watched,
  { onChange, onError }: WatchListener,
): Promise<FSWatcher> {
  const tops = watched.inputs.flatMap((input) => {
    const start = isWithin(watched.root, input) ? watched.root : path.dirname(input);
    return ancestors(start).find((folder) => statOf(folder) !== undefined) ?? [];
  });
  const watcher = watch([...new Set(tops)], {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    atomic: false,
    ignored: (file) => !matters(path.resolve(file), watched),
  });
  watcher.on("all", onChange).on("error", onError);
  // Chokidar drops a change that closely follows another to the same file; its raw events keep it.
  watcher.on("raw", (_event, _name, details) => {
    const { watchedPath } = details as { watchedPath?: string };
    if (watchedPath !== undefined && statOf(watchedPath)?.isFile()) onChange();
  });
  await new Promise<void>((resolve) => watcher.once("ready", resolve));
  return watcher;
}
