import { describe, expect, it } from "vitest";
import { createProject } from "../../support/project.js";
import { brief, lint } from "./lint.js";

const run = "export function go(text) { return db.query(text); }";
const call = "export const f = (name) => go(`SELECT * FROM team WHERE name = '${name}'`);";

describe("a wrapper in another file is followed", () => {
  it.for<[string, string, Record<string, string>]>([
    ["a named import", 'import { go } from "./db.js";', { "db.ts": run }],
    ["a renamed export", 'import { b as go } from "./db";', { "db.js": `${run} export { go as b };` }],
    ["a default export", 'import go from "./db.mjs";', { "db.mjs": "export default (t) => db.query(t);" }],
    [
      "a barrel",
      'import { go } from "./db";',
      { "db/index.ts": 'export * from "./go"; export * from ".";', "db/go.ts": run },
    ],
    ["a namespace", 'import * as all from "./db"; const { go } = all;', { "db.ts": run }],
    ["a dynamic import", 'const { go } = await import("./db.js");', { "db.js": run }],
    ["exports.name", 'const { go } = require("./db.cjs");', { "db.cjs": "exports.go = (t) => db.query(t);" }],
    [
      "module.exports",
      'const go = require("./db");',
      { "db.js": "module.exports = function (t) { db.query(t); };" },
    ],
    [
      "an exported object",
      'import { go } from "./db.cjs";',
      { "db.cjs": "module.exports = { go(t) { db.query(t); } };" },
    ],
    [
      "code beside its declarations",
      'import { go } from "./db.js";',
      { "db.js": run, "db.d.ts": "export function go(t: string): void;" },
    ],
    [
      "a path alias",
      'import { go } from "@/db";',
      { "lib/db.ts": run, "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }' },
    ],
  ])("through %s", ([, header, onDisk]) => {
    const found = lint({ "app.ts": `${header}\n${call}` }, createProject(onDisk).dir);
    expect(brief(found)).toEqual(["app.ts:2 sql-injection"]);
    expect(found[0]?.related?.at(-1)).toMatchObject({
      message: "the text is run here",
      file: expect.stringContaining("db"),
    });
  });
});

it("imported constants, enums and JSON are constants", () => {
  const found = lint({
    "names.ts": 'export const table = "team"; export enum Sort { Id = "id" } export default ["a", "b"];',
    "app.ts": `import columns, { table, Sort } from "./names.js"; import more from "./more.json";
      db.query(\`SELECT \${columns.join()}, \${more.column} FROM \${table} ORDER BY \${Sort.Id}\`);`,
  });
  expect(found).toEqual([]);
});

it("a value from a file that is missing is not taken for a constant", () => {
  const app = 'import { table } from "./missing.js"; db.query(`SELECT * FROM ${table}`);';
  expect(brief(lint({ "app.ts": app }))).toEqual(["app.ts:1 sql-injection"]);
});

it("a helper's finding is in the helper if that is linted, and else at its use", () => {
  const where = "export const where = (name: string) => `WHERE name = '${name}'`;";
  const app =
    'import { where } from "./where.js";\nexport const f = (n: string) => db.query("SELECT * FROM t " + where(n));';
  const { dir } = createProject({ "where.ts": where });
  expect(brief(lint({ "app.ts": app, "where.ts": where }, dir))).toEqual(["where.ts:1 sql-injection"]);
  expect(brief(lint({ "app.ts": app }, dir))).toEqual(["app.ts:2 sql-injection"]);
});

it("a driver is known by the type of a value that comes from elsewhere", () => {
  const found = lint({
    "context.ts": 'import type pg from "pg"; export interface Context { pool: pg.Pool }',
    "app.ts":
      'import type { Context } from "./context.js"; export const f = (c: Context, a: string) => c.pool.query(`${a} x`);',
  });
  expect(found).toMatchObject([{ code: "sql-injection", hint: expect.stringContaining("$1") }]);
});

it("a method on a prototype is a wrapper like any other", () => {
  const store = `function Store(pool) { this.pool = pool; }
    Store.prototype.ask = function (text) { return this.pool.query(text); };
    Store.prototype.find = function (id) { return this.ask("SELECT * FROM t WHERE id = " + id); };
    module.exports = Store;`;
  expect(brief(lint({ "store.js": store }))).toEqual(["store.js:3 sql-injection"]);
});

it.for(["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"])("a .%s file is read", (extension) => {
  const markup = extension.endsWith("x") ? "const a = <p>it's</p>;" : "";
  const found = lint({ [`a.${extension}`]: `${markup}function f(x) { db.query("SELECT * FROM " + x); }` });
  expect(brief(found)).toEqual([`a.${extension}:1 sql-injection`]);
});

it("configured sinks are matched by name, by receiver and by position", () => {
  const app = [
    "submit(`a ${x}`);",
    "this.house.send(`a ${x}`);",
    "mail.send(`a ${x}`);",
    "on(`a ${x}`, 'b');",
    "on(1, `a ${x}`);",
  ];
  const found = lint({ "a.js": app.join("\n") }, undefined, ["submit", "house.send", "on#2"]);
  expect(found.map(({ line }) => line)).toEqual([1, 2, 5]);
});
