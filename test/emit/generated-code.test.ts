import { PGlite } from "@electric-sql/pglite";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { has } from "../support/has.js";
import { createPostgresDatabase } from "../support/postgres.js";
import { createProject } from "../support/project.js";

const schema = `
CREATE TYPE mood AS ENUM ('calm', 'it''s */ \`odd\` \${x} \\');
CREATE TYPE spot AS (pos_x int, label text);
CREATE DOMAIN email AS text;
CREATE TABLE team (id int PRIMARY KEY, name varchar(40) NOT NULL, motto varchar(80));
CREATE TABLE kit (id int PRIMARY KEY, mood mood NOT NULL, moods mood[], at spot, mail email, price numeric(9,2), doc jsonb);
CREATE PROCEDURE team_report(IN wanted int, OUT total int, INOUT note text, OUT teams refcursor, OUT names refcursor)
LANGUAGE plpgsql AS $$
BEGIN
  SELECT count(*) INTO total FROM team WHERE id = wanted;
  note := note || '!';
  OPEN teams FOR SELECT id, motto FROM team WHERE id = wanted;
  OPEN names FOR SELECT name FROM team WHERE false;
END $$;
INSERT INTO team VALUES (1, 'Ash', NULL), (2, 'Elm', 'Go'), (3, 'Oak', NULL);
`;

const queries = `
-- name: GetTeam :one
-- Finds a team. A stray */ stays in the comment.
SELECT id, name, motto FROM team WHERE id = :id;

-- name: NeedTeam :one!
-- @deprecated use getTeam
SELECT id FROM team WHERE id >= :id;

-- name: BracketedPage :page
WITH few AS (SELECT id FROM team WHERE id < 3) (SELECT id FROM few) UNION ALL SELECT id FROM team ORDER BY 1;

-- name: TeamIds :column
SELECT id FROM team ORDER BY id;

-- name: TeamName :value
SELECT name FROM team WHERE id = :id;

-- name: Delete :execrows
DELETE FROM team WHERE id IN (:class, :from, :año);

-- name: Touch :exec
UPDATE team SET name = name WHERE id <= :limit;

-- name: OddNames :one!
SELECT 1 AS "top-speed", 2 AS "2nd", 3 AS "Customer Number", 4 AS default, 5 AS __proto__, 6 AS "OWNER_ID", 7 + 1;

-- name: OddText :value!
SELECT 'a \`tick\` a \\slash $' || '{ Łódź 港 🚢' || $$ it's :a;$$ AS "text!";

-- name: Inherited :value!
SELECT CAST(:constructor AS text) || CAST(:__proto__ AS text) AS "both!";

-- name: One :many
SELECT id FROM team WHERE id = 1;

-- name: Types :many
SELECT id FROM team WHERE id = 2;

-- name: AddKit :one!
INSERT INTO kit VALUES (:id, :mood, :moods, :at, :mail, :price, :doc) RETURNING *;

-- name: TeamReport :call
-- @result teams (id INTEGER NOT NULL, motto VARCHAR(80))
-- @result names AS SELECT name FROM team
CALL team_report(:teamId, :total, :note, :teams, :names);
`;

const usage = `
import type { PGlite } from "@electric-sql/pglite";
import type pg from "pg";
import { teams, transaction, type Json } from "./generated/index.js";
import type { Money } from "./money.js";

export async function use(pool: pg.Pool, client: pg.Client, lite: PGlite): Promise<unknown[]> {
  const team: { id: number; name: string; motto: string | null } | null = await teams.getTeam(pool, { id: 1 });
  const ids: number[] = await teams.teamIds(client);
  const { out, sets: [found] } = await teams.teamReport(lite, { teamId: 1, note: "" });
  const total: number | null = out.total;
  const motto: string | null | undefined = found[0]?.motto;
  const count: number = await transaction(pool, (tx) => teams.delete(tx, { class: 1, from: 1, año: 1 }));
  const price: Money | null = ({} as teams.AddKitRow).price;
  const doc: Json = ({} as teams.AddKitRow).doc;
  // @ts-expect-error a parameter has the wrong type
  await teams.getTeam(pool, { id: "1" });
  // @ts-expect-error a parameter is missing
  await teams.getTeam(pool, {});
  // @ts-expect-error an OUT value is not passed in
  await teams.teamReport(pool, { teamId: 1, note: "", total: 1 });
  // @ts-expect-error this is no database
  await teams.teamIds({});
  // @ts-expect-error the row may be absent
  (await teams.getTeam(pool, { id: 1 })).id;
  // @ts-expect-error the column may be NULL
  team?.motto.length;
  // @ts-expect-error there are only two sets
  (await teams.teamReport(pool, { teamId: 1, note: "" })).sets[2];
  // @ts-expect-error this is no label of the enum
  const mood: teams.AddKitParams["mood"] = "angry";
  return [ids, total, motto, count, price, doc, mood];
}
`;

