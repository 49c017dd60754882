import { describe, expect, test } from "vitest";
import { has } from "../support/has.js";
import { mysqlUrl } from "../support/mysql.js";
import { postgresUrl } from "../support/postgres.js";
import { createProject, type Files } from "../support/project.js";

const create = "CREATE TABLE pet (id INTEGER NOT NULL)";
const add = (column: string) => `ALTER TABLE pet ADD ${column} INTEGER`;
const drop = "DROP TABLE pet;";

const layouts: Record<string, Files> = {
  dbmate: {
    "20240101_a.sql": `-- migrate:up transaction:false\n${create};\n\n-- migrate:down\n${drop}`,
    "20240102_b.sql": `-- migrate:down\n${drop}\n-- migrate:up\n${add("a")};\n${add("b")};`,
  },
  goose: {
    "9_a.sql": `-- +goose Up\n-- +goose StatementBegin\n${create}\n-- +goose StatementEnd\n${add("a")};\n-- +goose Down\n${drop}`,
    "10_b.sql": `-- +goose NO TRANSACTION\r\n-- +goose up\r\n${add("b")};\r\n-- +goose down\r\n${drop}`,
  },
  "golang-migrate": {
    "1_a.up.sql": create,
    "1_a.down.sql": drop,
    "2_b.up.sql": add("a"),
    "10_c.up.sql": add("b"),
    "10_c.down.sql": drop,
  },
  "a tool that writes `_up` and `_down`": {
    "1_a_up.sql": `${create};\n${add("a")};`,
    "1_a_down.sql": drop,
    "2_shut_down.sql": add("b"),
  },
  Flyway: {
    "V1__create.sql": create,
    "later/V1.1__a.sql": add("a"),
    "V1_10__b.sql": add("x"),
    "U1__undo.sql": drop,
    "R__rename.sql": "ALTER TABLE pet RENAME COLUMN x TO b",
    "afterClean.sql": drop,
  },
  "Flyway with a baseline": {
    "V1__create.sql": create,
    "V2__a.sql": add("a"),
    "B2__all.sql": `${create};\n${add("a")};`,
    "V3__b.sql": add("b"),
  },
  Prisma: {
    "0_init/migration.sql": create,
    "20240102_b/migration.sql": `${add("a")};\n${add("b")};`,
    "20240102_b/down.sql": drop,
    "migration_lock.toml": "",
  },
  Drizzle: {
    "0001_z.sql": `${create};\n--> statement-breakpoint\n${add("a")};--> statement-breakpoint\n`,
    "0001_a.sql": add("b"),
    "meta/_journal.json": JSON.stringify({ entries: [{ tag: "0001_z" }, { tag: "0001_a" }] }),
  },
};

function projectWith(files: Files, settings: object) {
  return createProject({
    "sqlwright.config.json": JSON.stringify({ ...settings, schema: "sql/migrations" }),
    "sql/pets.sql": "SELECT * FROM pet",
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`sql/migrations/${name}`, text])),
  });
}

const engines: [string, boolean, () => object][] = [
  ["PostgreSQL", has("postgres"), () => ({ scratchUrl: postgresUrl() })],
  ["MariaDB", has("mysql"), () => ({ scratchUrl: mysqlUrl() })],
  ["SQLite", true, () => ({ engine: "sqlite" })],
];

for (const [name, available, settings] of engines) {
  describe.skipIf(!available)(`migrations on ${name}`, () => {
    test.each(Object.entries(layouts))("%s's load in order, without their down parts", async (_, files) => {
      const { diagnostics, queries } = await projectWith(files, settings()).runJson(["describe"]);
      expect(diagnostics).toEqual([]);
      expect(queries[0].sets[0].columns.map((column: any) => column.name)).toEqual(["id", "a", "b"]);
    });

    test("a failing statement is reported at its own line", async () => {
      const files = {
        "1.sql": `-- migrate:down\n${drop}\n-- migrate:up\n${create};\nALTER TABLE missing ADD a INTEGER;`,
      };
      const result = await projectWith(files, settings()).runJson(["generate"]);
      expect(result).toMatchObject({
        status: 1,
        diagnostics: [{ code: "schema-error", file: "sql/migrations/1.sql", line: 5 }],
      });
    });
  });
}

test("migrations that the shell has listed load as their folder would", async () => {
  const files = layouts["golang-migrate"]!;
  const listed = Object.keys(files)
    .toSorted()
    .map((name) => `sql/migrations/${name}`);
  const { queries } = await projectWith(files, { engine: "sqlite" }).runJson([
    "describe",
    "--schema",
    ...listed,
  ]);
  expect(queries[0].sets[0].columns.map((column: any) => column.name)).toEqual(["id", "a", "b"]);
});

test.skipIf(!has("postgres"))(
  "the drops that open `pg_dump --clean` may fail, and no later statement",
  async () => {
    const dump = `--\n-- PostgreSQL database dump\n--\n\nALTER TABLE ONLY public.pet DROP CONSTRAINT pet_pkey;\n${drop}\n${create};\n`;
    const load = (text: string) =>
      projectWith({ "dump.sql": text }, { scratchUrl: postgresUrl() }).runJson(["describe"]);
    expect(await load(dump)).toMatchObject({ status: 0, diagnostics: [] });
    expect((await load(`${dump}DROP TABLE missing;`)).diagnostics).toMatchObject([
      { code: "schema-error", line: 8 },
    ]);
  },
);

test.skipIf(!has("mysql"))("a key in `mysqldump --compact` may refer to a later table", async () => {
  const dump = `/*!40101 SET @saved_cs_client     = @@character_set_client */;
    CREATE TABLE pet (id INT, FOREIGN KEY (id) REFERENCES vet (id));
    CREATE TABLE vet (id INT PRIMARY KEY);`;
  const result = await projectWith({ "dump.sql": dump }, { scratchUrl: mysqlUrl() }).runJson(["describe"]);
  expect(result).toMatchObject({ status: 0, diagnostics: [] });
});

test.skipIf(!has("mysql"))("raw bytes in a dump's rows leave its names and labels as they are", async () => {
  const dump = Buffer.concat([
    Buffer.from(`/*!40101 SET @saved_cs_client = @@character_set_client */;
      CREATE TABLE pet (año ENUM('é') NOT NULL, id BINARY(2)) CHARSET utf8mb4;\n`),
    Buffer.from("INSERT INTO pet (id) VALUES ('\xff\xfe');\n", "latin1"),
  ]);
  const { queries } = await projectWith({ "dump.sql": dump }, { scratchUrl: mysqlUrl() }).runJson([
    "describe",
  ]);
  expect(queries[0].sets[0].columns[0]).toMatchObject({ name: "año", tsType: '"é"' });
});
