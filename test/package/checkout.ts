import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { startProcess } from "../support/cli-process.js";
import { repositoryRoot } from "../support/paths.js";

export function git(cwd: string, ...args: string[]): string {
  const identity = [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
  ];
  return execFileSync("git", [...identity, ...args], { cwd, encoding: "utf8" });
}

/** Apart from the run's folder, whose linked packages would hide a missing dependency. */
export function isolatedDirectory(): string {
  return fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "sqlwright-package-")));
}

/** A new repository with what a commit of the working tree would hold: nothing installed, nothing built. */
export function createCheckout(directory: string): string {
  fs.mkdirSync(directory, { recursive: true });
  git(directory, "init", "--quiet");
  // Listed through the new repository, so that this also works from a download without .git.
  const listing = git(
    directory,
    `--work-tree=${repositoryRoot}`,
    "ls-files",
    "--others",
    "--exclude-standard",
    "-z",
  );
  for (const file of listing.split("\0").filter(Boolean)) {
    fs.cpSync(path.join(repositoryRoot, file), path.join(directory, file));
  }
  git(directory, "add", "--all");
  git(directory, "commit", "--quiet", "--message", "Snapshot");
  return directory;
}

/** Runs a command that has to succeed, as from a user's shell, and returns its standard output. */
export async function succeed(cwd: string, command: string, ...args: string[]): Promise<string> {
  const ownPaths = (process.env.PATH ?? "")
    .split(path.delimiter)
    .filter((entry) => !entry.includes("node_modules"));
  const env = {
    PATH: ownPaths.join(path.delimiter),
    NODE_ENV: undefined,
    NODE_PATH: undefined,
    npm_config_prefer_offline: "true",
  };
  const { status, stdout, stderr } = await startProcess(command, args, cwd, { env }).exited;
  if (status !== 0)
    throw new Error(`${command} ${args.join(" ")} exited with ${status}:\n${stdout}\n${stderr}`);
  return stdout;
}
