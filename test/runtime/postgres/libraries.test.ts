import { PGlite } from "@electric-sql/pglite";
import pg from "pg";
import postgres from "postgres";
import postgres3 from "postgres-3";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { ParameterError } from "../../../src/runtime/core/errors.js";
import type { Database } from "../../../src/runtime/postgres/define.js";
import { transaction } from "../../../src/runtime/postgres/transaction.js";
import * as t from "../../../src/runtime/postgres/types.js";
import { has } from "../../support/has.js";
import { createPostgresDatabase } from "../../support/postgres.js";
import { add, addAll, addAndCommit, expectedReport, ids, report, run, schema, select } from "./statements.js";
import { roundTrips, unreadable, unwritable } from "./value-cases.js";

type Opened = [db: Database, close: () => Promise<void>];

// Whatever the application has set must make no difference.
const meddling = { binary: true, types: { getTypeParser: () => () => "meddled" } };
const meddled = { 23: () => "meddled", 3802: () => "meddled" };

async function onServer(open: (config: object) => pg.Pool | Promise<pg.Client>): Promise<Opened> {
  const database = await createPostgresDatabase(schema);
  const db = await open({ connectionString: database.url, ...meddling });
  // A pool's `end` does not wait for its sockets, which dropping the database then breaks.
  if (db instanceof pg.Pool) db.on("error", () => undefined);
  return [db, () => db.end().then(() => database.drop())];
}

async function embedded(): Promise<Opened> {
  const db = new PGlite({ parsers: meddled, serializers: meddled });
  await db.exec(schema);
  return [db, () => db.close()];
}

async function throughPostgresJs(connect: any, reserve: boolean): Promise<Opened> {
  const database = await createPostgresDatabase(schema);
  const meddle = () => "meddled";
  const sql = connect(database.url, {
    onnotice: () => undefined,
    transform: {
      column: postgres.pascal.column,
      value: meddle,
      ...(connect === postgres && { row: meddle }),
    },
    types: { all: { to: 23, from: [16, 17, 20, 23, 25, 1184, 3802], parse: meddle, serialize: meddle } },
  });
  const db = reserve ? await sql.reserve() : sql;
  return [db, () => sql.end({ timeout: 0 }).then(() => database.drop())];
}

const targets: Record<string, () => Promise<Opened>> = {
  Pool: () => onServer((config) => new pg.Pool(config)),
  Client: () => onServer((config) => new pg.Client(config).connect()),
  "pipelined Client": () => onServer((config) => new pg.Client({ ...config, pipeline: true }).connect()),
  PGlite: embedded,
  "postgres.js": () => throughPostgresJs(postgres, false),
  "postgres.js, reserved": () => throughPostgresJs(postgres, true),
  "postgres.js 3": () => throughPostgresJs(postgres3, false),
  "postgres.js 3, reserved": () => throughPostgresJs(postgres3, true),
};