const money = `
export interface Money { cents: number }
export const readMoney = (text: string): Money => ({ cents: Math.round(Number(text) * 100) });
export const writeMoney = (money: Money): string => (money.cents / 100).toFixed(2);
`;

const overrides = {
  "kit.price": { type: "Money", import: "./money.js", decode: "readMoney", encode: "writeMoney" },
};
const project = createProject({
  "sqlwright.config.json": JSON.stringify({ schema: "schema.sql", overrides }),
  "schema.sql": schema,
  "money.ts": money,
  "usage.ts": usage,
  "sql/teams.sql": queries,
  "sql/index.sql": "-- name: FromIndex :value!\nSELECT 'index';",
  "sql/runtime.sql": "-- name: FromRuntime :value!\nSELECT 'runtime';",
  "sql/old/teams.sql": "-- name: FromFolder :value!\nSELECT 'folder';",
  "sql/star.sql": "SELECT * FROM team ORDER BY id",
});
let generated;

beforeAll(async () => {
  const { status, diagnostics } = await project.runJson(["generate"]);
  expect({ status, diagnostics }).toEqual({ status: 0, diagnostics: [] });
  generated = await project.load("generated/index.ts");
});

test("the output compiles under the strict flags, and wrong calls do not", () => {
  expect(project.compile()).toEqual([]);
});

test("the output compiles with bundler resolution and without Node's or the DOM's types", () => {
  const options = {
    module: "esnext",
    moduleResolution: "bundler",
    types: [],
    lib: ["es2022"],
    noUnusedLocals: true,
  };
  expect(project.compile(["generated/index.ts"], options)).toEqual([]);
});

test("comments become JSDoc, and the runtime holds only what is used", () => {
  expect(project.read("generated/teams.ts")).toContain(
    "/** Finds a team. A stray *\\/ stays in the comment. */",
  );
  expect(project.read("generated/teams.ts")).toContain("/** @deprecated use getTeam */");
  expect(project.exists("generated/runtime/postgres/call.ts")).toBe(true);
  expect(project.exists("generated/runtime/dynamic/template.ts")).toBe(false);
});

async function onServer(open) {
  const database = await createPostgresDatabase(schema);
  const db = await open(database.url);
  return { db, close: () => db.end().then(database.drop) };
}

const drivers = {
  PGlite: async () => {
    const db = new PGlite();
    await db.exec(schema);
    return { db, close: () => db.close() };
  },
  "a pg Pool": () => onServer((connectionString) => new pg.Pool({ connectionString })),
  "a pg Client": () => onServer((connectionString) => new pg.Client({ connectionString }).connect()),
};

