import fs from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { beforeAll, describe, expect, test } from "vitest";
import { newerNode } from "../../../scripts/requirements.js";
import { root } from "../../../scripts/root.js";
import { startProcess } from "../../support/cli-process.js";
import { has } from "../../support/has.js";
import { createProject, type Project } from "../../support/project.js";

const folder = path.join(import.meta.dirname, "project");
const read = (file: string) => fs.readFileSync(path.join(folder, file), "utf8");
const names = [...read("cases.ts").matchAll(/^ {2}"(.+)"\(.*\) \{$/gm)].map(([, name]) => name as string);
const compilerOptions = { allowImportingTsExtensions: true, types: ["node"] };
let project: Project;

beforeAll(async () => {
  project = createProject(
    Object.fromEntries(globSync("**", { cwd: folder }).map((file) => [file, read(file)])),
  );
  const config = { engine: "sqlite", schema: "schema.sql", importExtension: "ts" };
  project.write("sqlwright.config.json", JSON.stringify(config));
  expect((await project.runJson(["generate"])).diagnostics).toEqual([]);
});

function testCases(run: (meddle: boolean) => Promise<Record<string, string>>): void {
  let outcomes: Record<string, string>[];
  beforeAll(async () => {
    // The second time, the application has changed the driver's defaults.
    outcomes = [await run(false), await run(true)];
    expect(Object.keys(outcomes[0] ?? {})).toEqual(names);
  });
  test.each(names)("%s", (name) => {
    for (const outcome of outcomes) if (outcome[name] !== "") expect.fail(outcome[name]);
  });
}

describe.skipIf(!has("better-sqlite3"))("better-sqlite3", () => {
  test("the output compiles against its types", () => {
    expect(project.compile(["on-better-sqlite3.ts"], compilerOptions)).toEqual([]);
  });
  testCases(async (meddle) =>
    (await project.load("on-better-sqlite3.ts")).run(project.dir, read("schema.sql"), meddle),
  );
});

describe.skipIf(!has("node-sqlite"))("node:sqlite", () => {
  test("the output compiles against its types", () => {
    const typeRoots = [path.join(root, "test/drivers/node_modules/@types")];
    expect(project.compile(["on-node-sqlite.ts"], { ...compilerOptions, typeRoots })).toEqual([]);
  });
  testCases(async (meddle) => {
    const args = ["on-node-sqlite.ts", meddle ? "meddle" : "plain"];
    const { status, stdout, stderr } = await startProcess(newerNode(), args, project.dir, {
      env: { TZ: "Asia/Tokyo", LANG: "C" },
    }).exited;
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  });
});
