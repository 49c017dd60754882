import type { RunOptions } from "../project/workspace.js";
import type { Flags } from "./command.js";
import { showProgress } from "./terminal.js";

export function runOptions(flags: Flags): RunOptions {
  return { ...flags, cwd: process.cwd(), progress: showProgress };
}
