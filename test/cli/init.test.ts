import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { has } from "../support/has.js";
import { mysqlUrl } from "../support/mysql.js";
import { createPostgresDatabase } from "../support/postgres.js";
import { createProject, type Project } from "../support/project.js";

const configOf = (project: Project) => JSON.parse(project.read("sqlwright.config.json"));

async function moveIn(project: Project, flags: string[] = [], env = {}) {
  const started = await project.run(["init", ...flags], { env });
  expect(started).toMatchObject({ status: 0, stderr: "" });
  expect(await project.runJson(["generate"], { env })).toMatchObject({ status: 0, diagnostics: [] });
  expect((await project.run(["check"], { env })).status).toBe(0);
  return started.stdout;
}

test.each(["postgres", "sqlite"])(
  "in an empty folder, init leaves a %s project that generates at once",
  async (engine) => {
    const project = createProject();
    await moveIn(project, engine === "postgres" ? [] : ["--engine", engine]);
    expect(project.read("generated/pets.ts")).toContain("export function getPet(");
  },
);

test("given a SQLite file that is not there yet, init starts from a schema", async () => {
  const project = createProject();
  expect(await moveIn(project, ["--url", "app.db"])).toContain("There is no database file at app.db");
  expect(configOf(project)).toMatchObject({ engine: "sqlite", schema: "sql/schema.sql" });
});

test("a scratch server's variable that is not set is named", async () => {
  const project = createProject();
  await project.run(["init", "--engine", "mysql"]);
  expect(await project.runJson(["generate"])).toMatchObject({
    status: 2,
    diagnostics: [{ message: "`scratchUrl` names the variable `SCRATCH_DATABASE_URL`, which is not set" }],
  });
});

test("init uses the schema and queries that are there, and never overwrites a config", async () => {
  const project = createProject({
    "db/migrations/1.sql": "CREATE TABLE a (b INTEGER);",
    "sql/mine.sql": "SELECT b FROM a",
  });
  expect(await moveIn(project, ["--engine", "sqlite"])).toContain("Wrote sqlwright.config.json\n");
  const config = project.read("sqlwright.config.json");
  expect((await project.run(["init"])).status).toBe(2);
  expect(project.read("sqlwright.config.json")).toBe(config);
});

test.skipIf(!has("mysql"))("for MySQL it says which variable names the scratch server", async () => {
  expect((await createProject().run(["init", "--engine", "mysql"])).stdout).toContain(
    "Set SCRATCH_DATABASE_URL",
  );
  await moveIn(createProject(), ["--engine", "mysql"], { SCRATCH_DATABASE_URL: mysqlUrl() });
});

test("each package of an sqlc config becomes a project", async () => {
  const entry = (name: string) => ({
    engine: "sqlite",
    path: name,
    schema: `${name}/schema.sql`,
    queries: [`${name}/query.sql`],
  });
  const project = createProject({
    "sqlc.json": JSON.stringify({ version: "1", packages: [entry("a"), entry("b")] }),
  });
  for (const name of ["a", "b"])
    project.write({
      [`${name}/schema.sql`]: `CREATE TABLE ${name} (id INTEGER);`,
      [`${name}/query.sql`]: `-- name: All :many\nSELECT id FROM ${name} WHERE id = @id;`,
    });
  await moveIn(project);
  expect(project.read("generated/db2/query.ts")).toContain("FROM b");
});

test("an sqlc config that cannot be read is an error, and nothing is written", async () => {
  const project = createProject({ "sqlc.yaml": "sql: [\n" });
  expect(await project.runJson(["init"])).toMatchObject({
    status: 2,
    diagnostics: [{ code: "invalid-config", file: "sqlc.yaml" }],
  });
  expect(project.exists("sqlwright.config.json")).toBe(false);
});

