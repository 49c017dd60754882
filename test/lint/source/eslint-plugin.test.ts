import { ESLint, type Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect, it } from "vitest";
import plugin from "sqlwright/eslint";
import { createProject } from "../../support/project.js";

function editor(cwd: string, ...more: Linter.Config[]) {
  const typescript = { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser } };
  const overrideConfig = [typescript, plugin.configs.recommended, ...more];
  const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig });
  return async (filePath: string, text: string) => (await eslint.lintText(text, { filePath }))[0]?.messages;
}

it("reports the editor's text, not the file's, at the value", async () => {
  const lint = editor(createProject({ "a.js": "" }).dir);
  expect(await lint("a.js", "\r\ndb.query(`SELECT '🐕' FROM t WHERE a = ${name}`);")).toMatchObject([
    { ruleId: "sqlwright/sql-injection", severity: 2, line: 2, column: 42, endColumn: 46 },
  ]);
  expect(await lint("a.js", 'db.query("SELECT 1");')).toEqual([]);
});

it("uses types in TypeScript, and warns of a number", async () => {
  const text = "export const f = (d: 'ASC', n: number) => db.query(`SELECT 1 ORDER BY 1 ${d} LIMIT ${n}`);";
  expect(await editor(createProject().dir)("a.ts", text)).toMatchObject([
    { ruleId: "sqlwright/spliced-number", severity: 1 },
  ]);
});

it("sees an imported file appear and change", async () => {
  const project = createProject();
  const lint = editor(project.dir);
  const text = 'import { table } from "./names.js"; db.query(`SELECT * FROM ${table}`);';
  expect(await lint("a.ts", text)).toHaveLength(1);
  project.write("names.ts", 'export const table = "team";');
  expect(await lint("a.ts", text)).toEqual([]);
  project.write("names.ts", "export const table = process.argv[2];");
  expect((await lint("a.ts", text))?.[0]?.message).toContain("the value comes from names.ts:1");
});

it("forgets text that was never saved", async () => {
  const lint = editor(createProject({ "names.js": 'export const table = "team";' }).dir);
  await lint("names.js", "export const table = process.argv[2];");
  expect(
    await lint("a.js", 'import { table } from "./names.js"; db.query(`SELECT * FROM ${table}`);'),
  ).toEqual([]);
});

it("takes further sinks from the settings, and refuses a malformed list", async () => {
  const { dir } = createProject();
  const text = "submit(`a ${b}`);";
  expect(await editor(dir, { settings: { sqlwright: { sinks: ["submit"] } } })("a.js", text)).toHaveLength(1);
  await expect(editor(dir, { settings: { sqlwright: { sinks: "submit" } } })("a.js", text)).rejects.toThrow(
    "must be a list",
  );
});

it("honours sqlwright-allow, and does not call one unused that an importer may need", async () => {
  const lint = editor(createProject().dir);
  const allow = "// sqlwright-allow sql-injection ours\n";
  expect(await lint("a.js", `${allow}db.query("SELECT * FROM " + t);`)).toEqual([]);
  expect(await lint("a.js", `${allow}export const from = (t) => "SELECT * FROM " + t;`)).toEqual([]);
  expect(await lint("a.js", `${allow}f();`)).toMatchObject([{ ruleId: "sqlwright/unused-directive" }]);
});
