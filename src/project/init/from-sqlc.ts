import path from "node:path";
import { parse } from "yaml";
import { diagnose } from "../../diagnostics/diagnostic.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import type { EngineName } from "../../engines/engine.js";
import type { Settings } from "../config/settings.js";
import { statOf } from "../files/paths.js";
import { readSource } from "../files/read-source.js";
import { fieldsOf, itemsOf, lenientLint, textOf, type Conversion, type Fields } from "./conversion.js";

const engines = new Map<unknown, EngineName>([
  ["postgresql", "postgres"],
  [undefined, "postgres"],
  ["mysql", "mysql"],
  ["sqlite", "sqlite"],
]);

function refuse(file: string, message: string, hint: string): never {
  throw new SetupError(diagnose({ code: "invalid-config", message, hint }, { path: file }));
}

function pathsOf(value: unknown): string | string[] | undefined {
  return Array.isArray(value) ? value.flatMap((item) => textOf(item) ?? []) : textOf(value);
}

/** sqlc fills `${NAME}` from the environment. Its managed databases are built from the schema, as ours are. */
function urlOf(database: Fields, notes: string[]): string | undefined {
  const uri = textOf(database["uri"]);
  if (!uri?.includes("${")) return uri;
  const variable = /^\$\{(\w+)\}$/.exec(uri)?.[1];
  if (variable === undefined)
    notes.push("To use the live database in place of the schema files, set DATABASE_URL to its whole URL.");
  return `env:${variable ?? "DATABASE_URL"}`;
}

/** The types that sqlc's TypeScript plugin gives with each driver. */
function valueTypes(engine: EngineName, options: Fields): Settings {
  if (engine === "sqlite") return { bigint: "number" };
  const { support_big_numbers: big, big_number_strings: strings } = fieldsOf(options["mysql2"]);
  return {
    bigint: engine === "postgres" || (big === true && strings === true) ? "string" : "number",
    dates: "date",
  };
}

function convertPackage(entry: Fields, file: string, notes: string[]): Settings {
  const engine = engines.get(entry["engine"]);
  const [schema, queries] = [pathsOf(entry["schema"]), pathsOf(entry["queries"])];
  if (engine === undefined)
    refuse(
      file,
      `sqlwright has no engine for \`${textOf(entry["engine"]) ?? "?"}\``,
      "it converts postgresql, mysql and sqlite",
    );
  if (queries === undefined)
    refuse(file, "an entry of this sqlc config has no `queries`", "add it, and run `sqlwright init` again");
  const plugins = itemsOf(entry["codegen"]);
  const plugin = plugins.find(
    (each) => /^(?:ts|typescript)$/.test(String(each["plugin"])) || "runtime" in fieldsOf(each["options"]),
  );
  const url = urlOf(fieldsOf(entry["database"]), notes);
  return {
    engine,
    ...(url !== undefined && { url }),
    ...(schema !== undefined && { schema }),
    queries,
    out: textOf(plugin?.["out"]) ?? "generated",
    ...valueTypes(engine, fieldsOf(plugin?.["options"])),
    duplicateColumns: "suffix",
  };
}

/** Each project needs an output folder of its own, with no `index.ts` of the user's in it. */
function withOwnOutputs(projects: readonly Settings[], cwd: string): Settings[] {
  return projects.map((project, index) => {
    const { out = "" } = project;
    if (projects.filter((other) => other.out === out).length > 1)
      return { ...project, out: path.posix.join(out, `db${index + 1}`) };
    return statOf(path.resolve(cwd, out, "index.ts"))
      ? { ...project, out: path.posix.join(out, "generated") }
      : project;
  });
}

export function fromSqlc(cwd: string): Conversion | undefined {
  const file = ["sqlc.yaml", "sqlc.yml", "sqlc.json"].find((name) => statOf(path.join(cwd, name)));
  if (file === undefined) return undefined;
  const { source, problem } = readSource(path.join(cwd, file), cwd);
  if (source === undefined) throw new SetupError(problem);
  let config: Fields;
  try {
    config = fieldsOf(parse(source.text, { prettyErrors: false, logLevel: "error" }));
  } catch (error) {
    refuse(
      file,
      `this sqlc config cannot be read: ${(error as Error).message}`,
      "correct it, and run `sqlwright init` again",
    );
  }
  const notes: string[] = [];
  const entries = itemsOf(config["sql"] ?? config["packages"]);
  const [first, ...others] = withOwnOutputs(
    entries.map((entry) => convertPackage(entry, file, notes)),
    cwd,
  );
  if (first === undefined)
    refuse(
      file,
      "this sqlc config lists no `sql` or `packages`",
      "add an entry, or move the file away to start afresh",
    );
  if (/\b(?:overrides|rename)"?\s*:/.test(source.text))
    notes.push("sqlc's `overrides` and `rename` were not converted.");
  const settings =
    others.length === 0
      ? { ...first, lint: lenientLint }
      : { lint: lenientLint, projects: [first, ...others] };
  return { from: file, settings, notes };
}
