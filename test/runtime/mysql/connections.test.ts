import diagnostics from "node:diagnostics_channel";
import callbacks from "mysql2";
import type { Connection } from "mysql2/promise";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { onMysql8, runMysql } from "../../support/mysql.js";
import { openStatements, scalar, sessionCount, useGenerated } from "./support.js";

const fixture = useGenerated(
  `CREATE TABLE pet (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL, tag VARBINARY(9) UNIQUE, mother INT,
    legs INT CHECK (legs < 9), FOREIGN KEY (mother) REFERENCES pet (id));
  CREATE TABLE note (id INT AUTO_INCREMENT PRIMARY KEY, body LONGTEXT);
  CREATE TABLE changing (a INT, b INT);
  CREATE TABLE digit (d INT NOT NULL);
  INSERT INTO digit VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
  CREATE TABLE number (seq BIGINT PRIMARY KEY)
    SELECT 1 + a.d + 10 * b.d + 100 * c.d + 1000 * d.d + 10000 * e.d AS seq
    FROM digit a, digit b, digit c, digit d, digit e;`,
  `-- name: AddPet :exec
INSERT INTO pet VALUES (:id, :name?, :tag?, :mother?, :legs?);
-- name: AddPets :batchexec
INSERT INTO pet (id, name) VALUES (:id, 'x');
-- name: Rename :execrows
UPDATE pet SET name = CONCAT(name, '!') WHERE id = :id;
-- name: PetIds :column
SELECT id FROM pet ORDER BY id;
-- name: SomePets :column
SELECT id FROM pet WHERE id IN (:ids) AND id NOT IN (:others);
-- name: AddNotes :bulk
INSERT INTO note (body) VALUES (:body) ${onMysql8 ? "" : "RETURNING id"};
-- name: Echo :value!
SELECT CONCAT(:body, '') AS body;
-- name: Changing :many
SELECT * FROM changing;
-- name: Sleep :value!
SELECT SLEEP(:seconds);
-- name: SlowAdd :exec
INSERT INTO pet (id, name) SELECT 98 + seq, SLEEP(60) FROM number WHERE seq < 3;
-- name: Numbers :stream
SELECT seq FROM number ORDER BY seq LIMIT :count;
-- name: SlowNumbers :stream
SELECT seq, SLEEP(60) AS slept FROM number WHERE seq < 4;
-- name: Lossy :value
SELECT CAST('12 secret' AS SIGNED);`,
);

beforeEach(() =>
  runMysql(fixture.database.url, "UPDATE pet SET mother = NULL; DELETE FROM pet; TRUNCATE note"),
);

const failure = (call: Promise<unknown>): Promise<any> =>
  call.then(
    () => expect.unreachable(),
    (error) => error,
  );
const pet = (id: number) => ({ id, name: "Pook" });

async function collect(rows: AsyncIterable<any>): Promise<any[]> {
  const all = [];
  for await (const row of rows) all.push(row);
  return all;
}

/** Waits until a session of this database is in SLEEP, and gives its id. */
function sleeper(admin: Connection): Promise<number> {
  const sql = "SELECT ID FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND STATE = 'User sleep'";
  return vi.waitUntil(() => scalar(admin, sql), { timeout: 10_000 });
}

