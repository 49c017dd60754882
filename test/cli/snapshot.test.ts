import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { snapshotVersion } from "../../src/project/snapshot/snapshot.js";
import { has } from "../support/has.js";
import { createPostgresDatabase, runPostgres } from "../support/postgres.js";
import { createProject, type Project } from "../support/project.js";
import type { TestDatabase } from "../support/test-database.js";
import { clinic, query, schema } from "./clinic.js";

const snapshot = "generated/sqlwright.snapshot.json";
const nowhere = ["--url", "postgres://nobody@127.0.0.1:1/none"];
const offline = (project: Project, command: string) => project.runJson([command, "--offline", ...nowhere]);
const messages = ({ diagnostics }: { diagnostics: any[] }) => diagnostics.map(({ message }) => message);

describe.skipIf(!has("postgres"))("the snapshot", () => {
  let database: TestDatabase;
  beforeAll(async () => {
    database = await createPostgresDatabase(schema);
  });
  afterAll(() => database.drop());

  async function generated(url = database.url, files = {}) {
    const project = clinic(url, files);
    expect((await project.runJson(["generate"])).diagnostics).toEqual([]);
    return project;
  }

  test("gives the same output without the database, and holds no address or path", async () => {
    const project = await generated();
    const [text, code] = [project.read(snapshot), project.read("generated/pets.ts")];
    for (const secret of [database.name, new URL(database.url).password, project.dir, "127.0.0.1"])
      expect(text).not.toContain(secret);
    expect(Object.keys(JSON.parse(text).modules)).toEqual(["admin/names.ts", "pets.ts"]);
    fs.rmSync(path.join(project.dir, "generated/pets.ts"));
    expect((await offline(project, "check")).diagnostics).toMatchObject([{ code: "missing-output" }]);
    expect((await offline(project, "generate")).json.written).toEqual(["generated/pets.ts"]);
    expect([project.read(snapshot), project.read("generated/pets.ts")]).toEqual([text, code]);
    expect((await offline(project, "check")).status).toBe(0);
  });

  test("covers a new comment, name or mode, and names each query that is new or changed", async () => {
    const project = await generated();
    project.write("sql/pets.sql", query("Renamed").replace(":many", ":one\n-- A comment."));
    expect((await offline(project, "generate")).status).toBe(0);
    const text = project.read(snapshot);
    project.write("sql/pets.sql", query("Renamed", "SELECT id FROM pet") + query("Other", "SELECT 1"));
    const result = await offline(project, "generate");
    expect(messages(result)).toEqual([
      "`Renamed` has changed since the snapshot was taken",
      "`Other` is not in the snapshot",
    ]);
    expect([result.status, project.read(snapshot)]).toEqual([1, text]);
  });

  test("lets `check` say how a migration changed the types", async () => {
    const own = await createPostgresDatabase(schema);
    onTestFinished(() => own.drop());
    const project = await generated(own.url, {
      "sql/pets.sql": query("GetPet", "SELECT * FROM pet WHERE id = :id"),
    });
    await runPostgres(own.url, "ALTER TABLE pet ALTER name DROP NOT NULL, ALTER id TYPE bigint, ADD age int");
    const result = await project.runJson(["check"]);
    expect(result.status).toBe(1);
    expect(messages(result)).toEqual(
      expect.arrayContaining([
        "`getPet.name`: `string` is now `string | null`",
        "the parameter `getPet.id`: `number` is now `bigint | number`",
        "`getPet.age` is new, as `number | null`",
      ]),
    );
  });

  test.each<[string, (text: string) => string]>([
    ["not valid JSON", (text) => text.slice(0, 200)],
    ["merge conflict", (text) => `<<<<<<< HEAD\n${text}`],
    ["was edited", (text) => text.replace('"nullable":false', '"nullable":true')],
    ["not an object", () => "[]"],
  ])("one that is damaged (%s) is refused, and written afresh from the database", async (cause, damage) => {
    const project = await generated();
    const text = project.read(snapshot);
    project.write(snapshot, damage(text));
    const expected = [{ code: "damaged-snapshot", message: expect.stringContaining(cause) }];
    expect(await offline(project, "generate")).toMatchObject({ status: 2, diagnostics: expected });
    expect(await project.runJson(["check"])).toMatchObject({ status: 1, diagnostics: expected });
    await project.run(["generate"]);
    expect(project.read(snapshot)).toBe(text);
  });

  test("one from a later release is refused and left alone", async () => {
    const project = await generated();
    const newer = project.read(snapshot).replace('"version": 1', '"version": 99');
    project.write(snapshot, newer);
    for (const result of [await offline(project, "check"), await project.runJson(["generate"])]) {
      expect(result).toMatchObject({ status: 2, diagnostics: [{ code: "newer-snapshot" }] });
    }
    expect(project.read(snapshot)).toBe(newer);
  });
});

test("--offline without a snapshot says how to get one", async () => {
  const result = await createProject({ "sql/pets.sql": query("GetPets") }).runJson(["generate", "--offline"]);
  expect(result).toMatchObject({ status: 2, diagnostics: [{ code: "missing-snapshot" }] });
});

// A fixture is never written anew: it stands for what users have committed.
test.each(Array.from({ length: snapshotVersion }, (_, at) => at + 1))(
  "a snapshot of version %i still opens whole, for every engine",
  async (version) => {
    const project = createProject();
    fs.cpSync(new URL(`fixtures/snapshot-${version}`, import.meta.url), project.dir, { recursive: true });
    const described = await project.runJson(["describe", "--offline"]);
    expect(described).toMatchObject({ status: 0, queries: JSON.parse(project.read("described.json")) });
    expect(await project.runJson(["generate", "--offline"])).toMatchObject({ status: 0, diagnostics: [] });
    expect(project.compile()).toEqual([]);
  },
);
