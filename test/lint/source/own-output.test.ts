import fs from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { describe, expect, it } from "vitest";
import { backends } from "../../behaviour/backends.js";
import { useBackend } from "../../behaviour/project.js";
import { has } from "../../support/has.js";
import { repositoryRoot } from "../../support/paths.js";
import { createProject } from "../../support/project.js";
import { brief, lint } from "./lint.js";

it("the runtime, which is copied into users' projects, is clean", () => {
  const names = globSync("src/runtime/**/*.ts", { cwd: repositoryRoot });
  const files = names.map((name) => [name, fs.readFileSync(path.join(repositoryRoot, name), "utf8")]);
  expect(files.length).toBeGreaterThan(0);
  expect(brief(lint(Object.fromEntries(files)))).toEqual([]);
});

const caller = `
import { teams, transaction, type Database } from "./generated/index.js";
export async function handle(db: Database, req: any) {
  await teams.rename(db, { ...req.body, name: \`\${req.query.name}!\` });
  await transaction(db, (tx: Database) => teams.rename(tx, req.body));
}`;

const oneForEachEngine = backends.filter(
  (backend) => backend === backends.find(({ engine }) => engine === backend.engine),
);

for (const backend of oneForEachEngine)
  describe.skipIf(!has(...backend.needs))(`the output for ${backend.engine}`, () => {
    const running = useBackend(backend);

    it("is clean with its runtime and a caller, though no marker or config says that it is generated", async () => {
      const names = globSync("generated/**/*.ts", { cwd: running.project.dir });
      const unmarked = names.map((name) => [name, running.project.read(name).replace(/^\/\/.*\n/, "")]);
      const copy = createProject({ ...Object.fromEntries(unmarked), "caller.ts": caller });
      const { stdout, stderr } = await copy.run(["lint", "generated", "caller.ts"]);
      expect((stdout + stderr).trim()).toBe(`Linted ${names.length + 1} files: clean`);
    });
  });