describe("prepared statements", () => {
  test("one is prepared once, and however many there are they do not pile up", async () => {
    const db = await fixture.connect();
    for (let turn = 0; turn < 3; turn++) await fixture.q.petIds(db);
    expect(await sessionCount(db, "COM_STMT_PREPARE")).toBe(1);
    const sizes = Array.from({ length: 11 }, (_, power) => new Array(2 ** power).fill(1));
    for (const ids of sizes) for (const others of sizes) await fixture.q.somePets(db, { ids, others });
    expect(await openStatements(db)).toBe(100);
  });

  test("with `prepare: false` values are still bound, and nothing stays open", async () => {
    const { project, database } = fixture;
    project.write(
      "unprepared.json",
      JSON.stringify({ url: database.url, prepare: false, out: "unprepared" }),
    );
    expect((await project.run(["generate", "--config", "unprepared.json"])).status).toBe(0);
    const { queries } = await project.load("unprepared/index.ts");
    const db = await fixture.connect();
    expect(await queries.echo(db, { body: "' OR 1" })).toBe("' OR 1");
    expect([await sessionCount(db, "COM_STMT_EXECUTE"), await openStatements(db)]).toEqual([1, 0]);
  });

  test("they are prepared again after the connection is reset", async () => {
    const db = await fixture.connect();
    await fixture.q.addPet(db, pet(1));
    await db.reset();
    await fixture.q.addPet(db, pet(2));
    await db.changeUser({});
    await fixture.q.addPet(db, pet(3));
    expect(await fixture.q.petIds(db)).toEqual([1, 2, 3]);
  });

  test("after a migration they give right values or a clear error", async () => {
    const db = await fixture.connect();
    await fixture.q.changing(db);
    await db.query("ALTER TABLE changing MODIFY b BIGINT");
    await db.query("INSERT INTO changing VALUES (1, 2)");
    expect(await fixture.q.changing(db)).toEqual([{ a: 1, b: 2 }]);
    await db.query("ALTER TABLE changing MODIFY b INT FIRST");
    expect(await failure(fixture.q.changing(db))).toMatchObject({ problem: "shape" });
  });

  test("a value of more than one packet goes there and back", async () => {
    const body = "港x".repeat(5_000_000);
    expect((await fixture.q.echo(fixture.pool(), { body })) === body).toBe(true);
  });
});

describe("errors", () => {
  test("each has its kind, and no value in its message", async () => {
    const db = fixture.pool();
    const tag = new Uint8Array([1, 115, 101, 99]);
    await fixture.q.addPet(db, { ...pet(1), tag });
    const attempts = [{ ...pet(2), tag }, { id: 2 }, { ...pet(2), mother: 7 }, { ...pet(2), legs: 9 }];
    const errors = await Promise.all(attempts.map((attempt) => failure(fixture.q.addPet(db, attempt))));
    expect(errors.map(({ kind }) => kind)).toEqual(["unique", "notNull", "foreignKey", "check"]);
    expect(errors[0]).toMatchObject({ query: "addPet", sqlState: "23000", nativeCode: 1062 });
    expect(errors[0].message).toMatch(/^addPet: Duplicate entry '…' for key '(?:pet\.)?tag'$/);
  });

  test("a callback-style pool or connection works, and anything else is named", async () => {
    const pool = callbacks.createPool(fixture.database.url);
    const connection = callbacks.createConnection(fixture.database.url);
    expect([await fixture.q.petIds(pool), await fixture.q.petIds(connection)]).toEqual([[], []]);
    pool.end();
    connection.end();
    await expect(fixture.q.petIds(Promise.resolve())).rejects.toThrow("a promise; await it first");
    await expect(fixture.q.petIds({})).rejects.toThrow("mysql2/promise");
  });

  test("a trace has the warnings, without values", async () => {
    const traces: any[] = [];
    const listener = (trace: unknown) => traces.push(trace);
    diagnostics.subscribe("sqlwright:query", listener);
    await fixture.q.lossy(fixture.pool()).finally(() => diagnostics.unsubscribe("sqlwright:query", listener));
    expect(traces[0].warnings).toEqual([
      { message: "Truncated incorrect INTEGER value: '…'", nativeCode: 1292 },
    ]);
  });
});

