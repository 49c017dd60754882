import { readdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "jsonc-parser";
import type { Settings } from "../config/settings.js";
import { relativePath } from "../files/paths.js";
import { readSource } from "../files/read-source.js";
import { select } from "../files/selection.js";
import { fieldsOf, itemsOf, lenientLint, textOf, type Conversion, type Fields } from "./conversion.js";

function textIn(cwd: string, file: string): string {
  return readSource(path.resolve(cwd, file), cwd).source?.text ?? "";
}

/** pgtyped's config has no fixed name: a script of package.json may name it, or it is here beside it. */
async function findConfig(cwd: string): Promise<{ file: string; config: Fields } | undefined> {
  const named = /\bpgtyped\b[^"&|]*?(?:-c|--config)[ =]([^\s"&|]+)/.exec(textIn(cwd, "package.json"))?.[1];
  const here = readdirSync(cwd).filter(
    (name) => /\.json$|^\.?pgtyped.*(?:rc|\.c?js)$/.test(name) && !/^package/.test(name),
  );
  for (const file of [...(named === undefined ? [] : [named]), ...here.sort()]) {
    const module = /\.c?js$/.test(file)
      ? fieldsOf(await import(pathToFileURL(path.resolve(cwd, file)).href).catch(() => undefined))
      : undefined;
    const config = fieldsOf(module === undefined ? parse(textIn(cwd, file)) : module["default"]);
    if (itemsOf(config["transforms"]).some((transform) => "mode" in transform)) return { file, config };
  }
  return undefined;
}

function urlOf(config: Fields): string {
  const given = textOf(config["dbUrl"]);
  if (given !== undefined || config["db"] === undefined) return given ?? "env:DATABASE_URL";
  const db = fieldsOf(config["db"]);
  const part = (key: string, otherwise: string): string => encodeURIComponent(textOf(db[key]) ?? otherwise);
  const login =
    part("user", "postgres") + (textOf(db["password"]) === undefined ? "" : `:${part("password", "")}`);
  const ssl =
    fieldsOf(db["ssl"])["rejectUnauthorized"] === false
      ? "?sslmode=no-verify"
      : db["ssl"]
        ? "?sslmode=verify-full"
        : "";
  return `postgres://${login}@${part("host", "127.0.0.1")}:${part("port", "5432")}/${part("dbName", "postgres")}${ssl}`;
}

/** An override there only renames a type. It carries over where a setting here makes it true. */
const overrideSettings: Readonly<Record<string, Settings>> = {
  "int8 number": { bigint: "number" },
  "int8 bigint": { bigint: "bigint" },
  "int8 string": {},
  "date string": { dates: "string" },
  "timestamp string": { dates: "string" },
  "timestamptz string": { timestamptz: "string" },
};

function convertOverrides(overrides: Fields, notes: string[]): Settings {
  let settings: Settings = {};
  for (const [name, override] of Object.entries(overrides)) {
    const known =
      overrideSettings[`${name} ${(textOf(fieldsOf(override)["return"] ?? override) ?? "").toLowerCase()}`];
    if (known === undefined)
      notes.push(
        `The override of \`${name}\` was not converted: give it a \`decode\` function under \`overrides\`.`,
      );
    settings = { ...settings, ...known };
  }
  return settings;
}

function queryPatterns(config: Fields, cwd: string, notes: string[]): string[] {
  const transforms = itemsOf(config["transforms"]);
  if (transforms.some(({ mode }) => mode !== "sql"))
    notes.push("Queries in `sql` tags are not read: move them into .sql files.");
  const includes = transforms
    .filter(({ mode }) => mode === "sql")
    .flatMap(({ include }) => textOf(include) ?? []);
  const patterns = (includes.length === 0 ? ["*.sql"] : includes).map((include) =>
    path.posix.join(textOf(config["srcDir"]) ?? ".", "**", include.replace(/^\*\*\//, "")),
  );
  // pgtyped passes over a file without queries, such as a migration.
  const others = select({ folder: cwd, patterns }).files.filter(
    (file) => !textIn(cwd, file).includes("@name"),
  );
  return [...patterns, ...others.map((file) => `!${relativePath(cwd, file)}`)];
}

export async function fromPgtyped(cwd: string): Promise<Conversion | undefined> {
  const found = await findConfig(cwd);
  if (found === undefined) return undefined;
  const { file, config } = found;
  const notes: string[] = [];
  const settings: Settings = {
    engine: "postgres",
    url: urlOf(config),
    queries: queryPatterns(config, cwd, notes),
    out: "generated",
    case: config["camelCaseColumnNames"] === true ? "camel" : "preserve",
    parameterCase: "preserve",
    bigint: "string",
    dates: "date",
    duplicateColumns: "suffix",
    ...convertOverrides(fieldsOf(config["typesOverrides"]), notes),
    // There every parameter is optional unless it is marked.
    lint: { rules: { ...lenientLint.rules, "nullable-comparison": "off" } },
  };
  return { from: file, settings, notes };
}
