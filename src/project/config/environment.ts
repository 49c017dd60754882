import path from "node:path";
import { parseEnv } from "node:util";
import { SetupError } from "../../diagnostics/setup-error.js";
import { statOf } from "../files/paths.js";
import { readSource } from "../files/read-source.js";

export function envFile(folder: string): string {
  return path.join(folder, ".env");
}

/** The name in `env:NAME`. */
export function variableOf(value: string | undefined): string | undefined {
  return value?.startsWith("env:") ? value.slice("env:".length).trim() : undefined;
}

function readEnvFile(folder: string, cwd: string): NodeJS.Dict<string> {
  // Python's virtual environments are often folders of this name.
  if (!statOf(envFile(folder))?.isFile()) return {};
  const { source, problem } = readSource(envFile(folder), cwd);
  if (source === undefined) throw new SetupError(problem);
  return parseEnv(source.text);
}

/** `value`, or what its variable holds. An empty variable counts as unset, as CI gives for a missing secret. */
export function expand(value: string | undefined, root: string, cwd: string): string | undefined {
  const name = variableOf(value);
  if (name === undefined) return value;
  return (process.env[name] ?? readEnvFile(root, cwd)[name] ?? readEnvFile(cwd, cwd)[name]) || undefined;
}