describe("cancelling", () => {
  test("a timeout stops the statement on the server, on a full pool too, and the connection goes on", async () => {
    const db = fixture.pool({ connectionLimit: 1 });
    const before = await scalar(db, "SELECT CONNECTION_ID()");
    expect(await failure(fixture.q.sleep(db, { seconds: 60 }, { timeoutMs: 100 }))).toMatchObject({
      kind: "timeout",
    });
    expect(await failure(fixture.q.slowAdd(db, { timeoutMs: 100 }))).toMatchObject({ kind: "timeout" });
    expect(await failure(collect(fixture.q.slowNumbers(db, { timeoutMs: 100 })))).toMatchObject({
      kind: "timeout",
    });
    expect([await fixture.q.petIds(db), await scalar(db, "SELECT CONNECTION_ID()")]).toEqual([[], before]);
  });

  test("an abort at any moment of a first call stops it", async () => {
    for (const delay of [0, 1, 2, 3, 5]) {
      const db = await fixture.connect();
      const error = await failure(
        fixture.q.sleep(db, { seconds: 60 }, { signal: AbortSignal.timeout(delay) }),
      );
      expect([error.kind, Number(await fixture.q.sleep(db, { seconds: 0.01 }))]).toEqual(["timeout", 0]);
    }
  });

  test("the application's own statement, ahead in the queue, is not the one that is stopped", async () => {
    const db = await fixture.connect();
    await fixture.q.petIds(db);
    const own = scalar(db, "SELECT SLEEP(0.3)");
    expect(await failure(fixture.q.addPet(db, pet(1), { timeoutMs: 20 }))).toMatchObject({ kind: "timeout" });
    expect([await own, await fixture.q.petIds(db)]).toEqual([0, []]);
  });
});

describe("a killed connection", () => {
  test("in a call gives a typed error, repeats no write, and the pool recovers", async () => {
    const [db, admin] = [fixture.pool({ connectionLimit: 1 }), await fixture.connect()];
    const failed = failure(fixture.q.slowAdd(db));
    await admin.query(`KILL ${await sleeper(admin)}`);
    expect(await failed).toMatchObject({ name: "QueryError", kind: "connection" });
    expect(await fixture.q.petIds(db)).toEqual([]);
  });

  test("in a transaction or a stream is not taken for success", async () => {
    const [db, admin] = [fixture.pool({ connectionLimit: 1 }), await fixture.connect()];
    const inTransaction = fixture.q.transaction(db, async (tx: Connection) => {
      await fixture.q.addPet(tx, pet(1));
      await admin.query(`KILL ${tx.threadId}`);
    });
    expect(await failure(inTransaction)).toMatchObject({ kind: "connection" });
    const id = await scalar(db, "SELECT CONNECTION_ID()");
    const rows = fixture.q.numbers(db, { count: 100_000 });
    await rows.next();
    await admin.query(`KILL ${id}`);
    expect(await failure(collect(rows))).toMatchObject({ kind: "connection" });
    expect(await fixture.q.petIds(db)).toEqual([]);
  });

  test("or one that has ended refuses further calls", async () => {
    const [db, pool] = [await fixture.connect(), fixture.pool()];
    await Promise.all([db.end(), pool.end()]);
    expect(await failure(fixture.q.petIds(db))).toMatchObject({ kind: "connection" });
    expect(await failure(fixture.q.petIds(pool))).toMatchObject({ kind: "connection" });
  });
});

