import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { databaseFile } from "../../src/project/config/database-file.js";
import type { Invocation } from "../../src/project/config/invocation.js";
import { loadProjects } from "../../src/project/config/load-projects.js";
import { configSchema } from "../../src/project/config/settings.js";
import { abortedBy } from "../../src/project/outcome.js";
import { repositoryRoot } from "../support/paths.js";
import { createProject, type Files } from "../support/project.js";

function load(config: object | string, flags: Partial<Invocation> = {}, files: Files = {}) {
  const text = typeof config === "string" ? config : JSON.stringify(config);
  const { dir } = createProject({ "sqlwright.config.json": text, "app/.keep": "", ...files });
  return { dir, projects: loadProjects({ ...flags, cwd: path.join(dir, flags.cwd ?? "") }) };
}

function problems(config: object | string) {
  try {
    load(config);
    return [];
  } catch (error) {
    return abortedBy(error).diagnostics;
  }
}

describe("a valid config", () => {
  test("may have comments and trailing commas", () => {
    expect(load('// ours\n{ "case": "lower", /* why */ }').projects[0]?.emit.case).toBe("lower");
  });

  test("is found from below; its paths start at the file, and those of flags at the working folder", () => {
    const { dir, projects } = load({ schema: "db", out: "ignored" }, { cwd: "app", out: "here" });
    expect(projects).toMatchObject([{ root: dir, schema: { folder: dir }, out: path.join(dir, "app/here") }]);
  });

  test("shares its top-level keys among projects", () => {
    const { projects } = load({
      bigint: "string",
      overrides: { uuid: "Id" },
      projects: [{ out: "a" }, { out: "b", bigint: "number", overrides: { int4: "Count" } }],
    });
    expect(projects.map(({ emit }) => [emit.bigint, Object.keys(emit.overrides)])).toEqual([
      ["string", ["uuid"]],
      ["number", ["uuid", "int4"]],
    ]);
  });

  test("has an override's relative import restated from the output folder", () => {
    const overrides = { a: { type: "A", import: "./src/a.js" }, b: { type: "B", import: "decimal.js" } };
    expect(load({ out: "src/db", overrides }).projects[0]?.emit.overrides).toEqual({
      a: { type: "A", import: "../a.js" },
      b: { type: "B", import: "decimal.js" },
    });
  });

  test("reads env:NAME from .env", () => {
    const { projects } = load(
      { url: "env:PETS_URL" },
      {},
      { ".env": '\ufeffPETS_URL="postgres://127.0.0.1/pets"\r\n' },
    );
    expect(projects).toMatchObject([{ connection: { url: "postgres://127.0.0.1/pets" } }]);
  });

  test.each(["data/a.db", "sqlite:data/a.db", "file:./data/a.db?mode=ro"])(
    "resolves the SQLite path %s",
    (url) => {
      expect(databaseFile(url, repositoryRoot)).toBe(path.join(repositoryRoot, "data/a.db"));
    },
  );
});

describe("an invalid config", () => {
  test("has all its faults reported at their places, with suggestions", () => {
    expect(
      problems('{\n  "querys": "a",\n  "engine": "postgre",\n  "shema": "b",\n  "prepare": "no"\n}'),
    ).toMatchObject([
      { code: "invalid-config", line: 2, column: 3, hint: "did you mean `queries`?" },
      { line: 3, column: 13, hint: "did you mean `postgres`?" },
      { line: 4, column: 3, hint: "did you mean `schema`?" },
      { line: 5, column: 14, message: "`prepare` must be true or false" },
    ]);
  });

  test.each([
    ['{ "out": "a" "case": "lower" }', "not valid JSON: comma expected"],
    ["", "not valid JSON"],
    ["[]", "must be an object"],
    ['{ "out": "a", "out": "b" }', "`out` is given twice"],
    ['{ "__proto__": {} }', "unknown key `__proto__`"],
    [{ out: "" }, "`out` must not be empty"],
    [{ schema: ["a", 1] }, "`schema[1]` must be a string"],
    [{ timeoutMs: 0 }, "whole number of milliseconds"],
    [{ overrides: [{ db_type: "uuid" }] }, "`overrides` must be an object"],
    [{ overrides: { uuid: { import: "a" } } }, "`overrides.uuid.type` is missing"],
    [{ overrides: { uuid: { type: "A", improt: "a" } } }, "unknown key `overrides.uuid.improt`"],
    [{ overrides: { uuid: { type: "A", decode: "f" } } }, "names a function but no module"],
    [{ lint: { rules: { "missing-where": "eror" } } }, "`lint.rules.missing-where` must be one of"],
    [{ projects: [] }, "at least one project"],
    [{ projects: [{}, { out: "./generated/" }] }, "two projects write to `generated`"],
    [{ engine: "mysql", url: "postgres://127.0.0.1/a" }, "the URL is one for `postgres`"],
  ])("%j is refused", (config, message) => {
    expect(problems(config)).toMatchObject([
      { code: "invalid-config", message: expect.stringContaining(message) },
    ]);
  });

  test("never shows a password from the offending line", () => {
    const shown = JSON.stringify(
      problems({ ulr: "postgres://me:hunter2@db/a", engine: "DSN=a;PWD=hunter2" }),
    );
    expect(shown).toContain("postgres://me:");
    expect(shown).not.toContain("hunter2");
  });
});

test("the shipped JSON Schema is current (node scripts/write-config-schema.js)", () => {
  const fresh = execFileSync(process.execPath, ["scripts/write-config-schema.js", "--print"], {
    cwd: repositoryRoot,
    encoding: "utf8",
  });
  expect(fs.readFileSync(path.join(repositoryRoot, "sqlwright.schema.json"), "utf8")).toBe(fresh);
});

test("the manual names every key", () => {
  const manual = fs.readFileSync(path.join(repositoryRoot, "docs/configuration.md"), "utf8");
  expect(
    Object.keys(configSchema.entries).filter(
      (key) => !manual.includes(`\`${key}\``) && !manual.includes(`"${key}"`),
    ),
  ).toEqual([]);
});
