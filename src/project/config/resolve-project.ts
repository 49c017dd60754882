import path from "node:path";
import { SetupError } from "../../diagnostics/setup-error.js";
import type { Override } from "../../emit/options.js";
import type { EngineName } from "../../engines/engine.js";
import { engineOfUrl, isFileEngine } from "../../engines/open-engine.js";
import { dialectNames } from "../../syntax/dialect-name.js";
import { relativePath } from "../files/paths.js";
import type { Selection } from "../files/selection.js";
import type { Project } from "../project.js";
import { databaseFile } from "./database-file.js";
import { expand, variableOf } from "./environment.js";
import type { Invocation } from "./invocation.js";
import { defaults, type Settings } from "./settings.js";

export function listOf(value: string | readonly string[] | undefined): readonly string[] {
  return typeof value === "string" ? [value] : (value ?? []);
}

function chooseEngine(named: EngineName | undefined, url: string | undefined): EngineName {
  const implied = url === undefined ? undefined : engineOfUrl(url);
  // Only a scheme is proof: a connection string or a path may look like anything.
  if (named !== undefined && implied !== undefined && named !== implied && /^\w+:\/\//.test(url ?? "")) {
    throw new SetupError({
      code: "invalid-config",
      message: `the engine is \`${named}\`, but the URL is one for \`${implied}\``,
      hint: "correct the URL, or leave the engine out and it is taken from the URL",
    });
  }
  return named ?? implied ?? defaults.engine;
}

function resolveOverrides(
  overrides: Settings["overrides"],
  root: string,
  out: string,
): Record<string, Override> {
  const resolve = (override: Override): Override => {
    if (!override.import?.startsWith(".")) return override;
    const relative = relativePath(out, path.resolve(root, override.import));
    return { ...override, import: /^\.\.(\/|$)/.test(relative) ? relative : `./${relative}` };
  };
  return Object.fromEntries(
    Object.entries(overrides ?? {}).map(([key, value]) => [
      key,
      typeof value === "string" ? { type: value } : resolve(value),
    ]),
  );
}

export function resolveProject(given: Settings, root: string, flags: Invocation): Project {
  const { cwd } = flags;
  const settings = { ...defaults, ...given };
  const selection = (key: "schema" | "queries"): Selection =>
    flags[key] === undefined
      ? { folder: root, patterns: listOf(settings[key]) }
      : { folder: cwd, patterns: flags[key] };

  const writtenUrl = flags.url ?? settings.url;
  const url = expand(writtenUrl, root, cwd);
  const scratchUrl = expand(settings.scratchUrl, root, cwd);
  const engine = chooseEngine(flags.engine ?? given.engine, url ?? scratchUrl);
  const engineIsKnown = (flags.engine ?? given.engine ?? url ?? scratchUrl) !== undefined;
  const out = flags.out === undefined ? path.resolve(root, settings.out) : path.resolve(cwd, flags.out);
  const setup = listOf(settings.setup);
  const { library } = settings;

  return {
    root,
    engine,
    engineIsKnown,
    dialect: settings.dialect ?? dialectNames.find((name) => name === engine && engineIsKnown),
    connection: {
      url:
        url !== undefined && isFileEngine(engine)
          ? databaseFile(url, flags.url === undefined ? root : cwd)
          : url,
      scratchUrl,
      setup,
      dialect: settings.dialect,
      library: library?.startsWith(".") ? path.resolve(root, library) : library,
      timeoutMs: settings.timeoutMs,
    },
    unsetVariable: url === undefined ? variableOf(writtenUrl) : undefined,
    unsetScratchVariable: scratchUrl === undefined ? variableOf(settings.scratchUrl) : undefined,
    schema: selection("schema"),
    schemaIsFromFlag: flags.schema !== undefined,
    queries: selection("queries"),
    out,
    emit: {
      engine,
      case: settings.case,
      parameterCase: settings.parameterCase ?? settings.case,
      duplicateColumns: settings.duplicateColumns,
      dates: settings.dates,
      bigint: settings.bigint,
      timestamptz: settings.timestamptz,
      trimChar: settings.trimChar,
      prepare: settings.prepare,
      importExtension: settings.importExtension,
      overrides: resolveOverrides(settings.overrides, root, out),
      setup,
      library,
    },
    lint: settings.lint ?? {},
  };
}