for (const [name, open] of Object.entries(targets)) {
  describe.skipIf(name !== "PGlite" && !has("postgres"))(name, () => {
    let db: Database;
    let close: Opened[1];
    beforeAll(async () => {
      [db, close] = await open();
    });
    afterAll(() => close());
    beforeEach(async () => {
      vi.unstubAllEnvs();
      await run(db, "DELETE FROM item");
    });

    test.each([
      ["UTC", "hex"],
      ["Asia/Tokyo", "escape"],
      ["America/St_Johns", "hex"],
    ])("every value comes back unchanged in zone %s with %s bytes", async (zone, format) => {
      vi.stubEnv("TZ", zone);
      await transaction(db, async (tx) => {
        await run(tx, `SET LOCAL TimeZone = '${zone}'`);
        await run(tx, `SET LOCAL bytea_output = ${format}`);
        for (const [sqlType, type, values] of roundTrips) {
          for (const value of values) {
            expect(await select(tx, `SELECT $1::${sqlType}`, type, [value]), sqlType).toStrictEqual([value]);
          }
        }
      });
    });

    test("values mean to the server what they mean to JavaScript", async () => {
      expect(await select(db, "SELECT '0044-03-15 BC'::date", t.date)).toEqual(["-000043-03-15"]);
      expect(await select(db, "SELECT to_timestamp(1.5)", t.instant)).toEqual([new Date(1500)]);
      expect(await select(db, "SELECT '[0:1]={1,2}'::int[]", t.arrayOf(t.integer))).toEqual([[1, 2]]);
      expect(await select(db, "SELECT $1::jsonb -> 1", t.json, [["a", "b"]])).toEqual(["b"]);
      expect(await select(db, "SELECT $1::numeric", t.decimal, [1.5e-7])).toEqual(["0.00000015"]);
      expect(await select(db, "SELECT $1::int8", t.bigint, [7])).toEqual([7n]);
    });

    test("a value that does not have its declared type throws", async () => {
      for (const [sql, type, message] of unreadable) {
        await expect(select(db, `SELECT ${sql}`, type), sql).rejects.toThrow(message);
      }
      for (const [type, values] of unwritable) {
        for (const value of values)
          await expect(select(db, "SELECT $1", type, [value])).rejects.toThrow(ParameterError);
      }
      const german = transaction(db, async (tx) => {
        await run(tx, "SET LOCAL DateStyle = German");
        await select(tx, "SELECT now()", t.instant);
      });
      await expect(german).rejects.toThrow(/DateStyle/);
    });

    test("a failure has its kind, and leaves the connection usable", async () => {
      await add(db, 1);
      const raise = (code: string) => `DO $$ BEGIN RAISE SQLSTATE '${code}'; END $$`;
      const failures = {
        unique: "INSERT INTO item VALUES (1)",
        foreignKey: "INSERT INTO item VALUES (2, 9)",
        notNull: "INSERT INTO item VALUES (NULL)",
        check: "INSERT INTO item VALUES (0)",
        deadlock: raise("40P01"),
        serialization: raise("40001"),
        timeout: raise("55P03"),
        other: "DELETE FROM item; SELECT 1",
      };
      for (const [kind, sql] of Object.entries(failures)) {
        await expect(run(db, sql)).rejects.toMatchObject({ name: "QueryError", query: "run", kind });
      }
      expect(await ids(db)).toEqual([1]);
    });

    test("row counts are reported", async () => {
      expect(await run(db, "INSERT INTO item VALUES (1), (2)")).toMatchObject({ rowCount: 2, names: [] });
    });

    // postgres.js gives them only to its `onnotice`.
    if (!name.startsWith("postgres.js"))
      test("notices are reported", async () => {
        const { warnings } = await run(db, "DO $$ BEGIN RAISE WARNING 'mind'; END $$");
        expect(warnings).toEqual([{ message: "mind", sqlState: "01000" }]);
      });

    test("a long result is whole, and a fault near its end is not taken for the end", async () => {
      const series = (value: string) => select(db, `SELECT ${value} FROM generate_series(1, 2048) n`);
      expect(await series("n")).toEqual(Array.from({ length: 2048 }, (_, at) => at + 1));
      await expect(series("1 / (2000 - n)")).rejects.toMatchObject({ sqlState: "22012" });
      await expect(series("CASE n WHEN 700 THEN 0.5 ELSE n END")).rejects.toMatchObject({ problem: "value" });
    });

    test("a nested transaction fails alone", async () => {
      await transaction(db, async (tx) => {
        await add(tx, 1);
        const inner = transaction(tx, (nested) => add(nested, 2).then(() => add(nested, 1)));
        await expect(inner).rejects.toMatchObject({ kind: "unique" });
        await transaction(tx, (nested) => add(nested, 3));
      });
      expect(await ids(db)).toEqual([1, 3]);
    });

    test("isolation and read-only reach the server", async () => {
      const level = transaction(db, (tx) => select(tx, "SHOW transaction_isolation", t.text), {
        isolation: "serializable",
      });
      expect(await level).toEqual(["serializable"]);
      await expect(transaction(db, (tx) => add(tx, 1), { readOnly: true })).rejects.toMatchObject({
        sqlState: "25006",
      });
    });

    test("committing after a swallowed failure throws", async () => {
      const work = transaction(db, (tx) => add(tx, 1).then(() => add(tx, 1).catch(() => undefined)));
      await expect(work).rejects.toThrow(/rolled back instead/);
      expect(await ids(db)).toEqual([]);
    });

    test("concurrent transactions do not share a fate", async () => {
      const work = (id: number) =>
        transaction(db, async (tx) => {
          await add(tx, id);
          if (id % 2 === 0) throw new Error("even");
        });
      await Promise.allSettled([1, 2, 3, 4, 5].map(work));
      expect(await ids(db)).toEqual([1, 3, 5]);
    });

    test("a batch keeps its order, and is all or nothing", async () => {
      const all = Array.from({ length: 600 }, (_, index) => index + 1);
      await expect(addAll(db, [...all, 1])).rejects.toMatchObject({ kind: "unique" });
      expect(await addAll(db, all)).toEqual(all);
    });

    test("100 concurrent calls each get their own OUT value and cursors", async () => {
      const all = Array.from({ length: 100 }, (_, n) => n);
      await expect(report(db, 1000)).rejects.toMatchObject({ sqlState: "22012" });
      expect(await Promise.all(all.map((n) => report(db, n)))).toEqual(all.map(expectedReport));
    });

    test("a call closes its cursors, so it can be repeated in one transaction", async () => {
      const both = await transaction(db, async (tx) => [await report(tx, 1), await report(tx, 2)]);
      expect(both).toEqual([1, 2].map(expectedReport));
    });

    test("a procedure without cursors may commit", async () => {
      expect(await addAndCommit(db, 4)).toEqual({ out: { n: 5 }, sets: [] });
    });

    if (/^(?:Pool|postgres\.js(?: 3)?)$/.test(name)) return;

    test("inside the application's own BEGIN, a transaction is a savepoint", async () => {
      const own = (sql: string) =>
        "unsafe" in db ? (db as postgres.Sql).unsafe(sql) : (db as pg.Client).query(sql);
      await own("BEGIN");
      await transaction(db, (tx) => add(tx, 1));
      await own("ROLLBACK");
      expect(await ids(db)).toEqual([]);
    });

    if (name !== "PGlite") return;

    test("PGlite's own transaction takes generated functions, and a caller beside it waits", async () => {
      let beside: Promise<unknown> | undefined;
      await (db as PGlite).transaction(async (tx) => {
        await transaction(tx, (nested) => add(nested, 1));
        beside = addAll(db, [2]);
        await tx.rollback();
      });
      await beside;
      expect(await ids(db)).toEqual([2]);
    });
  });
}

test.each([undefined, {}, "postgres://", Promise.resolve()])("%s is refused as a database", async (db) => {
  await expect(ids(db as Database)).rejects.toThrow(/must be a pg Pool or Client/);
  await expect(transaction(db as Database, ids)).rejects.toThrow(/must be a pg Pool or Client/);
});
