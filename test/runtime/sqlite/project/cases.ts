// Runs on better-sqlite3 and, in another process, on node:sqlite, so it uses nothing of the test runner's.
import assert from "node:assert/strict";
import { queries as q, transaction } from "./generated/index.ts";

export interface Db {
  prepare(sql: string): { all(): unknown[]; run(): unknown };
  exec(sql: string): unknown;
  close(): unknown;
}

/** `db` is a new file that holds the schema, and `connect` opens that file again without a busy timeout. */
export type Case = (db: Db, connect: () => Db) => void;

const values: { [Key in keyof q.TakeSampleRow]: q.TakeSampleRow[Key][] } = {
  whole: [0, -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  big: [0n, -(2n ** 63n), 2n ** 63n - 1n],
  ratio: [0.1, 2, 5e-324, 1e300, -Infinity],
  price: [-1234567.89, 3],
  flag: [true, false],
  tiny: [true, false],
  bit: [true, false],
  day: ["2019-03-04", "0001-01-01"],
  clock: ["07:08:09", "07:08:09.123456"],
  stamp: ["2022-05-06T07:08:09", "2022-05-06T07:08:09.123456"],
  instant: [new Date("2022-05-06T07:08:09.120Z"), new Date(0)],
  words: ["", "007", "Łódź 港 🚢", "\ufeffmark", "'; DROP TABLE sample; --"],
  story: ["long ".repeat(1_000_000)],
  uid: ["123e4567-e89b-12d3-a456-426614174000"],
  page: ["<a>&amp;</a>"],
  bytes: [
    new Uint8Array(),
    Uint8Array.from({ length: 256 }, (_, at) => at),
    Uint8Array.of(1, 2, 3).subarray(1),
  ],
  doc: [[1, "a"], { a: [null] }, "text", "12", 12, 1.5, 1e30, false],
  cash: ["12.5", "ten"],
  loose: [1, 1.5, "1", 2n ** 62n, Uint8Array.of(1)],
};

const contradictions: [column: string, literal: string, message: RegExp][] = [
  ["whole", "'many'", /got a string/],
  ["whole", "1.5", /whole number/],
  ["whole", "9007199254740993", /2\^53/],
  ["big", "x'01'", /got bytes/],
  ["ratio", "'half'", /got a string/],
  ["flag", "2", /./],
  ["day", "'04/03/2019'", /ISO date/],
  ["stamp", "1651820889", /unixepoch/],
  ["words", "x'01'", /got bytes/],
  ["bytes", "'text'", /got a string/],
  ["doc", "'{broken'", /JSON/],
  ["doc", "jsonb('[]')", /json\(…\)/],
];

function addTeams(db: Db, count: number): void {
  q.addTeams(
    db,
    Array.from({ length: count }, (_, at) => ({ name: `t${at}` })),
  );
}

function pause(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

export const cases: Record<string, Case> = {
  "every type comes back as it was stored, and so does NULL"(db) {
    const blank = Object.fromEntries(Object.keys(values).map((key) => [key, null]));
    for (const [key, samples] of Object.entries(values)) {
      for (const value of samples) {
        q.addSample(db, { [key]: value });
        assert.deepEqual(q.takeSample(db), { ...blank, [key]: value });
      }
    }
  },

  "times are stored as SQLite writes them, and read in every form that it does"(db) {
    q.addSample(db, { stamp: "2022-05-06T07:08:09", instant: new Date("2022-05-06T07:08:09Z") });
    assert.equal(
      db.prepare("SELECT 1 FROM sample WHERE stamp = datetime(instant) AND stamp = instant").all().length,
      1,
    );
    db.exec(
      "UPDATE sample SET day = '2019-03-04 00:00:00', clock = '07:08', instant = '2022-05-06 09:08:09+02:00'",
    );
    const { day, clock, instant } = q.takeSample(db);
    assert.deepEqual([day, clock, instant], ["2019-03-04", "07:08:00", new Date("2022-05-06T07:08:09Z")]);
  },

  "a value that contradicts its type names the column"(db) {
    for (const [column, literal, message] of contradictions) {
      db.exec(`DELETE FROM sample; INSERT INTO sample (${column}) VALUES (${literal})`);
      const named = new RegExp(`^takeSample: column "${column}" .*${message.source}`);
      assert.throws(() => q.takeSample(db), { name: "ResultError", problem: "value", message: named });
    }
  },

  "a value that SQLite would change is refused"(db) {
    for (const params of [
      { ratio: NaN },
      { big: 2n ** 63n },
      { whole: 1.5 },
      { words: "\ud83d" },
      { loose: {} },
    ]) {
      assert.throws(() => q.addSample(db, params), {
        name: "ParameterError",
        parameter: Object.keys(params)[0],
      });
    }
  },

  "text with U+0000 comes back whole, or is not written"(db) {
    try {
      q.addSample(db, { words: "a\0b" });
    } catch (error) {
      assert.match(String(error), /release of node:sqlite/);
      assert.deepEqual(Object.values(db.prepare("SELECT char(0)").all()[0] ?? {}), [""]);
      return;
    }
    assert.equal(q.takeSample(db).words, "a\0b");
  },

  "an insert id keeps every digit, and an ignored insert has none"(db) {
    db.exec("INSERT INTO team (id, name) VALUES (9007199254740992, 'a')");
    assert.deepEqual(q.addTeam(db, { name: "b" }), { rowCount: 1, lastInsertId: 9007199254740993n });
    assert.equal(q.addTeamOnce(db, { name: "b" }), 0n);
  },

  "STRICT tables, full-text search and JSON functions work"(db) {
    assert.deepEqual(q.addExact(db, { n: 1, label: null, anything: "007" }), {
      id: 1,
      n: 1,
      label: null,
      anything: "007",
    });
    q.addNote(db, { title: "Pook", body: "a quick cat" });
    q.addNote(db, { title: "Rex", body: "a slow dog" });
    assert.deepEqual(
      q.searchNotes(db, { words: "qui*" }).map(({ marked }) => marked),
      ["a [quick] cat"],
    );
    assert.deepEqual(q.teamsAsJson(db), []);
    addTeams(db, 1);
    const teams: { id: number; motto: string | null }[] = q.teamsAsJson(db);
    assert.deepEqual(teams, [{ id: 1, motto: null }]);
    q.addSample(db, { doc: { tags: ["a", "b"] } });
    assert.deepEqual(q.tags(db, { path: "$.tags" }), ["a", "b"]);
  },

  "odd names are own keys, literals stay text, and an integer divides as one"(db) {
    assert.deepEqual(
      Object.entries(q.odd(db)),
      ["topSpeed", "2nd", "customerNumber", "default", "__proto__", "łódź港"].map((key, at) => [key, at + 1]),
    );
    assert.deepEqual(Object.values(q.literals(db, { año: "x" })), [
      '{"a":b} 12:30 what? `x` a\\',
      "Łódź 港 🚢",
      "",
      null,
      "x",
    ]);
    assert.deepEqual(q.arithmetic(db, { n: 7 }), {
      half: 3,
      undefined: null,
      count: 0,
      sum: null,
      avg: null,
    });
  },

  "a list of any length works twice and before a scalar"(db) {
    addTeams(db, 500);
    for (let length = 0; length <= 500; length++) {
      const ids = Array.from({ length }, (_, at) => at + 1);
      assert.equal(
        q.namesIn(db, { ids, except: "t0", limit: 400 }).length,
        Math.min(400, Math.max(0, length - 1)),
      );
    }
  },

  "after a migration `*` gives the right values or an error"(db) {
    q.addTeam(db, { name: "a", motto: "m", size: 2 });
    const before = q.allTeams(db);
    assert.equal(q.teamsWithPoints(db).length, 1);
    db.exec("ALTER TABLE team DROP COLUMN motto; ALTER TABLE team ADD COLUMN motto TEXT DEFAULT 'm'");
    assert.deepEqual(q.allTeams(db), before);
    assert.throws(() => q.teamsWithPoints(db), { problem: "shape" });
    db.exec("ALTER TABLE team DROP COLUMN motto");
    assert.throws(() => q.allTeams(db), /no such column: motto/);
  },

  "a failure has its kind, without the value"(db, connect) {
    q.addTeam(db, { name: "secret" });
    q.addRacer(db, { teamId: 1, points: 1 });
    const unique = {
      name: "QueryError",
      kind: "unique",
      nativeCode: "SQLITE_CONSTRAINT_UNIQUE",
      message: /^(?!.*secret)/,
    };
    assert.throws(() => q.addTeam(db, { name: "secret" }), unique);
    assert.throws(() => q.addTeam(db, { id: 1, name: "b" }), { kind: "unique" });
    assert.throws(() => q.addTeam(db, { name: "b", size: 0 }), { kind: "check" });
    assert.throws(() => q.addRacer(db, { teamId: 9, points: 1 }), { kind: "foreignKey" });
    assert.throws(() => q.removeTeam(db, { id: 1 }), { kind: "foreignKey" });
    assert.throws(() => q.clearName(db), { kind: "notNull" });
    const closed = connect();
    q.names(closed);
    closed.close();
    assert.throws(() => q.names(closed), { kind: "connection" });
    assert.throws(() => transaction(closed, q.names), { name: "QueryError", kind: "connection" });
  },

  "something that is no database is named as such"() {
    for (const db of [undefined, {}, "pets.db", Promise.resolve()] as unknown as Db[]) {
      const message = /must be a better-sqlite3 or node:sqlite database/;
      assert.throws(() => q.names(db), message);
      assert.throws(() => addTeams(db, 1), message);
      assert.throws(() => [...q.eachTeam(db)], message);
      assert.throws(() => transaction(db, q.names), message);
    }
  },

  "a long `:bulk` keeps its order, and names a bad item far into it"(db) {
    const teams = Array.from({ length: 1000 }, (_, at) => ({ name: `t${at}` }));
    assert.throws(() => q.addTeams(db, [...teams.slice(0, 700), { name: "\ud83d" }, ...teams]), {
      parameter: /700.*name/,
    });
    q.addTeams(db, teams);
    assert.deepEqual(
      q.names(db),
      teams.map(({ name }) => name),
    );
  },

  "`:multi` gives each result, and is all or nothing"(db) {
    assert.deepEqual(q.found(db, { name: "a", points: 1 }), [
      [{ id: 1 }],
      { rowCount: 1, lastInsertId: 1n },
      [{ racers: 1 }],
    ]);
    db.exec("CREATE UNIQUE INDEX one_each ON racer (points)");
    assert.throws(() => q.found(db, { name: "b", points: 1 }), { kind: "unique" });
    assert.deepEqual(q.names(db), ["a"]);
  },

  "a transaction commits, rolls back, nests, and joins the application's own"(db) {
    const add = (name: string) => (tx: Db) => q.addTeam(tx, { name }).rowCount;
    transaction(db, (tx) => {
      add("a")(tx);
      assert.throws(() => transaction(tx, (inner) => add("b")(inner) + add("a")(inner)), { kind: "unique" });
      assert.throws(() => q.addTeams(tx, [{ name: "b" }, { name: "c" }, { name: "a" }]), { kind: "unique" });
      assert.equal(transaction(tx, add("c")), 1);
    });
    assert.throws(() => transaction(db, (tx) => add("d")(tx) && assert.fail("undo")), /undo/);
    db.exec("BEGIN");
    transaction(db, add("e"));
    db.exec("ROLLBACK");
    assert.throws(() => transaction(db, add("f"), { readOnly: true }), { nativeCode: "SQLITE_READONLY" });
    add("g")(db);
    assert.deepEqual(q.names(db), ["a", "c", "g"]);
  },

  "a transaction that SQLite rolled back by itself lets nothing more be written"(db) {
    db.exec("CREATE TRIGGER refuse BEFORE INSERT ON racer BEGIN SELECT RAISE(ROLLBACK, 'no racers'); END");
    const work = (tx: Db): void => {
      q.addTeam(tx, { name: "before" });
      assert.throws(() => q.addRacer(tx, { teamId: null, points: 1 }), /no racers/);
      assert.throws(() => q.addTeam(tx, { name: "after" }), /rolled back/);
      assert.throws(() => addTeams(tx, 1), /rolled back/);
    };
    assert.throws(() => transaction(db, work), /rolled back/);
    assert.deepEqual(q.names(db), []);
  },

  "an asynchronous transaction is refused, and undone"(db) {
    const add = (tx: Db) => q.addTeam(tx, { name: "a" });
    assert.throws(() => transaction(db, async (tx) => add(tx)), /must not be async/);
    assert.throws(() => transaction(db, (tx) => Promise.resolve(add(tx))), /must not be async/);
    assert.deepEqual(q.names(db), []);
  },

  "a locked database is a timeout, and `retries` runs the work again"(db, connect) {
    const [holder, waiter] = [connect(), connect()];
    holder.exec("BEGIN IMMEDIATE");
    assert.throws(() => addTeams(waiter, 1), { kind: "timeout", nativeCode: "SQLITE_BUSY" });
    holder.exec("ROLLBACK; BEGIN; SELECT * FROM team");
    let attempts = 0;
    const work = (tx: Db): void => {
      // Until then the reader keeps the commit from getting its lock.
      if (++attempts === 3) holder.exec("COMMIT");
      addTeams(tx, 1);
    };
    transaction(waiter, work, { retries: 5 });
    assert.deepEqual([attempts, q.names(db)], [3, ["t0"]]);
  },

  "a stream may be nested or left early"(db) {
    addTeams(db, 3);
    const pairs = [];
    for (const outer of q.eachTeam(db)) {
      for (const inner of q.eachTeam(db)) pairs.push(outer.id * 10 + inner.id);
      if (outer.id === 2) break;
    }
    assert.deepEqual(pairs, [11, 12, 13, 21, 22, 23]);
    db.exec("DROP TABLE team");
  },

  "a signal and a timeout act before a call, between rows and between statements"(db) {
    const stopped = { name: "QueryError", kind: "timeout" };
    assert.throws(() => q.addTeam(db, { name: "a" }, { signal: AbortSignal.abort() }), stopped);
    const many = Array.from({ length: 5000 }, (_, at) => ({ name: String(at) }));
    assert.throws(() => q.addTeams(db, many, { timeoutMs: Number.MIN_VALUE }), stopped);
    assert.deepEqual(q.names(db), []);
    addTeams(db, 3);
    const controller = new AbortController();
    assert.throws(() => {
      for (const _ of q.eachTeam(db, { signal: controller.signal })) controller.abort();
    }, /aborted/);
    assert.throws(() => {
      for (const _ of q.eachTeam(db, { timeoutMs: 5 })) pause(10);
    }, /timed out/);
  },
};