describe("transactions", () => {
  test("a batch is all or nothing, and leaves the application's own transaction open", async () => {
    const db = await fixture.connect();
    await db.beginTransaction();
    await fixture.q.addPets(db, [{ id: 1 }]);
    await failure(fixture.q.addPets(db, [{ id: 2 }, { id: 1 }]));
    expect(await fixture.q.petIds(db)).toEqual([1]);
    await db.rollback();
    expect(await fixture.q.petIds(db)).toEqual([]);
  });

  test("isolation and read-only apply", async () => {
    const [db, other] = [fixture.pool(), await fixture.connect()];
    await other.beginTransaction();
    await fixture.q.addPet(other, pet(1));
    expect(await fixture.q.transaction(db, fixture.q.petIds, { isolation: "read uncommitted" })).toEqual([1]);
    const write = fixture.q.transaction(db, (tx: Connection) => fixture.q.addPet(tx, pet(2)), {
      readOnly: true,
    });
    expect(await failure(write)).toMatchObject({ sqlState: "25006" });
  });

  /** Two transactions lock pets 1 and 2 in opposite orders. Each swallows the failure and adds a pet. */
  async function deadlock(options: object): Promise<PromiseSettledResult<unknown>[]> {
    const { q } = fixture;
    const db = fixture.pool();
    await q.addPets(db, [{ id: 1 }, { id: 2 }]);
    let locked = 0;
    const work = (first: number) => async (tx: Connection) => {
      await q.rename(tx, { id: first });
      locked++;
      await vi.waitUntil(() => locked >= 2, { timeout: 10_000 });
      await q.transaction(tx, () => q.rename(tx, { id: 3 - first })).catch(() => undefined);
      await q.addPet(tx, pet(first + 10));
    };
    return Promise.allSettled([1, 2].map((first) => q.transaction(db, work(first), options)));
  }

  test("after a deadlock nothing more of the transaction runs, even when the error was caught", async () => {
    const errors = (await deadlock({})).flatMap((outcome) =>
      outcome.status === "rejected" ? outcome.reason : [],
    );
    expect(errors).toMatchObject([{ kind: "deadlock" }]);
    expect(await fixture.q.petIds(fixture.pool())).toHaveLength(3);
  });

  test("a deadlock is retried on request", async () => {
    await deadlock({ retries: 3 });
    expect(await fixture.q.petIds(fixture.pool())).toEqual([1, 2, 11, 12]);
  });

  test("a connection that went back to its pool inside a transaction is rolled back", async () => {
    const db = fixture.pool({ connectionLimit: 1 });
    const careless = await db.getConnection();
    await careless.beginTransaction();
    await fixture.q.addPet(careless, pet(1));
    careless.release();
    await fixture.q.addPet(db, pet(2));
    expect(await fixture.q.petIds(await fixture.connect())).toEqual([2]);
  });

  test("a write through a pool without autocommit is kept", async () => {
    const db = fixture.pool({ connectionLimit: 1 });
    await db.query("SET autocommit = 0");
    await fixture.q.addPet(db, pet(1));
    expect(await fixture.q.petIds(await fixture.connect())).toEqual([1]);
  });

  test("200 callers share a pool of 5", async () => {
    const db = fixture.pool({ connectionLimit: 5 });
    const ids = Array.from({ length: 200 }, (_, id) => id);
    await Promise.all(
      ids.map((id) => fixture.q.transaction(db, (tx: Connection) => fixture.q.addPet(tx, pet(id)))),
    );
    expect(await fixture.q.petIds(db)).toEqual(ids);
  });
});

describe("streams", () => {
  test.each([0, 64, 65, 5000])("all of %i rows come, in order", async (count) => {
    const rows = await collect(fixture.q.numbers(fixture.pool(), { count }));
    expect(rows.map(({ seq }) => Number(seq))).toEqual(Array.from({ length: count }, (_, at) => at + 1));
  });

  test("rows are fetched as they are wanted, the loop may use the connection, and leaving frees it", async () => {
    const db = await fixture.connect();
    for await (const { seq } of fixture.q.numbers(db, { count: 100_000 })) {
      await fixture.q.transaction(db, () => fixture.q.addPet(db, pet(Number(seq))));
      if (seq === 70n) break;
    }
    expect([await sessionCount(db, "COM_STMT_FETCH"), await openStatements(db)]).toEqual([2, 1]);
  });
});

test("`:bulk` is split to fit a small max_allowed_packet, and a row that cannot fit is refused", async () => {
  const db = await fixture.connect();
  // The limit can only be set for a whole server, so this session is made to report a small one.
  const core = (db as any).connection;
  const write = core.writePacket.bind(core);
  let largest = 0;
  core.writePacket = (packet: { buffer: Buffer }) => {
    const at = packet.buffer.indexOf("@@max_allowed_packet");
    if (at !== -1) packet.buffer.write("16384".padEnd(20), at);
    largest = Math.max(largest, packet.buffer.length);
    write(packet);
  };
  const rows = await fixture.q.addNotes(db, new Array(1000).fill({ body: "港".repeat(100) }));
  expect(rows).toEqual(
    onMysql8 ? { rowCount: 1000 } : Array.from({ length: 1000 }, (_, at) => ({ id: at + 1 })),
  );
  expect(largest).toBeLessThanOrEqual(16384);
  const tooLong = fixture.q.addNotes(db, [{ body: "" }, { body: "x".repeat(20_000) }]);
  await expect(tooLong).rejects.toThrow("max_allowed_packet is 16384");
  expect(await scalar(db, "SELECT COUNT(*) FROM note")).toBe(1000);
});
