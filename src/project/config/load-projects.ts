import path from "node:path";
import { SetupError } from "../../diagnostics/setup-error.js";
import { ancestors, relativePath, statOf } from "../files/paths.js";
import { readSource } from "../files/read-source.js";
import { throwIfAny } from "../outcome.js";
import type { Project } from "../project.js";
import { parseConfig } from "./config-file.js";
import { nameOf, type KeyPath, type Problem } from "./find-problems.js";
import type { Invocation } from "./invocation.js";
import { resolveProject } from "./resolve-project.js";
import type { Settings } from "./settings.js";

export const configName = "sqlwright.config.json";

/** The file that `--config` names, whether or not it exists; else the nearest one. */
export function findConfig({ cwd, config }: Invocation): string | undefined {
  if (config === undefined) {
    return ancestors(cwd)
      .map((folder) => path.join(folder, configName))
      .find((file) => statOf(file) !== undefined);
  }
  const named = path.resolve(cwd, config);
  return statOf(named)?.isDirectory() ? path.join(named, configName) : named;
}

function overridesWithoutImport({ overrides = {} }: Settings, above: KeyPath): Problem[] {
  return Object.entries(overrides).flatMap(([key, override]) => {
    if (typeof override === "string" || override.import !== undefined) return [];
    if (override.decode === undefined && override.encode === undefined) return [];
    const path = [...above, "overrides", key];
    const hint = "add `import`: the module that exports the function";
    return [{ path, onKey: true, message: `${nameOf(path)} names a function but no module`, hint }];
  });
}

function sharedOutputs(projects: readonly Project[], { cwd, out: flag }: Invocation): Problem[] {
  return projects.flatMap(({ out }, index) => {
    if (projects.findIndex((other) => other.out === out) === index) return [];
    return {
      path: ["projects", index, "out"],
      message: `two projects write to \`${relativePath(cwd, out) || "."}\``,
      hint:
        flag === undefined
          ? "give each project its own `out`"
          : "--out applies to every project; leave it out",
    };
  });
}

/** Throws a `SetupError` whose paths are relative to the working folder. */
export function loadProjects(invocation: Invocation): Project[] {
  const file = findConfig(invocation);
  if (file === undefined) return [resolveProject({}, invocation.cwd, invocation)];

  const { source, problem } = readSource(file, invocation.cwd);
  if (source === undefined) throw new SetupError({ ...problem, code: "invalid-config" });
  const config = parseConfig(source);
  const { projects: entries = [{}], ...shared } = config.settings;
  const projects = entries.map((entry: Settings) => {
    const merged = {
      ...shared,
      ...entry,
      overrides: { ...shared.overrides, ...entry.overrides },
      lint: { ...shared.lint, ...entry.lint, rules: { ...shared.lint?.rules, ...entry.lint?.rules } },
    };
    return resolveProject(merged, path.dirname(file), invocation);
  });
  throwIfAny(
    [
      ...overridesWithoutImport(shared, []),
      ...entries.flatMap((entry, index) => overridesWithoutImport(entry, ["projects", index])),
      ...sharedOutputs(projects, invocation),
    ].map((found) => config.place(found)),
  );
  return projects;
}
