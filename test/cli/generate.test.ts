import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { has } from "../support/has.js";
import { createPostgresDatabase, postgresUrl } from "../support/postgres.js";
import { createProject } from "../support/project.js";
import { withDatabase, type TestDatabase } from "../support/test-database.js";
import { clinic, query, schema } from "./clinic.js";

describe.skipIf(!has("postgres"))("on a live server", () => {
  let database: TestDatabase;
  beforeAll(async () => {
    database = await createPostgresDatabase(schema);
  });
  afterAll(() => database.drop());

  test("generate writes only what differs, and a CRLF checkout does not differ", async () => {
    const project = clinic(database.url);
    const first = await project.runJson(["generate"]);
    expect(first).toMatchObject({ status: 0, diagnostics: [] });
    expect(first.json.written).toEqual(
      expect.arrayContaining(["generated/pets.ts", "generated/admin/names.ts", "generated/index.ts"]),
    );
    for (const file of first.json.written) project.write(file, project.read(file).replaceAll("\n", "\r\n"));
    expect(await project.run(["generate"])).toEqual({
      status: 0,
      stdout: "Generated 2 queries: already up to date\n",
      stderr: "",
    });
    expect((await project.run(["check"])).status).toBe(0);
  });

  test("all errors are reported in order; their files keep their output and the others are written", async () => {
    const project = clinic(database.url);
    await project.run(["generate"]);
    const lastGood = project.read("generated/pets.ts");
    project.write({
      "sql/pets.sql": query("A", "SELECT nme FROM pet") + query("B", "SELECT '${x}'") + query("Fine"),
      "sql/broken.sql": query("C", "SELECT * FROM pett"),
      "sql/visits.sql": query("Visits"),
    });
    expect(await project.runJson(["generate"])).toMatchObject({
      status: 1,
      diagnostics: [
        { file: "sql/broken.sql", line: 2 },
        { file: "sql/pets.sql", line: 2, column: 8 },
        { file: "sql/pets.sql", line: 4, code: "interpolation" },
      ],
      json: {
        written: ["generated/visits.ts", "generated/index.ts", "generated/sqlwright.snapshot.json"],
        removed: [],
      },
    });
    expect(project.read("generated/pets.ts")).toBe(lastGood);
    expect(Object.keys(await project.load("generated/index.ts"))).toEqual(
      expect.arrayContaining(["pets", "visits"]),
    );

    const described = await project.runJson(["describe"]);
    expect(described.status).toBe(1);
    expect(described.queries.map(({ name }) => name)).toEqual(["listNames", "fine", "visits"]);
  });

  test("check names stale, missing and orphaned output without touching it, and generate mends it", async () => {
    const project = clinic(database.url, { "sql/visits.sql": query("Visits") });
    expect(await project.runJson(["check"])).toMatchObject({
      status: 1,
      diagnostics: [{ code: "missing-output", file: "generated" }],
    });
    expect(project.exists("generated")).toBe(false);

    await project.run(["generate"]);
    project.write({
      "generated/pets.ts": `${project.read("generated/pets.ts")}// mine\n`,
      "generated/own.ts": "export {};\n",
    });
    for (const file of ["generated/visits.ts", "sql/admin/names.sql"])
      fs.rmSync(path.join(project.dir, file));
    expect(await project.runJson(["check"])).toMatchObject({
      status: 1,
      diagnostics: [
        { code: "orphaned-output", file: "generated/admin/names.ts" },
        { code: "stale-output", file: "generated/index.ts" },
        { code: "stale-output", file: "generated/pets.ts" },
        { code: "stale-output", file: "generated/sqlwright.snapshot.json" },
        { code: "missing-output", file: "generated/visits.ts" },
      ],
    });
    expect(project.read("generated/pets.ts")).toContain("// mine");

    expect((await project.runJson(["generate"])).json.removed).toEqual(["generated/admin/names.ts"]);
    expect([project.exists("generated/admin"), project.exists("generated/own.ts")]).toEqual([false, true]);
    expect((await project.run(["check"])).status).toBe(0);
  });

  test("blanks at the ends of lines change neither output nor snapshot, but stay inside a literal", async () => {
    const sql = (end: string) =>
      `-- name: Say :many${end}\n-- Why.${end}\nSELECT 'a \nb' AS said,${end}\n  id -- key${end}\nFROM pet;${end}\n`;
    const project = clinic(database.url, { "sql/pets.sql": sql("") });
    await project.run(["generate"]);
    expect(project.read("generated/pets.ts")).toContain("'a \nb'");
    project.write("sql/pets.sql", sql(" \t "));
    expect(await project.runJson(["generate"])).toMatchObject({ status: 0, json: { written: [] } });
  });

  test("a file without the marker is never overwritten", async () => {
    const project = clinic(database.url, { "generated/index.ts": "// mine\n" });
    expect(await project.runJson(["generate"])).toMatchObject({
      status: 2,
      diagnostics: [{ code: "output-conflict", file: "generated/index.ts" }],
    });
    expect(project.read("generated/index.ts")).toBe("// mine\n");
  });

  test("an output folder that cannot be made is a clear error", async () => {
    const result = await clinic(database.url).runJson(["generate", "--out", "package.json/out"]);
    expect(result).toMatchObject({ status: 2, diagnostics: [{ code: "unwritable-output" }] });
  });

  test("reports are relative to the working folder, and generated files to the config", async () => {
    const project = createProject({
      "my app/sqlwright.config.json": Buffer.from(
        `\ufeff${JSON.stringify({ url: database.url })}`,
        "utf16le",
      ),
      "my app/sql/Café.SQL": query("GetPets"),
      "my app/sql/bad.sql": query("Bad", "SELECT nme FROM pet"),
    });
    const { diagnostics, json } = await project.runJson([
      "generate",
      "--config",
      "my app/sqlwright.config.json",
    ]);
    expect(diagnostics).toMatchObject([{ file: "my app/sql/bad.sql" }]);
    expect(project.read(json.written[0])).toContain("sql/Café.SQL");
    expect(project.read(json.written[0])).not.toContain("my app");
  });

  test("each project is generated, even inside another's output or beside one that fails", async () => {
    const projects = [
      { queries: "sql/admin", out: "generated/inner" },
      { url: withDatabase(database.url, "sqlwright_missing"), out: "other" },
      { queries: "sql/pets.sql" },
    ];
    const project = clinic("", { "sqlwright.config.json": JSON.stringify({ url: database.url, projects }) });
    expect(await project.runJson(["generate"])).toMatchObject({
      status: 2,
      diagnostics: [{ code: "connection-failed" }],
    });
    expect(["generated/inner/names.ts", "generated/pets.ts"].map(project.exists)).toEqual([true, true]);
  });

  test("an unset variable falls back to the schema, whose files load in natural order and are not queries", async () => {
    const config = { url: "env:SQLWRIGHT_UNSET", schema: "sql/ddl", scratchUrl: postgresUrl() };
    const project = clinic("", {
      "sqlwright.config.json": JSON.stringify(config),
      "sql/ddl/2_pet.sql": schema,
      "sql/ddl/10_age.sql": "ALTER TABLE pet ADD age integer;",
    });
    expect(await project.run(["generate"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("2 queries"),
    });

    project.write({
      "sql/ddl/11_bad.sql": "\nALTER TABLE pett ADD a integer;",
      "sql/pets.sql": query("B", "SELECT ${x}"),
    });
    expect(await project.runJson(["generate"])).toMatchObject({
      status: 1,
      diagnostics: [{ code: "schema-error", file: "sql/ddl/11_bad.sql", line: 2 }, { code: "interpolation" }],
      json: { written: [], removed: [] },
    });
  });

  test("a wrong password is one message, without the password or a stack", async () => {
    const url = Object.assign(new URL(database.url), { password: "hunter2" }).href;
    const { status, stderr } = await clinic(url).run(["generate"]);
    expect(status).toBe(2);
    expect(stderr.match(/^error\[.*?\]/gm)).toEqual(["error[connection-failed]"]);
    expect(stderr).not.toMatch(/hunter2|^\s+at /m);
  });

  test("describe prints each query's types as text", async () => {
    const { stdout } = await clinic(database.url).run(["describe", "--queries", "sql/pets.sql"]);
    expect(stdout).toMatch(
      /^getPets :many \(sql\/pets.sql\)\n {2}params\n {4}id: number {2}int4\n {2}columns\n/,
    );
  });

  test("a report larger than a pipe's buffer arrives whole", async () => {
    const many = Array.from({ length: 400 }, (_, index) => query(`Q${index}`)).join("");
    const { queries } = await clinic(database.url, { "sql/pets.sql": many }).runJson(["describe"]);
    expect(queries).toHaveLength(401);
  });

  test("the github and sarif formats carry the same error", async () => {
    const project = clinic(database.url, { "sql/pets.sql": query("A", "SELECT nme FROM pet") });
    expect((await project.run(["describe", "--format", "github"])).stdout).toMatch(
      /^::error file=sql\/pets.sql,line=2,/,
    );
    const { runs } = JSON.parse((await project.run(["describe", "--format", "sarif"])).stdout);
    expect(runs[0].results).toMatchObject([
      { level: "error", message: { text: expect.stringContaining("nme") } },
    ]);
  });
});
