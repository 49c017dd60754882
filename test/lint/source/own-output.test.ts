import fs from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { expect, it } from "vitest";
import { repositoryRoot } from "../../support/paths.js";
import { brief, lint } from "./lint.js";

it("the runtime, which is copied into users' projects, is clean", () => {
  const names = globSync("src/runtime/**/*.ts", { cwd: repositoryRoot });
  const files = names.map((name) => [name, fs.readFileSync(path.join(repositoryRoot, name), "utf8")]);
  expect(files.length).toBeGreaterThan(0);
  expect(brief(lint(Object.fromEntries(files)))).toEqual([]);
});
