import { Readable } from "node:stream";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { loadOdbc } from "../../support/drivers.js";
import { has } from "../../support/has.js";
import { available, collect, failure, range, useGenerated } from "./support.js";
import { words } from "./value-cases.js";

const types = {
  mariadb: { body: "LONGBLOB", seen: "DATETIME(6)" },
  postgres: { body: "bytea", seen: "timestamp" },
  sqlite: { body: "BLOB", seen: "TIMESTAMP" },
};
const routines = [
  "CREATE PROCEDURE one_set(IN p_id INT) SELECT id FROM item WHERE id = p_id",
  "CREATE PROCEDURE two_sets() BEGIN SELECT id FROM item; SELECT word FROM item; END",
  "CREATE PROCEDURE with_out(OUT n INT) BEGIN DELETE FROM item; SET n = 1; END",
];
const slow = {
  mariadb: "SELECT id FROM item WHERE SLEEP(300) = 0",
  postgres: "SELECT 1 AS id FROM pg_sleep(300)",
};
const item = {
  id: 1,
  big: -9007199254740993n,
  ratio: 0.30000000000000004,
  flag: true,
  word: words,
  born: "2019-03-04",
  seen: "2022-05-06T07:08:09.123456",
  body: Uint8Array.of(0, 255, 39, 0),
};
const keys = Object.keys(item);
const blank = (id: number) => ({ ...Object.fromEntries(keys.map((key) => [key, null])), id });

const preamble = `
import type odbc from "odbc";
import { q, transaction, connect } from "./generated/index.js";
declare const connection: odbc.Connection;
declare const pool: odbc.Pool;
`;
const usage = `${preamble}await q.items(connection);
await transaction(pool, (tx) => q.oneSet(tx, { id: 1 }));
await q.twoSets(await connect(""));
await q.twoSets(connection);
await q.withOut(pool);
`;

