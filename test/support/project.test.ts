import pg from "pg";
import { expect, test } from "vitest";
import { createProject } from "./project.js";

test("compile reports what only the strict flags catch, and sees later edits", () => {
  const project = createProject({ "a.ts": "export const first: number = [1][0];" });
  expect(project.compile()).toEqual([expect.stringContaining("a.ts(1,14): error TS2322")]);
  project.write("a.ts", 'import pg from "pg"; export const pool: pg.Pool = new pg.Pool();');
  expect(project.compile()).toEqual([]);
  expect(project.compile(["a.ts"], { module: "preserve", moduleResolution: "bundler" })).toEqual([]);
});

test("load shares modules and drivers, and sees later edits", async () => {
  const project = createProject({
    "a.ts": 'export { shared } from "./b.ts"; export { default as pg } from "pg";',
    "b.ts": "export const shared: object = { version: 1 };",
  });
  const a = await project.load("a.ts");
  expect(a.shared).toBe((await project.load("b.ts")).shared);
  expect(a.pg.Pool).toBe(pg.Pool);
  project.write("b.ts", "export const shared = { version: 2 };");
  expect((await project.load("a.ts")).shared).toEqual({ version: 2 });
});
