import fs from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { describe, expect, onTestFinished, test } from "vitest";
import { has } from "../support/has.js";
import { postgresOdbc } from "../support/odbc.js";
import { repositoryRoot } from "../support/paths.js";
import { createPostgresDatabase } from "../support/postgres.js";
import { createProject } from "../support/project.js";

const read = (file: string) => fs.readFileSync(path.join(repositoryRoot, file), "utf8");
const pages = globSync(["README.md", "docs/*.md"], { cwd: repositoryRoot });
const blocksOf = (page: string) =>
  [...read(page).matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, text]) => ({
    language,
    text: text!,
  }));

const exampleFiles = Object.fromEntries(
  globSync("sql/*.sql", { cwd: repositoryRoot }).map((file) => [file, read(file)]),
);

/** The example's own project, unless the page is about another engine. */
async function filesFor(page: string) {
  if (page === "docs/sqlite.md") {
    return {
      "sqlwright.config.json": JSON.stringify({ engine: "sqlite", schema: "schema.sql" }),
      "schema.sql": "CREATE TABLE pet (id INTEGER PRIMARY KEY, name TEXT NOT NULL)",
    };
  }
  if (page !== "docs/odbc-runtime.md")
    return { ...exampleFiles, "sqlwright.config.json": JSON.stringify({ schema: "sql/schema.sql" }) };
  const database = await createPostgresDatabase(exampleFiles["sql/schema.sql"]);
  onTestFinished(database.drop);
  const config = { url: postgresOdbc(database.url), schema: "sql/schema.sql" };
  return { ...exampleFiles, "sqlwright.config.json": JSON.stringify(config) };
}

/** A block that imports no generated code itself may use `db` and all that was generated for its page. */
function withImports(code: string, module: string): string {
  if (/from "(?:\.\/generated|sqlwright)/.test(code)) return code;
  const names = [...module.matchAll(/^export (?:function|const|interface|type) (\w+)/gm)].map(
    ([, name]) => name!,
  );
  return [
    `import { ${names.map((name) => (/^[A-Z]/.test(name) ? `type ${name}` : name)).join(", ")} } from "./generated/page.js";`,
    `import { QueryError, transaction, type QueryTrace, type Database as Db } from "./generated/index.js";`,
    /\bconst db\b/.test(code) ? "" : "declare const db: Db;",
    code,
  ].join("\n");
}

describe.skipIf(!has("postgres", "odbc-postgres"))("the TypeScript in the docs compiles", () => {
  test.each(pages.filter((page) => read(page).includes("```ts")))("%s", async (page) => {
    const blocks = blocksOf(page);
    const queries = blocks.filter(
      ({ language }, at) => language === "sql" && blocks[at + 1]?.language === "ts",
    );
    const project = createProject({
      ...(await filesFor(page)),
      "sql/page.sql": queries.map(({ text }) => text).join("\n"),
    });
    expect((await project.runJson(["generate"])).diagnostics).toEqual([]);

    const module = queries.length === 0 ? "" : project.read("generated/page.ts");
    const code = blocks.filter(({ language }) => language === "ts");
    for (const [at, { text }] of code.entries()) project.write(`block${at}.ts`, withImports(text, module));
    const paths = { sqlwright: [path.join(repositoryRoot, "src/index.ts")] };
    const errors = project.compile(undefined, { types: ["node"], lib: ["ES2023"], paths });
    // The API is reached through its source, which has other flags and is checked by `tsc`.
    expect(errors.filter((error) => !error.startsWith(".."))).toEqual([]);
  });
});

test("every link between the pages leads to a file and a heading", () => {
  const anchors = (file: string) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title!
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file === "" ? page : path.join(path.dirname(page), file!);
      const exists = fs.existsSync(path.join(repositoryRoot, target));
      return exists && (anchor === undefined || anchors(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