for (const server of ["mariadb", "postgres", "sqlite"] as const) {
  describe.skipIf(!available[server] || !has("odbc-package"))(`the odbc package on ${server}`, () => {
    const { body, seen } = types[server];
    const insert = `INSERT INTO item (${keys}) VALUES (${keys.map((key) => `:${key}`)})`;
    const running = useGenerated(
      server,
      [
        `CREATE TABLE item (id INTEGER NOT NULL PRIMARY KEY, big BIGINT, ratio DOUBLE PRECISION, flag BOOLEAN,
          word VARCHAR(40), born DATE, seen ${seen}, body ${body})`,
        "CREATE TABLE price (narrow DECIMAL(9,2), wide DECIMAL(30,10))",
        "INSERT INTO price VALUES (-1234567.80, 1)",
        ...(server === "mariadb" ? routines : []),
      ],
      {
        "Add :exec": insert,
        "AddAll :bulk": insert,
        "Clear :exec": "DELETE FROM item WHERE id > 0",
        "Rename :execrows": "UPDATE item SET word = :word -- isn't it?\nWHERE id = :id",
        "Items :many": "SELECT * FROM item ORDER BY id",
        "Ids :stream": "SELECT id FROM item ORDER BY id",
        "Narrow :value!": "SELECT narrow FROM price",
        "Wide :value!": "SELECT wide FROM price",
        ...(server !== "sqlite" && { "Slow :many": slow[server] }),
        ...(server === "mariadb" && {
          "OneSet :call": "CALL one_set(:id)",
          "TwoSets :call": "CALL two_sets()",
          "WithOut :call": "CALL with_out(:n)",
        }),
      },
    );
    const opened: Record<string, any> = {};
    beforeAll(async () => {
      opened.Connection = await loadOdbc().connect(running.url);
      opened.Pool = await loadOdbc().pool({ connectionString: running.url, initialSize: 1, maxSize: 3 });
    });
    afterAll(async () => {
      for (const db of Object.values(opened)) await db.close();
    });

    async function emptied(kind: string) {
      await running.q.clear(opened[kind]);
      return { db: opened[kind], q: running.q };
    }

    test.for(["Connection", "Pool"])("values come back through a %s as they were sent", async (kind) => {
      const { db, q } = await emptied(kind);
      const empty = { ...blank(3), word: "", body: new Uint8Array(), flag: false, ratio: 3, big: 0n };
      for (const row of [item, blank(2), empty]) await q.add(db, row);
      expect(await q.items(running.pool)).toEqual([item, blank(2), empty]);
      expect(await q.items(db)).toEqual([item, blank(2), empty]);
      expect(await q.narrow(db)).toBe(server === "sqlite" ? -1234567.8 : "-1234567.80");
      expect([await q.rename(db, { id: 1, word: "x" }), await q.rename(db, { id: 9, word: "x" })]).toEqual([
        1, 0,
      ]);
    });

    test.for(["Connection", "Pool"])("transactions, bulk and streams work on a %s", async (kind) => {
      const { db, q } = await emptied(kind);
      await q.addAll(db, range(250).map(blank));
      const work = async (tx: any) => {
        await q.clear(tx);
        await q.addAll(tx, [blank(1), blank(1)]);
      };
      expect((await failure(running.index.transaction(db, work))).kind).toBe("unique");
      for (const _ of range(5)) for await (const { id } of q.ids(db)) if (id === 2) break;
      expect(await collect(q.ids(db))).toEqual(range(250).map((id) => ({ id })));
      expect(await Promise.all(range(20).map(() => q.narrow(db)))).toHaveLength(20);
    });

    test("a stream is gathered before it is sent", async () => {
      const { db, q } = await emptied("Connection");
      const piece = Buffer.alloc(100_000, 7);
      await q.add(db, { ...blank(1), body: Readable.from([piece, piece]) });
      const reader = server === "sqlite" ? running.pool : db;
      expect(Buffer.concat([piece, piece]).equals((await q.items(reader))[0].body)).toBe(true);
    });

    test("scrolling is refused", async () => {
      expect((await failure(running.q.ids(opened.Pool).scroll())).message).toContain("no scrollable cursor");
    });

    if (server === "sqlite") {
      test("a value that is larger than its column says is exact, or refused", async () => {
        const { db, q } = await emptied("Connection");
        await q.add(db, blank(2 ** 40));
        expect(await q.items(db)).toEqual([blank(2 ** 40)]);
        for (const long of [{ word: "x".repeat(5000) }, { body: new Uint8Array(300) }]) {
          await q.clear(db);
          await q.add(db, { ...blank(1), ...long });
          expect((await failure(q.items(db))).message).toContain(`cuts ${Object.keys(long)}`);
        }
      });
    } else {
      test("a decimal of more digits than a float holds is refused", async () => {
        expect((await failure(running.q.wide(opened.Pool))).message).toContain("as a float");
      });

      test("a timeout stops the statement", async () => {
        const { db, q } = await emptied("Connection");
        await q.add(db, blank(1));
        expect((await failure(q.slow(db, { timeoutMs: 200 }))).kind).toBe("timeout");
        expect(await q.items(db)).toEqual([blank(1)]);
      });
    }

    if (server === "mariadb") {
      test("a call with one set runs, and one that would lose a set or an OUT value is never sent", async () => {
        const { db, q } = await emptied("Connection");
        await q.add(db, blank(1));
        expect((await failure(q.twoSets(db))).message).toContain("only the first result set");
        expect((await failure(q.withOut(db))).message).toContain("loses OUT values");
        for (const _ of range(2))
          expect(await q.oneSet(db, { id: 1 })).toEqual({ out: {}, sets: [[{ id: 1 }]] });
      });

      test("the compiler refuses those calls, with the reason", () => {
        running.project.write("usage.ts", usage);
        expect(running.project.compile()).toEqual([
          expect.stringMatching(/^usage.ts\(9,.*only the first result set/s),
          expect.stringMatching(/^usage.ts\(10,.*loses OUT values/s),
        ]);
      });
    }
  });
}

describe.skipIf(!available.virtuoso || !has("odbc-package"))(
  "the odbc package, where the driver gives precisions",
  () => {
    const running = useGenerated(
      "virtuoso",
      ["CREATE TABLE price (narrow DECIMAL(9,2), wide DECIMAL(30,10))"],
      {
        "Narrow :value": "SELECT narrow FROM price",
        "Wide :value": "SELECT wide FROM price",
      },
    );

    test("the compiler refuses a wide decimal", () => {
      running.project.write("usage.ts", `${preamble}await q.narrow(pool);\nawait q.wide(pool);`);
      expect(running.project.compile()).toEqual([expect.stringMatching(/^usage.ts\(7,.*would lose digits/s)]);
    });
  },
);
