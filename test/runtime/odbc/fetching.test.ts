import { createHash } from "node:crypto";
import { Readable } from "node:stream";
import { beforeAll, describe, expect, test } from "vitest";
import { available, collect, failure, range, serverNames, useGenerated } from "./support.js";
import { words } from "./value-cases.js";

const binary = { mariadb: "LONGBLOB", postgres: "bytea", sqlite: "BLOB", virtuoso: "LONG VARBINARY" };
const text = { mariadb: "LONGTEXT", postgres: "text", sqlite: "TEXT", virtuoso: "LONG VARCHAR" };
/** Each fails at the row with the id 2500. */
const failing = {
  mariadb: "(SELECT b.id FROM item b WHERE b.id <= 2 AND (b.id = 1 OR a.id = 2500))",
  postgres: "1 / (a.id - 2500)",
  sqlite: "CAST(abs(-9223372036854775807 - (a.id = 2500)) > 0 AS INTEGER)",
  virtuoso: "1 / (a.id - 2500)",
};

async function digest(pieces: AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>) {
  const hash = createHash("sha256");
  for await (const piece of pieces) hash.update(piece);
  return hash.digest("hex");
}

for (const server of serverNames) {
  describe.skipIf(!available[server])(`fetching on ${server}`, () => {
    const running = useGenerated(
      server,
      [
        "CREATE TABLE item (id INTEGER NOT NULL PRIMARY KEY, label VARCHAR(2000))",
        "CREATE TABLE mark (id INTEGER NOT NULL PRIMARY KEY, n INTEGER NOT NULL)",
        `CREATE TABLE attachment (id INTEGER NOT NULL PRIMARY KEY, body ${binary[server]}, note ${text[server]})`,
      ],
      {
        "AddItems :bulk": "INSERT INTO item (id, label) VALUES (:id, :label)",
        "Items :many": "SELECT label, id FROM item WHERE id <= :last ORDER BY id",
        "Walk :stream": "SELECT label, id FROM item WHERE id <= :last ORDER BY id",
        "Failing :stream": `SELECT a.id, ${failing[server]} AS x FROM item a ORDER BY a.id`,
        "FailingAll :many": `SELECT a.id, ${failing[server]} AS x FROM item a ORDER BY a.id`,
        "AddMarks :batchexec": "INSERT INTO mark (id, n) VALUES (:id, 0)",
        "AddAllMarks :bulk": "INSERT INTO mark (id, n) VALUES (:id, 0)",
        "Bump :batchexec": "UPDATE mark SET n = n + 1 WHERE id <= :last",
        "Marks :value": "SELECT count(*) AS n FROM mark",
        "Attach :exec": "INSERT INTO attachment (id, body, note) VALUES (:id, :body, :note)",
        "Attachment :one": "-- @lob body\n-- @lob note\nSELECT body, note, id FROM attachment WHERE id = :id",
        ...(server === "sqlite" && {
          "Returning :many": "/* first */ UPDATE item SET label = label WHERE id < 3 RETURNING id",
          "Thirds :many":
            "SELECT id / 3.0, count(*) AS n FROM item WHERE id < 3 GROUP BY id ORDER BY id DESC",
          "Starred :many": "SELECT *, id / 3.0 AS third FROM item WHERE id = 1",
          "WithUpdate :execrows":
            "WITH few AS (SELECT 3 AS n) UPDATE item SET label = label WHERE id <= (SELECT n FROM few)",
        }),
      },
    );
    // Labels grow, so that a block's first width is too narrow for later rows.
    const items = range(3000).map((id) => ({ id, label: id % 7 === 0 ? null : words.repeat(id / 30) }));
    beforeAll(() => running.q.addItems(running.pool, items));

    test("results that end on, before and after the edge of a block are complete", async () => {
      for (const last of [0, 1, 999, 1000, 1001, 2000, 3000]) {
        expect(await running.q.items(running.pool, { last })).toEqual(items.slice(0, last));
        expect(await collect(running.q.walk(running.pool, { last }))).toEqual(items.slice(0, last));
      }
    });

    test("the body of a loop may use the stream's connection", async () => {
      const db = await running.pool.connect();
      const seen = [];
      for await (const row of running.q.walk(db, { last: 3000 })) {
        seen.push(row);
        if (row.id % 500 === 0) expect(await running.q.items(db, { last: 2 })).toEqual(items.slice(0, 2));
      }
      await db.close();
      expect(seen).toEqual(items);
    });

    test("a stream that is left early, or fails halfway, returns its connection", async () => {
      const { index, q, url } = running;
      const pool = index.createPool(url, { max: 1 });
      for await (const row of q.walk(pool, { last: 3000 })) if (row.id === 2) break;
      expect((await failure(collect(q.failing(pool)))).name).toBe("QueryError");
      expect((await failure(q.failingAll(pool))).name).toBe("QueryError");
      expect(await q.items(pool, { last: 1 })).toEqual([items[0]]);
      await pool.close();
    });

    test("a cursor scrolls in every direction, and gives null past either end", async () => {
      const cursor = await running.q.walk(running.pool, { last: 100 }).scroll();
      const moves: [string, number?][] = [
        ["next"],
        ["last"],
        ["previous"],
        ["absolute", 40],
        ["relative", -9],
      ];
      moves.push(
        ["absolute", -3],
        ["relative", 9],
        ["previous"],
        ["first"],
        ["previous"],
        ["next"],
        ["absolute", 101],
      );
      const rows = [];
      for (const [move, by] of moves) rows.push(await cursor[move](by));
      expect((await failure(cursor.absolute(1.5))).name).toBe("ParameterError");
      await cursor.close();
      const ids = [1, 100, 99, 40, 31, 98, 0, 100, 1, 0, 1, 0];
      expect(rows).toEqual(ids.map((id) => items[id - 1] ?? null));
      expect((await failure(cursor.first())).message).toContain("closed");
    });

    test("a cursor over no rows lands nowhere", async () => {
      const cursor = await running.q.walk(running.pool, { last: 0 }).scroll();
      const rows = [await cursor.first(), await cursor.last()];
      await cursor.close();
      expect(rows).toEqual([null, null]);
    });

    test("a cursor ends when its connection goes back to the pool", async () => {
      const db = await running.pool.connect();
      const cursor = await running.q.walk(db, { last: 5 }).scroll();
      await db.close();
      expect((await failure(cursor.first())).message).toContain("back in its pool");
      await cursor.close();
    });

    test("a batch counts each item, and a failure in the middle undoes all of it", async () => {
      const { q, pool } = running;
      const marks = (ids: number[]) => ids.map((id) => ({ id }));
      expect(await q.addMarks(pool, marks(range(1100)))).toMatchObject(
        range(1100).map(() => ({ rowCount: 1 })),
      );
      const counts = await q.bump(pool, [{ last: 3 }, { last: 0 }, { last: 1 }]);
      expect(counts).toEqual([{ rowCount: 3 }, { rowCount: 0 }, { rowCount: 1 }]);
      for (const add of [q.addMarks, q.addAllMarks])
        expect((await failure(add(pool, marks([5001, 5002, 7, 5003])))).kind).toBe("unique");
      expect(await q.addAllMarks(pool, marks(range(1100, 2000)))).toEqual({ rowCount: 1100 });
      expect(await q.marks(pool)).toBe(2200);
    });

    test("large values are written from streams and read as streams, before a short column", async () => {
      const body = range(90).map((n) => Buffer.alloc(70_001, n * 3));
      const note = Buffer.from(words.repeat(200_000));
      // These pieces end inside characters.
      const notes = range(41, 0).map((n) => note.subarray(n * 100_003, (n + 1) * 100_003));
      await running.q.attach(running.pool, { id: 1, body: Readable.from(body), note: Readable.from(notes) });
      const row = await running.q.attachment(running.pool, { id: 1 });
      expect([await digest(row.body), await digest(row.note), row.id]).toEqual([
        await digest(body),
        await digest([note]),
        1,
      ]);
    });

    test("an empty stream is an empty value, and NULL is no stream", async () => {
      const { q, pool } = running;
      await q.attach(pool, { id: 2, body: Readable.from([]), note: Readable.from([]) });
      await q.attach(pool, { id: 3, body: null, note: null });
      const { body, note } = await q.attachment(pool, { id: 2 });
      expect([await digest(body), await digest(note)]).toEqual([await digest([]), await digest([])]);
      expect(await q.attachment(pool, { id: 3 })).toEqual({ id: 3, body: null, note: null });
    });

    test("a source that fails or stalls stores nothing, and leaves the connection usable", async () => {
      const { q } = running;
      const db = await running.pool.connect();
      async function* source(end: () => Promise<unknown>) {
        yield Buffer.alloc(2_000_000, 1);
        await end();
      }
      const broken = source(() => Promise.reject(new Error("disk gone")));
      const stalled = source(() => new Promise(() => undefined));
      try {
        expect((await failure(q.attach(db, { id: 4, body: broken, note: "" }))).message).toContain(
          "disk gone",
        );
        const late = q.attach(db, { id: 4, body: stalled, note: "" }, { timeoutMs: 300 });
        expect((await failure(late)).kind).toBe("timeout");
        expect(await q.attachment(db, { id: 4 })).toBeNull();
        await q.attach(db, { id: 4, body: Uint8Array.of(9), note: "" });
        expect(await collect((await q.attachment(db, { id: 4 })).body)).toEqual([Uint8Array.of(9)]);
      } finally {
        await db.close();
      }
    });

    if (server === "sqlite") {
      test("computed floats keep every digit, and their rows' order", async () => {
        expect((await running.q.thirds(running.pool)).map(Object.values)).toEqual([
          [2 / 3, 1],
          [1 / 3, 1],
        ]);
        expect(await running.q.starred(running.pool)).toEqual([{ ...items[0], third: 1 / 3 }]);
      });

      test("rows and counts do not depend on a statement's first word", async () => {
        expect(await running.q.returning(running.pool)).toEqual([{ id: 1 }, { id: 2 }]);
        expect(await running.q.withUpdate(running.pool)).toBe(3);
      });
    }
  });
}
