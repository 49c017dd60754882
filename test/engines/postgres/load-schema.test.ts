import { mkdtemp, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { cacheEntry } from "../../../src/engines/postgres/cluster-cache.js";
import { openPostgres } from "../../../src/engines/postgres/open.js";
import { postgresUrl, runPostgres } from "../../support/postgres.js";
import { withDatabase } from "../../support/test-database.js";
import { open, options, problemsOf, shapeOf } from "./support.js";

const dump = `\\restrict abc
SET transaction_timeout = 0;
SELECT pg_catalog.set_config('search_path', '', false);
CREATE SCHEMA app AUTHORIZATION absent;
CREATE TABLE public.pet (id integer NOT NULL, owner text);
ALTER TABLE public.pet OWNER TO absent;
ALTER TABLE public.pet RENAME COLUMN owner TO keeper;
COPY public.pet (id) FROM stdin;
1
\\.
CREATE POLICY mine ON public.pet TO absent USING (true);
GRANT SELECT ON TABLE public.pet TO absent;
`;
const schema = [
  { path: "1.sql", text: dump },
  { path: "2.sql", text: "ALTER TABLE pet ADD age int, OWNER TO absent; SET search_path = app" },
];

async function temporaryFolder(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "sqlwright-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  return folder;
}

const connectTo = (name: string) => runPostgres(withDatabase(postgresUrl(), name), "");

test("a dump loads into a scratch database, which is dropped along with abandoned ones", async () => {
  const abandoned = `sqlwright_scratch_${Date.now().toString(16).padStart(16, "0")}`;
  await runPostgres(postgresUrl(), `CREATE DATABASE ${abandoned}`);
  const naming =
    "DO $$ BEGIN EXECUTE format('CREATE VIEW public.here AS SELECT 1 AS %I', current_database()); END $$";
  const engine = await open({
    scratchUrl: postgresUrl(),
    schema: [...schema, { path: "3.sql", text: naming }],
  });
  const { sets } = await shapeOf(engine, "SELECT * FROM here, pet");
  const [name = "", ...columns] = sets[0]?.columns.map((column) => column.name) ?? [];
  expect(columns).toEqual(["id", "keeper", "age"]);
  await connectTo(name);
  await engine.close();
  await expect(connectTo(name)).rejects.toThrow("does not exist");
  await expect(connectTo(abandoned)).rejects.toThrow("does not exist");
}, 60_000);

test("a failing schema statement is reported at its line and column", async () => {
  const text = 'CREATE TABLE a (id int);\n\nCREATE TABLE b (\n  "🚢" intt\n);';
  expect(
    await openPostgres(options({ scratchUrl: postgresUrl(), schema: [{ path: "s.sql", text }] })),
  ).toMatchObject({
    engine: undefined,
    diagnostics: [{ code: "schema-error", file: "s.sql", line: 4, column: 7, endColumn: 11 }],
  });
}, 60_000);

test("PGlite restores a loaded schema from the cache, and starts an edited one from the empty cluster", async () => {
  const cacheFolder = await temporaryFolder();
  const stamp = "DO $$ BEGIN EXECUTE format('CREATE VIEW public.stamp AS SELECT 1 AS %I', random()); END $$";
  const stamped = [...schema, { path: "3.sql", text: stamp }];
  const describeOnce = async () => {
    const engine = await open({ cacheFolder, schema: stamped });
    expect(await problemsOf(engine, "SELECT keeper, age FROM pet")).toEqual([]);
    return shapeOf(engine, "SELECT * FROM stamp").finally(() => engine.close());
  };
  expect(await describeOnce()).toEqual(await describeOnce());
  expect(await readdir(cacheFolder)).toHaveLength(2);

  const edited = [
    { path: "s.sql", text: "CREATE EXTENSION earthdistance CASCADE;\nCREATE EXTENSION postgis;" },
  ];
  const { diagnostics } = await openPostgres(options({ cacheFolder, schema: edited }));
  expect(diagnostics).toMatchObject([{ line: 2, hint: expect.stringContaining("scratchUrl") as unknown }]);
  expect(await readdir(cacheFolder)).toHaveLength(2);
}, 180_000);

test("the cache is bounded, and a damaged or unwritable one is a miss", async () => {
  const folder = await temporaryFolder();
  const data = () => Promise.resolve(new Blob(["data"]));
  for (const key of "abcdefgh") await cacheEntry(folder, [key]).write(data);
  const names = await readdir(folder);
  expect(names).toHaveLength(6);
  expect(await (await cacheEntry(folder, ["h"]).read())?.text()).toBe("data");
  for (const name of names) await writeFile(join(folder, name), "damaged");
  expect(await cacheEntry(folder, ["h"]).read()).toBeUndefined();
  const belowFile = cacheEntry(join(folder, names[0] ?? "", "cache"), ["a"]);
  await belowFile.write(data);
  expect(await belowFile.read()).toBeUndefined();
});
