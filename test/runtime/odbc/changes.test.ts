import { describe, expect, test } from "vitest";
import { available, failure, runOdbc, serverNames, useGenerated } from "./support.js";

const identity = {
  mariadb: "BIGINT AUTO_INCREMENT PRIMARY KEY",
  postgres: "bigserial PRIMARY KEY",
  sqlite: "INTEGER PRIMARY KEY",
  virtuoso: "INTEGER IDENTITY PRIMARY KEY",
};

for (const server of serverNames) {
  describe.skipIf(!available[server])(`changes on ${server}`, () => {
    const running = useGenerated(
      server,
      [
        `CREATE TABLE ticket (id ${identity[server]}, note VARCHAR(9))`,
        "CREATE TABLE pair (a VARCHAR(9), b VARCHAR(9), c DOUBLE PRECISION)",
        "INSERT INTO pair VALUES ('a', 'b', 1.5)",
      ],
      {
        "Pairs :many": "SELECT * FROM pair",
        "Second :column": "SELECT b FROM pair WHERE a = :a",
        "Note :exec": "INSERT INTO ticket (note) VALUES (:note)",
        ...(server === "postgres" && {
          "Zone :exec": "SET TIME ZONE 'Asia/Tokyo'",
          "Now :value": "SELECT now()",
          "Never :value": "SELECT 'infinity'::date AS never",
        }),
      },
    );

    if (server !== "virtuoso") {
      test("statements that stay prepared give right values after a migration, or a clear error", async () => {
        const { index, q, url } = running;
        const db = await index.connect(url);
        const pairs = [{ a: "a", b: "b", c: 1.5 }];
        for (const _ of [1, 2])
          expect([await q.pairs(db), await q.second(db, { a: "a" })]).toEqual([pairs, ["b"]]);
        const long = "b".repeat(400);
        await runOdbc(
          url,
          "DROP TABLE pair",
          "CREATE TABLE pair (b VARCHAR(400), a VARCHAR(9), c DOUBLE PRECISION, d INTEGER)",
          `INSERT INTO pair VALUES ('${long}', 'a', 1.5, 1)`,
        );
        expect(await q.second(db, { a: "a" })).toEqual([long]);
        // On SQLite the columns of a query with a float are taken by name.
        if (server === "sqlite") expect(await q.pairs(db)).toEqual([{ ...pairs[0], b: long }]);
        else expect(await failure(q.pairs(db))).toMatchObject({ name: "ResultError" });
        await db.close();
      });
    }

    if (server !== "postgres") {
      test("inserts at once each get their own id", async () => {
        const results = await Promise.all(
          ["a", "b", "c"].map((note) => running.q.note(running.pool, { note })),
        );
        expect(results.map(({ lastInsertId }) => Number(lastInsertId)).sort()).toEqual([1, 2, 3]);
      });
    }

    if (server === "postgres" || server === "sqlite") {
      test("text that the driver would cut at U+0000 is refused", async () => {
        expect((await failure(running.q.note(running.pool, { note: "a\0b" }))).message).toContain("U+0000");
      });
    }

    if (server === "postgres") {
      test("a moment that the driver would get wrong throws", async () => {
        const db = await running.index.connect(running.url);
        expect(await running.q.now(db)).toBeInstanceOf(Date);
        await running.q.zone(db);
        expect((await failure(running.q.now(db))).message).toContain("must be in UTC");
        expect((await failure(running.q.never(db))).message).toContain("cast the column to text");
        await db.close();
      });
    }
  });
}
