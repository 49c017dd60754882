import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { createProject } from "../support/project.js";
import { query } from "./clinic.js";

const project = createProject({ "sql/pets.sql": query("GetPets"), "bad.json": '{ "shema": "a" }' });

test("--version and --help succeed", async () => {
  expect(await project.run(["--version"])).toEqual({
    status: 0,
    stdout: `${manifest.version}\n`,
    stderr: "",
  });
  expect(await project.run(["generate", "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("--schema"),
  });
});

test("flags may stand before the command", async () => {
  const { status, stdout } = await project.run(["--format", "json", "--config", "bad.json", "check"]);
  expect([status, JSON.parse(stdout).diagnostics[0].file]).toEqual([2, "bad.json"]);
});

test("a misspelt command exits 2 with a suggestion", async () => {
  expect(await project.run(["genrate"])).toEqual({
    status: 2,
    stdout: "",
    stderr: "error[usage]: unknown command 'genrate'\n  = did you mean generate?\n",
  });
});

test.each([
  [[], "no-database", "neither `url` nor `schema`"],
  [["--url", "env:SQLWRIGHT_UNSET"], "no-database", "`SQLWRIGHT_UNSET`, which is not set"],
  [["--schema", "none.sql"], "no-files", "no schema file matches `none.sql`"],
  [["--schema", "sql"], "no-files", "no query file matches"],
  [["--config", "none.json"], "invalid-config", "no such file"],
  [["--config", "bad.json"], "invalid-config", "unknown key `shema`"],
  [["--engine", "oracle"], "usage", "postgres, mysql"],
  [["--ulr=postgres://me:hunter2@127.0.0.1/a"], "usage", "me:*******@"],
])("generate %j exits 2 with one JSON diagnostic", async (flags, code, message) => {
  expect(await project.runJson(["generate", ...flags])).toMatchObject({
    status: 2,
    stderr: "",
    diagnostics: [{ code, message: expect.stringContaining(message) }],
  });
});
