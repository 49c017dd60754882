import { expect, test } from "vitest";
import { check, describe, generate, lint } from "../../src/index.js";
import { createProject } from "../support/project.js";

test("a build script can describe, generate, check and lint", async () => {
  const project = createProject({
    "schema.sql": "CREATE TABLE pet (name TEXT NOT NULL);",
    "sql/names.sql": "SELECT name FROM pet",
  });
  const options = { cwd: project.dir, engine: "sqlite", schema: "schema.sql" } as const;
  expect((await describe(options)).queries).toMatchObject([
    { name: "names", sets: [{ columns: [{ tsType: "string" }] }] },
  ]);
  expect(await check(options)).toMatchObject({
    ok: false,
    status: 1,
    diagnostics: [{ code: "missing-output" }],
  });
  expect((await generate(options)).written).toContain("generated/names.ts");
  expect(await check({ cwd: project.dir, offline: true })).toEqual({ ok: true, status: 0, diagnostics: [] });
  project.write("sql/bad.sql", "SELECT ${x}");
  expect(await lint({ cwd: project.dir, paths: ["sql"] })).toMatchObject({
    ok: false,
    diagnostics: [{ file: "sql/bad.sql" }],
  });
});

test("a fault of the set-up is a diagnostic, not an exception", async () => {
  expect(await generate({ cwd: createProject().dir })).toMatchObject({
    ok: false,
    status: 2,
    diagnostics: [{ code: "no-database" }],
  });
});
