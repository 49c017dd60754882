import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { canStart, has } from "../support/has.js";
import { createMysqlDatabase } from "../support/mysql.js";
import { createPostgresDatabase } from "../support/postgres.js";
import { startMariadb } from "../support/servers/mariadb.js";
import { startPostgres } from "../support/servers/postgres.js";
import type { Server } from "../support/servers/server.js";
import { clients, closePool, generateModule, poolSize } from "./clients.js";
import { times } from "./support.js";

const servers = [
  {
    kind: "postgres",
    start: startPostgres,
    create: createPostgresDatabase,
    sleep: "pg_sleep",
    numbers: "SELECT generate_series(1, 200000) AS n",
    sleepers: "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'",
  },
  {
    kind: "mysql",
    start: startMariadb,
    create: createMysqlDatabase,
    sleep: "sleep",
    numbers: "SELECT seq AS n FROM seq_1_to_200000",
    sleepers: "SELECT count(*) FROM information_schema.processlist WHERE state = 'User sleep'",
  },
] as const;

function failureOf(work: Promise<unknown>): Promise<unknown> {
  return work.then(
    (value) => value ?? "no failure",
    (error) => (error.name === "QueryError" && error.kind === "connection" ? "connection" : error),
  );
}

// One crash serves every driver, since a restart takes seconds.
describe.each(servers.filter(({ kind }) => canStart(kind)))("$kind, killed and restarted", (kind) => {
  const users = clients.filter(({ server, needs }) => server === kind.kind && has(...needs));
  const queries = `
-- name: Add :exec
INSERT INTO item (id) VALUES (:id);
-- name: AddSlowly :exec
INSERT INTO item (id) SELECT 1 FROM (SELECT ${kind.sleep}(1000) AS slept) AS pause WHERE slept IS NOT NULL;
-- name: Ids :column
SELECT id FROM item ORDER BY id;
-- name: Numbers :stream
${kind.numbers};
-- name: Sleepers :value!
${kind.sleepers};`;

  let server: Server;
  const pools = new Map<string, { db: any; sql: any; failures: Record<string, Promise<unknown>> }>();
  afterAll(() => server?.stop());

  beforeAll(async () => {
    server = await kind.start();
    const { url } = await kind.create("CREATE TABLE item (id integer NOT NULL)", server.url);
    let resume!: () => void;
    const restarted = new Promise<void>((resolve) => (resume = resolve));
    let paused = 0;
    const pause = () => (paused++, restarted);
    const modules = await Promise.all(
      users.map(({ address }) => generateModule({ url: address(url) }, queries)),
    );

    for (const [index, { name, address, open }] of users.entries()) {
      const sql = modules[index];
      const db = await open(address(url), sql);
      await Promise.all(times(poolSize, () => sql.ids(db)));
      const stream = async () => {
        let count = 0;
        for await (const _row of sql.numbers(db)) if (++count === 10) await pause();
        return count;
      };
      const inTransaction = (last: (tx: unknown) => unknown) =>
        sql.transaction(
          db,
          async (tx: unknown) => {
            await sql.add(tx, { id: 2 });
            await pause();
            await last(tx);
          },
          { retries: 3 },
        );
      const failures = {
        call: failureOf(sql.addSlowly(db)),
        stream: failureOf(stream()),
        commit: failureOf(inTransaction(() => undefined)),
        // A driver that reconnects by itself would run the second attempt outside the transaction.
        ignored: failureOf(inTransaction((tx) => sql.add(tx, { id: 3 }).catch(() => sql.add(tx, { id: 4 })))),
      };
      pools.set(name, { db, sql, failures });
    }
    await vi.waitUntil(() => paused === 3 * users.length, 120_000);
    for (const { db, sql } of pools.values())
      await vi.waitUntil(async () => (await sql.sleepers(db)) === users.length, 120_000);

    await server.kill();
    for (const { db, sql, failures } of pools.values())
      await (failures.down = failureOf(sql.add(db, { id: 5 })));
    await server.restart();
    resume();
  });

  describe.each(users)("through $name", ({ name }) => {
    test.each([
      ["a call under way", "call"],

      ["the commit of a transaction", "commit"],
      ["a transaction that ignores a failure", "ignored"],
      ["a call while it is down", "down"],
    ])("%s fails with the kind `connection`", async (_, key) => {
      expect(await pools.get(name)!.failures[key]).toBe("connection");
    });

    test("a stream fails likewise, unless its driver had already read every row", async () => {
      expect(["connection", 200_000]).toContain(await pools.get(name)!.failures.stream);
    });

    test("no write is kept or repeated, and the pool has all its connections again", async () => {
      const { db, sql } = pools.get(name)!;
      // The ODBC pool trusts a connection that came back within the last millisecond.
      await sleep(20);
      let held = 0;
      const hold = async (tx: unknown) => {
        held++;
        await expect.poll(() => held, { timeout: 30_000 }).toBe(poolSize);
        return sql.ids(tx);
      };
      expect(await Promise.all(times(poolSize, () => sql.transaction(db, hold)))).toEqual(
        times(poolSize, () => []),
      );
      expect(await sql.sleepers(db)).toBe(0);
      await closePool(db);
    });
  });
});
