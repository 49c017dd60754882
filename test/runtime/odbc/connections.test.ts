import diagnostics from "node:diagnostics_channel";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { available, failure, range, runOdbc, runScript, serverNames, useGenerated } from "./support.js";

const slow = {
  mariadb: "SELECT id FROM team WHERE SLEEP(300) = 0",
  postgres: "SELECT 1 AS n FROM pg_sleep(600)",
  sqlite:
    "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 2000000000) SELECT count(*) AS n FROM r",
  virtuoso: "-- @column n INTEGER\nSELECT delay(20) AS n",
};
const whoAmI = {
  mariadb: "SELECT CAST(CONNECTION_ID() AS CHAR) AS id",
  postgres: "SELECT pg_backend_pid()::text AS id",
};
const kill = {
  mariadb: (id: string) => `KILL ${id}`,
  postgres: (id: string) => `SELECT pg_terminate_backend(${id}, 10000)`,
};
const warning = "DO $$ BEGIN RAISE NOTICE 'first'; RAISE WARNING 'second'; END $$";

for (const server of serverNames) {
  describe.skipIf(!available[server])(`connections on ${server}`, () => {
    const networked = server === "mariadb" || server === "postgres" ? server : undefined;
    const running = useGenerated(
      server,
      [
        "CREATE TABLE team (id INTEGER NOT NULL PRIMARY KEY, name VARCHAR(40) NOT NULL)",
        // Virtuoso cannot make a check under a qualifier in lower case.
        `CREATE TABLE lap (n INTEGER ${server === "virtuoso" ? "" : "CHECK (n > 0)"})`,
        "CREATE TABLE racer (id INTEGER NOT NULL PRIMARY KEY, team_id INTEGER, FOREIGN KEY (team_id) REFERENCES team (id))",
        "CREATE TABLE opened (n INTEGER)",
      ],
      {
        "Add :exec": "INSERT INTO team (id, name) VALUES (:id, :name?)",
        "AddLap :exec": "INSERT INTO lap (n) VALUES (0)",
        "AddRacer :exec": "INSERT INTO racer (id, team_id) VALUES (1, 99)",
        "Rename :execrows": "UPDATE team SET name = :name WHERE id = :id",
        "Clear :exec": "DELETE FROM team WHERE id > 0",
        "Names :column": "SELECT name FROM team ORDER BY id",
        "Among :column": "SELECT id FROM team WHERE id IN (:ids)",
        "Opened :value": "SELECT count(*) AS n FROM opened WHERE n = :n",
        "Slow :many": slow[server],
        ...(server !== "virtuoso" && { "Begin :exec": "BEGIN" }),
        ...(networked && { "WhoAmI :value!": whoAmI[networked] }),
        ...(server === "postgres" && { "Warn :exec": warning }),
      },
      server === "sqlite" ? { setup: ["PRAGMA foreign_keys = ON"] } : {},
    );
    let [index, q, pool, url]: any[] = [];

    afterAll(() => runOdbc(running.url, "DROP TABLE racer"));

    beforeEach(async () => {
      ({ index, q, pool, url } = running);
      await q.clear(pool);
      await q.add(pool, { id: 1, name: "Red" });
    });

    async function withPool(options: object, work: (pool: any) => Promise<void>) {
      const own = index.createPool(url, options);
      await work(own);
      await own.close();
    }

    test("a failure has its kind, its state and the driver's records", async () => {
      const errors = [
        await failure(q.add(pool, { id: 1, name: "Twice" })),
        await failure(q.add(pool, { id: 2 })),
        await failure(q.addRacer(pool)),
      ];
      expect(errors.map(({ kind }) => kind)).toEqual(["unique", "notNull", "foreignKey"]);
      if (server !== "virtuoso") expect((await failure(q.addLap(pool))).kind).toBe("check");
      for (const { sqlState, cause } of errors) expect(cause.records[0].sqlState).toBe(sqlState);
    });

    test("an update of no row counts 0", async () => {
      expect(await q.rename(pool, { id: 9, name: "None" })).toBe(0);
    });

    test("a transaction commits or rolls back, and autocommit returns after it", async () => {
      const db = await index.connect(url);
      await index.transaction(db, (tx: any) => q.add(tx, { id: 2, name: "Kept" }), {
        isolation: "serializable",
      });
      const undone = async (tx: any) => {
        await q.add(tx, { id: 3, name: "Undone" });
        throw new Error("stop");
      };
      await expect(index.transaction(db, undone)).rejects.toThrow("stop");
      await q.add(db, { id: 4, name: "After" });
      await db.close();
      expect(await q.names(pool)).toEqual(["Red", "Kept", "After"]);
    });

    test("a failed inner transaction is undone alone, or else the outer one refuses to commit", async () => {
      const outer = index.transaction(pool, async (tx: any) => {
        await q.add(tx, { id: 2, name: "Outer" });
        await failure(
          index.transaction(tx, async (inner: any) => {
            await q.add(inner, { id: 3, name: "Inner" });
            throw new Error("stop");
          }),
        );
      });
      if (server === "virtuoso") await expect(outer).rejects.toThrow("no savepoints");
      else await outer;
      expect(await q.names(pool)).toEqual(server === "virtuoso" ? ["Red"] : ["Red", "Outer"]);
    });

    test("a pool opens at most `max` connections, and sets each up once", () =>
      withPool({ max: 2, setup: ["INSERT INTO opened VALUES (1)"] }, async (own) => {
        await Promise.all(range(30).map(() => q.names(own)));
        expect(await q.opened(own, { n: 1 })).toBe(2);
      }));

    test("a set-up statement that fails is reported, and frees its place", () =>
      withPool({ max: 1, setup: ["DELETE FROM no_such_table"] }, async (own) => {
        for (const _ of range(2)) expect((await failure(q.names(own))).message).toMatch(/no_such_table/i);
      }));

    test("the wait for a connection can time out", () =>
      withPool({ max: 1 }, async (own) => {
        const held = await own.connect();
        expect((await failure(q.names(own, { timeoutMs: 30 }))).kind).toBe("timeout");
        await held.close();
        expect(await q.names(own)).toEqual(["Red"]);
        expect((await failure(q.names(held))).message).toContain("back in its pool");
      }));

    test("a pool that closes finishes its calls, and refuses new ones", async () => {
      const own = index.createPool(url, { max: 1 });
      const calls = range(3).map(() => q.names(own));
      await own.close();
      expect(await Promise.all(calls)).toEqual([["Red"], ["Red"], ["Red"]]);
      expect(await failure(q.names(own))).toMatchObject({ kind: "connection" });
    });

    test("statements are right with a cache that is too small, or none", async () => {
      for (const statementCacheSize of [0, 2]) {
        await withPool({ max: 1, statementCacheSize }, async (own) => {
          for (const length of [1, 9, 70, 1, 200, 9])
            expect(await q.among(own, { ids: range(length) })).toEqual([1]);
        });
      }
    });

    test("a timeout and a signal stop a statement, off the event loop, and the connection goes on", async () => {
      const db = await index.connect(url);
      expect((await failure(q.slow(db, { timeoutMs: 150 }))).kind).toBe("timeout");
      expect(await q.names(db)).toEqual(["Red"]);
      const stop = new AbortController();
      const stopped = failure(q.slow(db, { signal: stop.signal }));
      setTimeout(() => stop.abort(), 150);
      expect((await stopped).name).toBe("QueryError");
      expect(await q.names(db)).toEqual(["Red"]);
      await db.close();
    });

    test("a process ends by itself with a pool and a connection left open", async () => {
      const script = `console.log(await q.names(createPool(url)), await q.names(await connect(url)));`;
      expect(await runScript(running, script)).toEqual({
        status: 0,
        stdout: "[ 'Red' ] [ 'Red' ]\n",
        stderr: "",
      });
    });

    if (server !== "virtuoso") {
      test("`process.exit` does not wait for a statement", async () => {
        const script = `const db = await connect(url);
          setTimeout(() => process.exit(7), 300);
          await q.slow(db);`;
        expect(await runScript(running, script)).toEqual({ status: 7, stdout: "", stderr: "" });
      });

      test("a connection that comes back inside a transaction is rolled back", () =>
        withPool({ max: 1 }, async (own) => {
          const db = await own.connect();
          await q.begin(db);
          await q.add(db, { id: 2, name: "Left" });
          await db.close();
          await q.add(own, { id: 3, name: "Next" });
          expect(await q.names(pool)).toEqual(["Red", "Next"]);
        }));

      test("a read-only transaction refuses to write, and the next one does not", () =>
        withPool({ max: 1 }, async (own) => {
          const write = (tx: any) => q.add(tx, { id: 2, name: "Blue" });
          expect((await failure(index.transaction(own, write, { readOnly: true }))).message).toMatch(
            /read.?only/i,
          );
          await index.transaction(own, write);
        }));
    }

    if (networked !== undefined) {
      test("a pooled connection that died is replaced, and a single one says that it is lost", () =>
        withPool({ max: 1, checkAfterMs: 0 }, async (own) => {
          const db = await index.connect(url);
          const ids = [await q.whoAmI(own), await q.whoAmI(db)];
          await runOdbc(url, ...ids.map(kill[networked]));
          expect(await q.whoAmI(own)).not.toBe(ids[0]);
          expect((await failure(q.names(db))).kind).toBe("connection");
          await db.close();
        }));

      test("an idle connection is closed", () =>
        withPool({ idleTimeoutMs: 0 }, async (own) => {
          const first = await q.whoAmI(own);
          await expect.poll(() => q.whoAmI(own), { timeout: 60_000 }).not.toBe(first);
        }));

      test("more calls may wait for a lock than Node has threads", () =>
        withPool({ max: 8 }, async (own) => {
          const waiting = await index.transaction(own, async (tx: any) => {
            await q.rename(tx, { id: 1, name: "Held" });
            const calls = range(7).map((n) => q.rename(own, { id: 1, name: `Next ${n}` }));
            await new Promise((resolve) => setTimeout(resolve, 300));
            return calls;
          });
          expect(await Promise.all(waiting)).toEqual(range(7).map(() => 1));
        }));

      test("a deadlock has its kind, and its transaction can be retried", async () => {
        await q.add(pool, { id: 2, name: "Blue" });
        const kinds: string[] = [];
        const arrivals: (() => void)[] = [];
        const bothHold = () =>
          new Promise<void>((resolve) => {
            if (arrivals.push(resolve) > 1) for (const go of arrivals) go();
          });
        const cross = (first: number, second: number) => async (tx: any) => {
          await q.rename(tx, { id: first, name: "Held" });
          await bothHold();
          await q.rename(tx, { id: second, name: "Held" }).catch((error: any) => {
            kinds.push(error.kind);
            throw error;
          });
        };
        await Promise.all(
          [cross(1, 2), cross(2, 1)].map((work) => index.transaction(pool, work, { retries: 5 })),
        );
        expect([kinds[0], await q.names(pool)]).toEqual(["deadlock", ["Held", "Held"]]);
      });

      test("a wrong password is a connection failure that does not repeat it", async () => {
        const error = await failure(index.connect(url.replace(/PWD=[^;]*/, "PWD=not-this-one")));
        expect(error.kind).toBe("connection");
        expect(JSON.stringify([error.message, error.cause.records])).not.toContain("not-this-one");
      });
    }

    if (server === "postgres") {
      test("every warning reaches the trace", async () => {
        const seen: any[] = [];
        const listen = (trace: any) => void seen.push(...trace.warnings);
        diagnostics.subscribe("sqlwright:query", listen);
        await q.warn(pool);
        diagnostics.unsubscribe("sqlwright:query", listen);
        expect(seen.map(({ message }) => message).join()).toMatch(/first.*second/s);
      });
    }
  });
}
