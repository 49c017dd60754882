import { appendFileSync } from "node:fs";
import path from "node:path";
import { diagnose } from "../diagnostics/diagnostic.js";
import { maskPasswords } from "../diagnostics/render/mask-passwords.js";
import { SetupError } from "../diagnostics/setup-error.js";
import { envFile, expand, variableOf } from "./config/environment.js";
import type { Invocation } from "./config/invocation.js";
import { configName } from "./config/load-projects.js";
import type { ConfigSettings, Settings } from "./config/settings.js";
import { relativePath, statOf } from "./files/paths.js";
import { replaceFile } from "./files/replace-file.js";
import { reasonOf } from "./files/system-error.js";
import { fromPgtyped } from "./init/from-pgtyped.js";
import { fromSqlc } from "./init/from-sqlc.js";
import { starter, withoutAbsentFile } from "./init/starter.js";
import { abortedBy, type Outcome } from "./outcome.js";

export interface InitOutcome extends Outcome {
  /** The other tool's config that was converted. */
  readonly from: string | undefined;
  readonly written: readonly string[];
  readonly notes: readonly string[];
}

/** Settles how each project reaches its database. A URL with a password goes to `.env`, not into the config. */
class Connections {
  readonly notes = new Set<string>();
  readonly secrets = new Map<string, string>();
  readonly #flags: Invocation;

  constructor(flags: Invocation) {
    this.#flags = flags;
  }

  settle(given: Settings): Settings {
    const { url = given.url, out = given.out } = this.#flags;
    const { engine, ...rest } = { ...given, ...(out !== undefined && { out }) };
    const head = { ...(engine !== undefined && { engine }) };
    if (url === undefined) {
      if (engine !== "mysql") return { ...head, ...rest };
      this.#needs(
        "SCRATCH_DATABASE_URL",
        "a MySQL or MariaDB server on which a temporary database may be created",
      );
      return { ...head, scratchUrl: "env:SCRATCH_DATABASE_URL", ...rest };
    }
    const variable = variableOf(url);
    if (variable !== undefined && (given.schema === undefined || engine === "mysql"))
      this.#needs(variable, "your database");
    return Object.assign({ ...head, url }, rest, { url: maskPasswords(url) === url ? url : this.#hide(url) });
  }

  #isSet(variable: string): boolean {
    return expand(`env:${variable}`, this.#flags.cwd, this.#flags.cwd) !== undefined;
  }

  #needs(variable: string, what: string): void {
    if (!this.#isSet(variable)) this.notes.add(`Set ${variable}, in the environment or in .env, to ${what}.`);
  }

  #hide(url: string): string {
    let variable = "SQLWRIGHT_URL";
    for (let count = 2; this.secrets.has(variable) || this.#isSet(variable); count++)
      variable = `SQLWRIGHT_URL_${count}`;
    this.secrets.set(variable, url);
    this.notes.add(
      `The URL holds a password, so it is in .env, as ${variable}. Keep that file out of version control.`,
    );
    return `env:${variable}`;
  }
}

/** `.env` has no escapes: a value takes whichever quote it does not hold. */
function envLine([name, value]: [string, string]): string {
  const quote = ["'", "`", '"'].find((mark) => !value.includes(mark)) ?? "";
  return `${name}=${quote}${value}${quote}\n`;
}

async function initialize(flags: Invocation): Promise<InitOutcome> {
  const config = path.resolve(flags.cwd, flags.config ?? configName);
  const cwd = path.dirname(config);
  const shown = (file: string): string => relativePath(flags.cwd, path.resolve(cwd, file));
  if (statOf(config) !== undefined) {
    const hint = "run `sqlwright generate`, or move the file away to start afresh";
    throw new SetupError(
      diagnose(
        { code: "usage", message: "there is a config already, and it is left as it is", hint },
        { path: shown(config) },
      ),
    );
  }
  const converted = statOf(cwd) && (fromSqlc(cwd) ?? (await fromPgtyped(cwd)));
  const early = converted ? undefined : withoutAbsentFile({ ...flags, cwd });
  const given = early?.flags ?? { ...flags, cwd };
  const { settings, files } = converted ? { ...converted, files: new Map<string, string>() } : starter(given);
  const connections = new Connections(given);
  const { projects }: ConfigSettings = settings;
  const settled =
    projects === undefined
      ? connections.settle(settings)
      : { ...settings, projects: projects.map((project) => connections.settle(project)) };
  files.set(
    config,
    `${JSON.stringify({ $schema: "./node_modules/sqlwright/sqlwright.schema.json", ...settled }, undefined, 2)}\n`,
  );

  const written = [...files.keys()].map(shown);
  try {
    if (connections.secrets.size > 0) {
      const lead = statOf(envFile(cwd))?.size ? "\n" : "";
      appendFileSync(envFile(cwd), lead + [...connections.secrets].map(envLine).join(""), { mode: 0o600 });
      written.push(shown(envFile(cwd)));
    }
    for (const [file, text] of files) replaceFile(path.resolve(cwd, file), text);
  } catch (error) {
    throw new SetupError({
      code: "unwritable-output",
      message: `the files could not be written: ${reasonOf(error)}`,
      hint: "check the folder's permissions",
    });
  }
  return {
    diagnostics: [],
    aborted: false,
    from: converted?.from,
    written,
    notes: [...(converted?.notes ?? early?.notes ?? []), ...connections.notes],
  };
}

/** Writes a config, converted from sqlc's or pgtyped's where there is one. It overwrites nothing. */
export function init(flags: Invocation): Promise<InitOutcome> {
  return initialize(flags).catch((error: unknown) => ({
    ...abortedBy(error),
    from: undefined,
    written: [],
    notes: [],
  }));
}