for (const [name, open] of Object.entries(drivers)) {
  describe.skipIf(name !== "PGlite" && !has("postgres"))(`on ${name}`, () => {
    let db, close;
    beforeAll(async () => {
      ({ db, close } = await open());
    });
    afterAll(() => close());

    test("each mode returns its shape", async () => {
      const { teams } = generated;
      expect(await teams.getTeam(db, { id: 1 })).toEqual({ id: 1, name: "Ash", motto: null });
      expect(await teams.getTeam(db, { id: 9 })).toBeNull();
      expect(await teams.teamIds(db)).toEqual([1, 2, 3]);
      expect((await teams.bracketedPage(db, { page: 1, pageSize: 2 })).total).toBe(5);
      expect(await teams.teamName(db, { id: 2 })).toBe("Elm");
      expect(await teams.teamName(db, { id: 9 })).toBeNull();
      expect(await teams.touch(db, { limit: 2 })).toEqual({ rowCount: 2 });
      expect(await teams.delete_(db, { class: 9, from: 9, año: 9 })).toBe(0);
    });

    test("`:one!` throws on no row and on several", async () => {
      await expect(generated.teams.needTeam(db, { id: 9 })).rejects.toMatchObject({ problem: "noRows" });
      await expect(generated.teams.needTeam(db, { id: 1 })).rejects.toMatchObject({ problem: "tooManyRows" });
    });

    test("a missing parameter is refused, even one named like an inherited property", async () => {
      await expect(generated.teams.getTeam(db, {})).rejects.toBeInstanceOf(generated.ParameterError);
      await expect(generated.teams.inherited(db, {})).rejects.toThrow('"constructor" is missing');
      expect(await generated.teams.inherited(db, JSON.parse('{"constructor":"a","__proto__":"b"}'))).toBe(
        "ab",
      );
    });

    test("odd column names are ordinary own keys", async () => {
      const row = await generated.teams.oddNames(db);
      const keys = ["topSpeed", "2nd", "customerNumber", "default", "__proto__", "ownerId", "column7"];
      expect(Object.keys(row)).toEqual(keys);
      expect(Object.values(row)).toEqual([1, 2, 3, 4, 5, 6, 8]);
      expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
    });

    test("SQL text reaches the server unchanged", async () => {
      expect(await generated.teams.oddText(db)).toBe("a `tick` a \\slash ${ Łódź 港 🚢 it's :a;");
    });

    test("queries and files may share names with the runtime and each other", async () => {
      expect(await generated.teams.one(db)).toEqual([{ id: 1 }]);
      expect(await generated.teams.types(db)).toEqual([{ id: 2 }]);
      expect(await generated.indexQueries.fromIndex(db)).toBe("index");
      expect(await generated.runtimeQueries.fromRuntime(db)).toBe("runtime");
      expect(await generated.oldTeams.fromFolder(db)).toBe("folder");
    });

    test("enums, arrays, composites, domains, JSON and overrides round-trip", async () => {
      const odd = "it's */ `odd` ${x} \\";
      const kit = {
        id: 1,
        mood: odd,
        moods: ["calm", null, odd],
        at: { posX: 3, label: 'a "b"' },
        mail: "a@b",
        price: { cents: 1250 },
        doc: [1, "two"],
      };
      expect(await generated.teams.addKit(db, kit)).toEqual(kit);
      const again = await generated.teams.addKit(db, kit).catch((error) => error);
      expect(again).toBeInstanceOf(generated.QueryError);
      expect(again).toMatchObject({ query: "addKit", kind: "unique", sqlState: "23505" });
    });

    test("concurrent calls each get their own OUT values and sets", async () => {
      const ids = Array.from({ length: 30 }, (_, index) => index % 4);
      const results = await Promise.all(
        ids.map((teamId, index) => generated.teams.teamReport(db, { teamId, note: `n${index}` })),
      );
      expect(results).toEqual(
        ids.map((id, index) => ({
          out: { total: id === 0 ? 0 : 1, note: `n${index}!` },
          sets: [id === 0 ? [] : [{ id, motto: id === 2 ? "Go" : null }], []],
        })),
      );
    });

    test("a failed inner transaction undoes only its own work", async () => {
      const remove = (tx, id) => generated.teams.delete_(tx, { class: id, from: 0, año: 0 });
      await generated.transaction(db, async (tx) => {
        await remove(tx, 3);
        const inner = generated.transaction(tx, async (nested) => {
          await remove(nested, 2);
          throw new Error("undo");
        });
        await expect(inner).rejects.toThrow("undo");
      });
      expect(await generated.teams.teamIds(db)).toEqual([1, 2]);
    });

    test("`SELECT *` throws once a column has moved, rather than map it to the wrong key", async () => {
      expect(await generated.star.star(db)).toHaveLength(2);
      await db.query("ALTER TABLE team DROP COLUMN name, ADD COLUMN name varchar(40) NOT NULL DEFAULT ''");
      await expect(generated.star.star(db)).rejects.toMatchObject({ name: "ResultError", problem: "shape" });
    });
  });
}