describe.skipIf(!has("postgres"))("moving in on PostgreSQL", () => {
  const schema = `CREATE TABLE author (id bigserial PRIMARY KEY, full_name text NOT NULL, born_on date, seen_at timestamp);
    CREATE PROCEDURE twice(n int, OUT doubled int) LANGUAGE sql AS 'SELECT n * 2';`;

  async function server() {
    const database = await createPostgresDatabase(schema);
    const pool = new pg.Pool({ connectionString: database.url });
    onTestFinished(() => pool.end().then(database.drop));
    return { url: database.url, pool };
  }

  test("from sqlc, with its types, its markers and its duplicate columns", async () => {
    const { url, pool } = await server();
    const project = createProject({
      "sqlc.yaml": `version: "2"\nsql:\n- engine: postgresql\n  schema: schema.sql\n  queries: queries\n  database: { uri: "\${PG_URL}" }\n  codegen:\n  - { plugin: ts, out: src/db, options: { runtime: node, driver: pg } }\n`,
      "schema.sql": schema,
      "queries/authors.sql": `-- name: CreateAuthor :one
INSERT INTO author (full_name, born_on, seen_at) VALUES ($2, @born_on, sqlc.narg(seen_at)::timestamp) RETURNING *;
-- name: Pairs :many
SELECT a.id, b.id FROM author a JOIN author b ON a.id=@id AND b.id = ANY(@ids::bigint[]) AND ARRAY[a.id]<@ARRAY[b.id];
-- name: Twice :one
CALL twice($1, NULL);
-- name: DeleteAll :execrows
DELETE FROM author;`,
    });
    await moveIn(project, [], { PG_URL: url });
    expect(project.compile()).toEqual([]);
    const { authors } = await project.load("src/db/index.ts");
    const [bornOn, seenAt] = [new Date(2019, 2, 4), new Date(2022, 4, 6, 7, 8, 9, 123)];
    expect(await authors.createAuthor(pool, { fullName: "Ann", bornOn, seenAt })).toEqual({
      id: "1",
      fullName: "Ann",
      bornOn,
      seenAt,
    });
    expect((await pool.query("SELECT born_on, seen_at FROM author")).rows).toEqual([
      { born_on: bornOn, seen_at: seenAt },
    ]);
    expect(await authors.pairs(pool, { id: "1", ids: ["1"] })).toEqual([{ id: "1", id_2: "1" }]);
    expect(await authors.twice(pool, { n: 4 })).toEqual({ doubled: 8 });
  });

  test("from pgtyped, with the password kept out of the config and the output", async () => {
    const { url, pool } = await server();
    const { username: user, password, hostname: host, port, pathname } = new URL(url);
    const transforms = [{ mode: "sql", include: "**/*.sql" }];
    const project = createProject({
      "config.json": JSON.stringify({
        transforms,
        srcDir: "./src/",
        camelCaseColumnNames: true,
        db: { user, password, host, port: Number(port), dbName: pathname.slice(1) },
      }),
      ".env": "MINE=1",
      "src/migrations/1.sql": schema,
      "src/authors/authors.sql": `/* @name AddAuthors @param authors -> ((full_name!, born_on)...) */
INSERT INTO author (full_name, born_on) VALUES :authors RETURNING id, full_name;
/** Finds some. @name Find */
SELECT id AS "key!" FROM author WHERE full_name = :full_name OR id IN (:id);`,
    });
    const printed = await moveIn(project);
    expect(printed + project.read("sqlwright.config.json")).not.toContain(password);
    expect([configOf(project).url, project.read(".env")]).toEqual([
      "env:SQLWRIGHT_URL",
      expect.stringMatching(/^MINE=1\nSQLWRIGHT_URL=/),
    ]);
    const { addAuthors, find } = await project.load("generated/authors/authors.ts");
    expect(await addAuthors(pool, { authors: [{ full_name: "Ann", born_on: "2019-03-04" }] })).toEqual([
      { id: "1", fullName: "Ann" },
    ]);
    expect([await find(pool, { full_name: "Ann" }), await find(pool, { id: 1 }), await find(pool)]).toEqual([
      [{ key: "1" }],
      [{ key: "1" }],
      [],
    ]);
  });
});
