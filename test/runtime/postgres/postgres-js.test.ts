import postgres from "postgres";
import postgres3 from "postgres-3";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { define, type Database } from "../../../src/runtime/postgres/define.js";
import { stream } from "../../../src/runtime/postgres/stream.js";
import { transaction } from "../../../src/runtime/postgres/transaction.js";
import * as t from "../../../src/runtime/postgres/types.js";
import { many } from "../../../src/runtime/modes/fetch.js";
import { has } from "../../support/has.js";
import { createPostgresDatabase, runPostgres } from "../../support/postgres.js";
import { startPgBouncer } from "../../support/servers/pgbouncer.js";
import { freePort } from "../../support/servers/server.js";
import type { TestDatabase } from "../../support/test-database.js";
import { add, addAll, column, expectedReport, ids, report, run, schema, select } from "./statements.js";

const versions = { 4: postgres, 3: postgres3 as unknown as typeof postgres };
const sleep = "SELECT 1 FROM pg_sleep(600)";
const backend = async (db: Database) => (await select(db, "SELECT pg_backend_pid()"))[0];
const named = (sql: string) => define({ name: "named", sql, columns: [column("owner_id", t.integer)] });
const series = named("SELECT generate_series(1, 5000) AS owner_id");

describe.skipIf(!has("postgres")).each(Object.entries(versions))("postgres.js %s", (version, connect) => {
  let database: TestDatabase;
  beforeAll(async () => {
    database = await createPostgresDatabase(schema);
  });
  beforeEach(() => runPostgres(database.url, "DELETE FROM item"));
  afterAll(() => database.drop());

  function open(options: object = {}, url = database.url): postgres.Sql {
    const sql = connect(url, { max: 1, onnotice: () => undefined, ...options });
    onTestFinished(() => sql.end({ timeout: 0 }));
    return sql;
  }

  test("inside `begin`, calls join the transaction", async () => {
    const sql = open({ max: 2 });
    const work = sql.begin(async (tx) => {
      await addAll(tx, [1, 2]);
      expect(await report(tx, 2)).toEqual(expectedReport(2));
      for await (const _ of stream(tx, series, undefined, undefined)) break;
      expect([await ids(tx), await ids(sql)]).toEqual([[1, 2], []]);
      throw new Error("undo");
    });
    await expect(work).rejects.toThrow("undo");
    expect(await ids(sql)).toEqual([]);
  });

  test("inside `begin`, a nested transaction or a batch fails alone", async () => {
    const sql = open();
    await sql.begin(async (tx) => {
      await add(tx, 1);
      await expect(addAll(tx, [2, 1, 3])).rejects.toMatchObject({ kind: "unique" });
      await transaction(tx, async (outer) => {
        await expect(transaction(outer, (inner) => add(inner, 1))).rejects.toMatchObject({ kind: "unique" });
        const swallowed = transaction(outer, (inner) => add(inner, 1).catch(() => undefined));
        await expect(swallowed).rejects.toMatchObject({ name: "QueryError" });
        await outer`INSERT INTO item VALUES (4)`;
      });
      await add(tx, 5);
    });
    expect(await ids(sql)).toEqual([1, 4, 5]);
  });

  test("a transaction's `tx` takes postgres.js's own queries", async () => {
    const sql = open();
    const work = transaction(sql, async (tx) => {
      await tx`INSERT INTO item VALUES (${1})`;
      expect(await ids(tx)).toEqual([1]);
      throw new Error("undo");
    });
    await expect(work).rejects.toThrow("undo");
    expect(await ids(sql)).toEqual([]);
  });

  test("with `max: 1`, calls join the application's own BEGIN", async () => {
    const sql = open();
    await sql`BEGIN`;
    await add(sql, 1);
    await addAll(sql, [2]);
    await transaction(sql, (tx) => add(tx, 3));
    await sql`COMMIT`;
    await sql`BEGIN`;
    await addAll(sql, [4]);
    await sql`ROLLBACK`;
    expect(await ids(sql)).toEqual([1, 2, 3]);
  });

  test("`transform` renames no key, and hides no changed column", async () => {
    const sql = open({ transform: connect.camel });
    const rows = (text: string) => many(sql, named(text), undefined, undefined);
    expect(await rows("SELECT 1 AS owner_id")).toEqual([{ owner_id: 1 }]);
    await expect(rows("SELECT 1 AS pet_id")).rejects.toThrow(/expected the columns/);
    expect(await select(sql, "SELECT $1::jsonb", t.json, [{ a_b: 1, cD: 2 }])).toEqual([{ a_b: 1, cD: 2 }]);
    let total = 0;
    for await (const row of stream<{ owner_id: number }>(sql, series, undefined, undefined))
      total += row.owner_id;
    expect(total).toBe(12_502_500);
  });

  test.each([{ prepare: false }, { fetch_types: false }, { max_pipeline: 1 }, { infer: true }])(
    "%o changes nothing",
    async (options) => {
      const sql = open({ max: 2, ...options });
      expect(await addAll(sql, [1, 2, 3])).toEqual([1, 2, 3]);
      expect(await select(sql, "SELECT $1::bool", t.boolean, [true])).toEqual([true]);
    },
  );

  test("a timeout or a signal stops the statement, even with the pool full, and keeps the connection", async () => {
    const sql = open();
    const pid = await backend(sql);
    const waits = [100, 10].map((timeoutMs) => select(sql, sleep, t.integer, [], { timeoutMs }));
    const stopped = { status: "rejected", reason: { kind: "timeout" } };
    expect(await Promise.allSettled(waits)).toMatchObject([stopped, stopped]);
    const aborted = sql.begin((tx) => select(tx, sleep, t.integer, [], { signal: AbortSignal.timeout(20) }));
    await expect(aborted).rejects.toThrow(/aborted/);
    expect(await backend(sql)).toBe(pid);
  });

  test("a terminated backend fails its call, alone or in a transaction, and is replaced", async () => {
    const sql = open();
    const terminate = (db: Database) => run(db, "SELECT pg_terminate_backend(pg_backend_pid())");
    await expect(transaction(sql, terminate)).rejects.toMatchObject({ kind: "connection" });
    await expect.poll(() => ids(sql)).toEqual([]);
    await expect(terminate(sql)).rejects.toMatchObject({ kind: "connection" });
    await expect.poll(() => ids(sql)).toEqual([]);
    expect(await addAll(sql, [1])).toEqual([1]);
  });

  test("after a migration a statement is prepared again", async () => {
    const sql = open();
    await sql`CREATE TEMP TABLE moving AS SELECT 1::int2 AS v`;
    await select(sql, "SELECT v FROM moving");
    await sql`ALTER TABLE moving ALTER v TYPE int4`;
    expect(await select(sql, "SELECT v FROM moving")).toEqual([1]);
  });

  test("COPY FROM STDIN fails instead of hanging", async () => {
    await expect(run(open(), "COPY item FROM STDIN")).rejects.toThrow(/no data to send/);
  });

  test("an unreachable server and an ended pool are connection failures", async () => {
    const unreachable = open({}, `postgres://127.0.0.1:${await freePort()}/none`);
    await expect(ids(unreachable)).rejects.toMatchObject({ kind: "connection", nativeCode: "ECONNREFUSED" });
    const ended = open();
    await ended.end();
    await expect(ids(ended)).rejects.toMatchObject({ kind: "connection" });
  });

  if (version === "3") {
    test("a row transform is refused", async () => {
      const sql = open({ transform: { row: (row: object) => ({ ...row }) }, fetch_types: false });
      await expect(select(sql, "SELECT 1")).rejects.toThrow(/transform\.row/);
    });
    return;
  }

  test("a backend that ends between two statements fails the transaction", async () => {
    const sql = open();
    const work = transaction(sql, async (tx) => {
      await add(tx, 1);
      await runPostgres(database.url, `SELECT pg_terminate_backend(${String(await backend(tx))}, 60000)`);
      await add(tx, 2);
    });
    await expect(work).rejects.toMatchObject({ kind: "connection" });
    expect(await ids(sql)).toEqual([]);
  });

  test("its own query_timeout is a timeout", async () => {
    await expect(select(open({ query_timeout: 0.2 }), sleep)).rejects.toMatchObject({ kind: "timeout" });
  });

  test.skipIf(!has("pgbouncer"))("`prepare: false` works through PgBouncer in transaction mode", async () => {
    const bouncer = await startPgBouncer(database.url, { default_pool_size: 2 });
    onTestFinished(() => bouncer.stop());
    const sql = open({ max: 8, prepare: false }, bouncer.url);
    const all = Array.from({ length: 40 }, (_, n) => n);
    expect((await Promise.all(all.map((n) => select(sql, "SELECT $1::int", t.integer, [n])))).flat()).toEqual(
      all,
    );
    expect(await Promise.all(all.map((n) => report(sql, n)))).toEqual(all.map(expectedReport));
  });
});
