import fs from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { onTestFinished } from "vitest";
import { startProcess, type RunResult } from "../support/cli-process.js";
import { repositoryRoot } from "../support/paths.js";
import { createProject, type Files, type Project } from "../support/project.js";

const cli = path.join(repositoryRoot, "bin/sqlwright.js");

/** A project that is removed, with its processes, when the test ends. */
export function projectWith(config: object, files: Files): Project {
  const project = createProject({ "sqlwright.config.json": JSON.stringify(config), ...files });
  onTestFinished(() => project.remove());
  return project;
}

/** Every file below a folder, hidden ones too. */
export function filesIn(project: Project, folder = "generated"): Record<string, string> {
  const cwd = path.join(project.dir, folder);
  const names = globSync("**", { cwd, dot: true }).sort();
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(cwd, name), "utf8")]));
}

/** Runs the command line under the shell's `ulimit` with these arguments. */
export function runLimited(project: Project, limit: string, args: readonly string[]): Promise<RunResult> {
  const script = `ulimit ${limit} && exec "$@"`;
  const command = [process.execPath, "--max-old-space-size=512", cli, ...args];
  return startProcess("sh", ["-c", script, "sh", ...command], project.dir).exited;
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
