import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { has } from "../support/has.js";
import { createPostgresDatabase } from "../support/postgres.js";
import { createProject } from "../support/project.js";

const unsafeSql = "-- name: Find :many\nSELECT id FROM team WHERE name = '${name}';\n";
const unsafeSource =
  "export const find = (db, name) => db.query(`SELECT id FROM team WHERE name = '${name}'`);\n";
const unordered = "-- name: Some :many\nSELECT id FROM team LIMIT :n;\n";
const places = (diagnostics: any[]) => diagnostics.map(({ file, code }) => `${file} ${code}`);

test("with no config it lints the working folder, without node_modules", async () => {
  const project = createProject({
    "db/q.SQL": unsafeSql,
    "src/a.js": unsafeSource,
    "node_modules/x/a.js": unsafeSource,
  });
  const { status, diagnostics } = await project.runJson(["lint"]);
  expect(places(diagnostics)).toEqual(["db/q.SQL interpolation", "src/a.js sql-injection"]);
  expect(status).toBe(1);
  expect(places((await project.runJson(["lint", "src/**/*.js"])).diagnostics)).toEqual([
    "src/a.js sql-injection",
  ]);
});

test.each(["missing.sql", "nothing/**/*.ts", "notes.txt"])(
  "%s is reported, beside the findings of other paths",
  async (name) => {
    const project = createProject({ "q.sql": unsafeSql, "notes.txt": "" });
    const { status, diagnostics } = await project.runJson(["lint", "q.sql", name]);
    expect(diagnostics.map(({ code }) => code)).toEqual(["no-files", "interpolation"]);
    expect(diagnostics[0].message).toContain(name);
    expect(status).toBe(2);
  },
);

test("warnings pass, unless there are more than --max-warnings", async () => {
  const project = createProject({ "q.sql": unordered });
  const statusWith = async (...flags: string[]) => (await project.run(["lint", ...flags])).status;
  expect(
    await Promise.all([
      statusWith(),
      statusWith("--max-warnings", "1"),
      statusWith("--max-warnings", "0"),
      statusWith("--max-warnings", "x"),
    ]),
  ).toEqual([0, 0, 1, 2]);
});

test("the config sets levels, and a misspelt rule gets a suggestion", async () => {
  const config = (rules: object) => JSON.stringify({ lint: { rules } });
  const project = createProject({
    "sql/q.sql": unordered,
    "a.js": unsafeSource,
    "sqlwright.config.json": config({ "unordered-paging": "error", "sql-injection": "off" }),
  });
  expect((await project.runJson(["lint"])).diagnostics).toMatchObject([
    { code: "unordered-paging", severity: "error" },
  ]);
  project.write("sqlwright.config.json", config({ "unorderd-paging": "off" }));
  const { status, diagnostics } = await project.runJson(["lint"]);
  expect([status, diagnostics[0].hint]).toEqual([2, "did you mean `unordered-paging`?"]);
});

describe("--fix", () => {
  const before =
    "-- name: Find :many\r\n-- Größe €\r\nSELECT id FROM team WHERE name LIKE '%${name}%'\r\n  AND id = #{id};\r\n";
  const after = before.replace("'%${name}%'", "'%' || :name || '%'").replace("#{id}", ":id");
  const encodings: Record<string, (text: string) => Buffer> = {
    "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
    "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "Windows-1252": (text) => Buffer.from(text.replace("€", "\x80"), "latin1"),
  };

  test.each(Object.entries(encodings))("changes nothing but the interpolation in %s", async (_, encode) => {
    const project = createProject({ "q.sql": encode(before) });
    expect(await project.run(["lint", "--fix"])).toMatchObject({
      status: 0,
      stdout: "Linted 1 file: 2 problems fixed, clean\n",
    });
    expect(fs.readFileSync(path.join(project.dir, "q.sql"))).toEqual(encode(after));
  });

  test("leaves what is not certain, and still fails on it", async () => {
    const text = "-- name: A\nSELECT id FROM ${table} ORDER BY ${sort};\n-- name: B\nSELECT $1, ${b};\n";
    const project = createProject({ "q.sql": text });
    expect((await project.run(["lint", "--fix"])).status).toBe(1);
    expect(project.read("q.sql")).toBe(text);
  });
});

test("SARIF output is valid against the 2.1.0 schema", async () => {
  const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const validate = new Ajv({ schemaId: "auto", validateSchema: false, meta: false }).compile({
    ...schema,
    $schema: undefined,
  });
  const project = createProject({ "my sql/q.sql": unsafeSql + unordered, "a.js": unsafeSource });
  const log = JSON.parse((await project.run(["lint", ".", "missing", "--format", "sarif"])).stdout);
  expect(log.runs[0].results).toHaveLength(4);
  expect([validate(log), validate.errors]).toEqual([true, null]);
  expect(validate({ ...log, runs: [{}] })).toBe(false);
});

describe.skipIf(!has("postgres"))("with a database", () => {
  const schema = "CREATE TABLE team (id int PRIMARY KEY, name text NOT NULL, rival int);";

  test("only the injection rules stop generate, and check runs them all", async () => {
    const { url } = await createPostgresDatabase(schema);
    const project = createProject({
      "sqlwright.config.json": JSON.stringify({ url, schema: "schema.sql" }),
      "schema.sql": `${schema}\nCREATE PROCEDURE wipe(t text) LANGUAGE plpgsql AS $$ BEGIN EXECUTE 'TRUNCATE ' || t; END $$;`,
      "sql/a.sql":
        "-- name: Clear :exec\nDELETE FROM team;\n-- name: Unrivalled :many\nSELECT id FROM team WHERE id NOT IN (SELECT rival FROM team);",
      "src/a.js": unsafeSource,
    });
    expect(await project.runJson(["generate"])).toMatchObject({ status: 0, diagnostics: [] });
    expect(places((await project.runJson(["check"])).diagnostics)).toEqual([
      "schema.sql dynamic-sql",
      "sql/a.sql missing-where",
      "sql/a.sql nullable-not-in",
      "src/a.js sql-injection",
    ]);

    project.write(
      "sql/b.sql",
      "-- name: Drop :exec\nDO $$ BEGIN EXECUTE 'DROP TABLE ' || current_setting('app.t'); END $$;",
    );
    expect(places((await project.runJson(["generate"])).diagnostics)).toEqual(["sql/b.sql dynamic-sql"]);
    expect(project.exists("generated/b.ts")).toBe(false);
  });
});
