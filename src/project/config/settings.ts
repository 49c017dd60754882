import * as v from "valibot";
import { ruleCodes } from "../../diagnostics/levels.js";
import { engineNames } from "../../engines/engine.js";
import { dialectNames } from "../../syntax/dialect-name.js";

export const defaults = {
  engine: "postgres",
  queries: "sql/**/*.sql",
  out: "generated",
  case: "camel",
  duplicateColumns: "error",
  dates: "string",
  bigint: "bigint",
  timestamptz: "date",
  trimChar: false,
  prepare: true,
  importExtension: "js",
  timeoutMs: 30_000,
} as const;

/** An optional key, with the text that editors show for it. */
function key<Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.ExactOptionalSchema<v.GenericSchema<v.InferInput<Schema>, v.InferOutput<Schema>>, undefined> {
  return v.exactOptional(v.pipe(schema, v.description(description)));
}

const text = v.pipe(v.string(), v.nonEmpty("must not be empty"));
const texts = v.union([text, v.array(text)], "must be a string or a list of strings");
const milliseconds = "must be a whole number of milliseconds, from 1 to 2147483647";

const override = v.strictObject({
  type: v.pipe(text, v.description("A TypeScript type. With `import`, its leading name is imported.")),
  import: key(text, "A package, or a path relative to this file that starts with a dot."),
  decode: key(text, "A function of `import` that turns the column's usual value into `type`."),
  encode: key(text, "A function of `import` that turns `type` into the parameter's usual value."),
});

const level = v.exactOptional(v.picklist(["error", "warning", "note", "off"]));

const lint = v.strictObject({
  sources: key(
    texts,
    "The TypeScript and JavaScript files to scan: files, folders or globs. Default: all below this file.",
  ),
  rules: key(
    v.strictObject(Object.fromEntries(ruleCodes.map((code) => [code, level]))),
    "Levels, by rule code.",
  ),
  sinks: key(v.array(text), "Further functions that take SQL text."),
});

const projectEntries = {
  engine: key(v.picklist(engineNames), "The kind of database. Default: from the URL, else postgres."),
  url: key(text, "The live database: a URL, a SQLite path or an ODBC connection string, or `env:NAME`."),
  schema: key(texts, "DDL files, folders or globs, loaded when there is no `url`."),
  scratchUrl: key(text, "A server on which `schema` is loaded into a temporary database, or `env:NAME`."),
  setup: key(texts, "Statements run on connecting, such as setting the search path."),
  timeoutMs: key(
    v.pipe(
      v.number(),
      v.integer(milliseconds),
      v.minValue(1, milliseconds),
      v.maxValue(2 ** 31 - 1, milliseconds),
    ),
    `How long the server may stay silent. Default: ${defaults.timeoutMs}.`,
  ),
  dialect: key(v.picklist(dialectNames), "For ODBC: how the server reads SQL. Default: asked of the driver."),
  library: key(text, "For ODBC: a library to load in place of the driver manager."),
  queries: key(texts, `Query files, folders or globs. Default: ${defaults.queries}.`),
  out: key(text, `The output folder. Default: ${defaults.out}.`),
  case: key(
    v.picklist(["camel", "lower", "preserve"]),
    `Keys of rows and parameters. Default: ${defaults.case}.`,
  ),
  parameterCase: key(
    v.picklist(["camel", "lower", "preserve"]),
    "Keys of parameters, where they differ from those of rows. Default: as `case`.",
  ),
  duplicateColumns: key(
    v.picklist(["error", "suffix"]),
    `Two columns with one key are an error, or the second gets \`_2\`. Default: ${defaults.duplicateColumns}.`,
  ),
  dates: key(
    v.picklist(["string", "date"]),
    `DATE and TIMESTAMP as ISO strings, or as a Date in the process's time zone. Default: ${defaults.dates}.`,
  ),
  bigint: key(v.picklist(["bigint", "number", "string"]), `The type of BIGINT. Default: ${defaults.bigint}.`),
  timestamptz: key(
    v.picklist(["date", "string"]),
    `TIMESTAMP WITH TIME ZONE as a Date, or as a string with all digits. Default: ${defaults.timestamptz}.`,
  ),
  trimChar: key(v.boolean(), `Whether CHAR padding is trimmed. Default: ${defaults.trimChar}.`),
  prepare: key(v.boolean(), `False for poolers that forbid named statements. Default: ${defaults.prepare}.`),
  importExtension: key(
    v.picklist(["js", "ts", "none"]),
    `The ending of relative imports in the output. Default: ${defaults.importExtension}.`,
  ),
  overrides: key(
    v.record(v.string(), v.union([text, override], "must be a TypeScript type, or an object with `type`")),
    "TypeScript types, by SQL type or by `table.column`.",
  ),
  lint: key(lint, "Settings of the lint."),
};

const projectSchema = v.strictObject(projectEntries);

export const configSchema = v.strictObject({
  $schema: key(v.string(), "The JSON Schema of this file, for editors."),
  ...projectEntries,
  projects: key(
    v.pipe(v.array(projectSchema), v.nonEmpty("must list at least one project")),
    "One entry for each database. The keys beside `projects` are their shared defaults.",
  ),
});

export type Settings = v.InferOutput<typeof projectSchema>;
export type ConfigSettings = v.InferOutput<typeof configSchema>;
export type LintSettings = v.InferOutput<typeof lint>;
