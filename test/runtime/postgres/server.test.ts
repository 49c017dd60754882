import pg from "pg";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { transaction } from "../../../src/runtime/postgres/transaction.js";
import { preparedLimit } from "../../../src/runtime/postgres/pg/prepared.js";
import * as t from "../../../src/runtime/postgres/types.js";
import { has } from "../../support/has.js";
import { createPostgresDatabase } from "../../support/postgres.js";
import { startPgBouncer } from "../../support/servers/pgbouncer.js";
import { freePort } from "../../support/servers/server.js";
import type { TestDatabase } from "../../support/test-database.js";
import { add, expectedReport, ids, report, run, schema, select } from "./statements.js";

describe.skipIf(!has("postgres"))("pg on a server", () => {
  let database: TestDatabase;
  let admin: pg.Client;
  beforeAll(async () => {
    database = await createPostgresDatabase(schema);
    admin = await new pg.Client(database.url).connect();
  });
  afterAll(async () => {
    await admin.end();
    await database.drop();
  });

  async function newClient(): Promise<pg.Client> {
    const client = await new pg.Client(database.url).connect();
    onTestFinished(() => client.end());
    return client;
  }

  function newPool(config: pg.PoolConfig = {}): pg.Pool {
    const pool = new pg.Pool({ connectionString: database.url, max: 1, ...config });
    onTestFinished(() => pool.on("error", () => undefined).end());
    return pool;
  }

  const sleep = "SELECT 1 FROM pg_sleep(600)";
  const backend = async (db: pg.Pool | pg.Client) => (await select(db, "SELECT pg_backend_pid()"))[0];
  const prepared = async (db: pg.Client) =>
    (await db.query<object>("SELECT name, prepare_time::text FROM pg_prepared_statements")).rows;

  test("a statement is prepared once, and only so many stay", async () => {
    const client = await newClient();
    await select(client, "SELECT 0", t.integer, [], { prepare: false });
    await ids(client);
    const first = await prepared(client);
    await ids(client);
    expect(first).toHaveLength(1);
    expect(await prepared(client)).toEqual(first);
    for (let n = 0; n < preparedLimit + 20; n++) await select(client, `SELECT ${n}`);
    expect(await prepared(client)).toHaveLength(preparedLimit);
  });

  test("after a migration a statement is prepared again; in a transaction it fails once", async () => {
    const client = await newClient();
    const read = () => select(client, "SELECT v FROM moving");
    await client.query("CREATE TABLE moving AS SELECT 1::int2 AS v");
    await read();
    await client.query("ALTER TABLE moving ALTER v TYPE int4");
    expect(await read()).toEqual([1]);
    await client.query("ALTER TABLE moving ALTER v TYPE int8");
    await expect(transaction(client, read)).rejects.toMatchObject({ sqlState: "0A000" });
    expect(await transaction(client, read)).toEqual([1]);
  });

  test("statements that the application dropped are prepared again", async () => {
    const client = await newClient();
    await ids(client);
    await client.query("DISCARD ALL");
    expect(await transaction(client, ids)).toEqual([]);
    await client.query("DO $$ BEGIN EXECUTE 'DEALLOCATE ALL'; END $$");
    expect(await ids(client)).toEqual([]);
  });

  test("a statement that began to run is never retried", async () => {
    const client = await newClient();
    await client.query("CREATE SEQUENCE runs");
    const sql = "DO $$ BEGIN IF nextval('runs') = 2 THEN RAISE SQLSTATE '0A000'; END IF; END $$";
    await run(client, sql);
    await expect(run(client, sql)).rejects.toMatchObject({ sqlState: "0A000" });
  });

  test("a timeout or a signal stops the statement, even with the pool full, and keeps the connection", async () => {
    const pool = newPool();
    const pid = await backend(pool);
    const waits = [50, 10].map((timeoutMs) => select(pool, sleep, t.integer, [], { timeoutMs }));
    const stopped = { status: "rejected", reason: { kind: "timeout" } };
    expect(await Promise.allSettled(waits)).toMatchObject([stopped, stopped]);
    await expect(select(pool, sleep, t.integer, [], { signal: AbortSignal.timeout(20) })).rejects.toThrow(
      /aborted/,
    );
    expect(await backend(pool)).toBe(pid);
  });

  test("a timeout behind the application's own query leaves that query alone", async () => {
    const client = await newClient();
    await admin.query("SELECT pg_advisory_lock(1)");
    const own = client.query("SELECT pg_advisory_lock(1)");
    await expect(select(client, sleep, t.integer, [], { timeoutMs: 10 })).rejects.toMatchObject({
      kind: "timeout",
    });
    await admin.query("SELECT pg_advisory_unlock(1)");
    expect((await own).rowCount).toBe(1);
    expect(await ids(client)).toEqual([]);
  });

  test("pg's own query_timeout is a timeout, and its busy connection is replaced", async () => {
    const pool = newPool({ query_timeout: 1000 });
    await expect(select(pool, sleep)).rejects.toMatchObject({ kind: "timeout" });
    expect(pool.totalCount).toBe(0);
  });

  test("a terminated backend fails its call and is replaced", async () => {
    const pool = newPool();
    await expect(run(pool, "SELECT pg_terminate_backend(pg_backend_pid())")).rejects.toMatchObject({
      kind: "connection",
      sqlState: "57P01",
    });
    const idle = transaction(pool, async (tx) => {
      const ended = new Promise((resolve) => tx.once("end", resolve));
      await admin.query("SELECT pg_terminate_backend($1)", [await backend(tx)]);
      await ended;
    });
    await expect(idle).rejects.toMatchObject({ kind: "connection" });
    expect(await ids(pool)).toEqual([]);
  });

  test("a pooled connection neither comes nor goes inside a transaction", async () => {
    const pool = newPool();
    const careless = await pool.connect();
    await careless.query("BEGIN");
    await add(careless, 1);
    careless.release();
    expect(await ids(pool)).toEqual([]);
    await run(pool, "BEGIN");
    const next = await pool.connect();
    const status = next.getTransactionStatus();
    next.release();
    expect(status).toBe("I");
  });

  test("COPY FROM STDIN fails instead of hanging", async () => {
    await expect(run(await newClient(), "COPY item FROM STDIN")).rejects.toThrow(/no data to send/);
  });

  test("an unreachable server is a connection failure", async () => {
    const pool = newPool({ connectionString: `postgres://127.0.0.1:${await freePort()}/none` });
    await expect(ids(pool)).rejects.toMatchObject({ kind: "connection", nativeCode: "ECONNREFUSED" });
  });

  test.skipIf(!has("pgbouncer"))(
    "unnamed statements work through PgBouncer in transaction mode",
    async () => {
      const bouncer = await startPgBouncer(database.url, { default_pool_size: 2 });
      onTestFinished(() => bouncer.stop());
      const pool = newPool({ connectionString: bouncer.url, max: 8 });
      const all = Array.from({ length: 40 }, (_, n) => n);
      const echo = (n: number) => select(pool, "SELECT $1::int", t.integer, [n], { prepare: false });
      expect((await Promise.all(all.map(echo))).flat()).toEqual(all);
      expect(await Promise.all(all.map((n) => report(pool, n, false)))).toEqual(all.map(expectedReport));
      await expect(
        select(pool, sleep, t.integer, [], { prepare: false, timeoutMs: 50 }),
      ).rejects.toMatchObject({ kind: "timeout" });
    },
  );
});
