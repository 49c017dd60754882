import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { compile } from "../support/compile.js";
import { has } from "../support/has.js";
import { createPostgresDatabase } from "../support/postgres.js";
import { createCheckout, git, isolatedDirectory, succeed } from "./checkout.js";

// These install from the registry, or from npm's cache.
const timeout = 900_000;

const schema = `CREATE TABLE pet (id integer PRIMARY KEY, name text NOT NULL, chip bigint);`;
const queries = `-- name: AddPet :exec
INSERT INTO pet (id, name, chip) VALUES (:id, :name, :chip);

-- name: GetPet :one!
SELECT name, chip FROM pet WHERE id = :id;
`;
const application = `import pg from "pg";
import { pets } from "./generated/index.js";

const pool = new pg.Pool({ connectionString: process.argv[2] });
await pets.addPet(pool, { id: 1, name: "Pook", chip: 9007199254740993n });
console.log(await pets.getPet(pool, { id: 1 }));
await pool.end();
`;

let workspace: string;
let checkout: string;

function createFolder(name: string, files: Record<string, string>): string {
  const folder = path.join(workspace, name);
  for (const [file, text] of Object.entries({ "package.json": '{ "type": "module" }', ...files })) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), text);
  }
  return folder;
}

function megabytes(folder: string): number {
  const files = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
  return files.reduce((bytes, file) => bytes + fs.lstatSync(path.join(folder, file)).size, 0) / 1e6;
}

beforeAll(() => {
  workspace = isolatedDirectory();
  checkout = createCheckout(path.join(workspace, "checkout"));
});
afterAll(() => fs.rmSync(workspace, { recursive: true, force: true }));

test("npm start runs the example in a fresh checkout and leaves it clean", { timeout }, async () => {
  const output = await succeed(checkout, "npm", "start");
  expect(output).toContain("bornOn: '2019-03-04'");
  expect(output).toContain("2 bills settled");
  expect(output).toContain("kind: 'unique'");
  expect(output).toMatch(/\{ petCount: 3 \}.*'12\.40'.*'Swallowed a sock'/s);
  expect(git(checkout, "status", "--porcelain")).toBe("");
});

async function pack(): Promise<string> {
  if (!fs.existsSync(path.join(checkout, "node_modules"))) await succeed(checkout, "npm", "ci");
  await succeed(checkout, "npm", "pack", "--pack-destination", workspace);
  return path.join(
    workspace,
    fs.readdirSync(workspace).find((file) => file.endsWith(".tgz"))!,
  );
}

describe.each([
  { source: "npm pack", specifier: pack },
  { source: "a git URL", specifier: async () => `git+${pathToFileURL(checkout)}` },
])("installed from $source", { timeout }, ({ source, specifier }) => {
  const name = source.replaceAll(" ", "-");
  let project: string;

  beforeAll(async () => {
    project = createFolder(name, { "schema.sql": schema, "sql/pets.sql": queries });
    await succeed(project, "npm", "install", "--save-dev", await specifier());
    await succeed(project, "npx", "--no", "sqlwright", "generate", "--schema", "schema.sql");
  }, timeout);

  test("it takes under 70 MB with its dependencies", () => {
    expect(megabytes(path.join(project, "node_modules"))).toBeLessThan(70);
  });

  test("its output compiles with no type packages installed", () => {
    expect(compile(project, ["generated/index.ts"])).toEqual([]);
  });

  test("it ships its licences and the JSON Schema", () => {
    const shipped = ["LICENSE", "dist/THIRD-PARTY-LICENSES.txt", "sqlwright.schema.json"];
    const missing = shipped.filter(
      (file) => !fs.existsSync(path.join(project, "node_modules/sqlwright", file)),
    );
    expect(missing).toEqual([]);
  });

  test.skipIf(!has("postgres"))("its output runs with only the driver installed", async () => {
    const database = await createPostgresDatabase(schema);
    onTestFinished(database.drop);
    const production = createFolder(`${name}-production`, { "main.js": application });
    buildSync({
      absWorkingDir: project,
      entryPoints: ["generated/**/*.ts"],
      outdir: path.join(production, "generated"),
    });
    await succeed(production, "npm", "install", "pg");
    const output = await succeed(production, process.execPath, "main.js", database.url);
    expect(output).toBe("{ name: 'Pook', chip: 9007199254740993n }\n");
  });
});
