import { afterAll, expect, test } from "vitest";
import { createMysqlDatabase, onMysql8, runMysql } from "../../support/mysql.js";
import { scalar, useGenerated } from "./support.js";

const other = await createMysqlDatabase(`
  CREATE TABLE toy (label VARCHAR(9) NOT NULL);
  INSERT INTO toy VALUES ('ball');
  SET sql_mode = 'ANSI_QUOTES';
  CREATE PROCEDURE toys() SELECT "label" FROM toy;`);
afterAll(() => other.drop());

const fixture = useGenerated(
  `CREATE TABLE pet (id INT PRIMARY KEY, owner_id INT NOT NULL, name VARCHAR(20) NOT NULL);
  CREATE TABLE visit (pet_id INT NOT NULL, day DATE NOT NULL, fee DECIMAL(7,2));
  CREATE TABLE audit (owner_id INT);
  INSERT INTO pet VALUES (1, 1, 'Pook'), (2, 1, 'Biff'), (3, 2, 'Zed');
  INSERT INTO visit VALUES (1, '2019-03-04', 12.50);
  CREATE PROCEDURE owner_report(IN owner INT, OUT pet_count INT, INOUT tally BIGINT) BEGIN
    SELECT id, name FROM pet WHERE owner_id = owner ORDER BY id;
    INSERT INTO audit VALUES (owner);
    SELECT day, fee FROM visit JOIN pet ON id = pet_id WHERE owner_id = owner;
    SELECT COUNT(*) INTO pet_count FROM pet WHERE owner_id = owner;
    SET tally = tally + owner;
  END;
  CREATE PROCEDURE ownerXreport(OUT nothing INT) SET nothing = NULL;
  CREATE PROCEDURE grow(IN times INT, INOUT body LONGTEXT) SET body = REPEAT(body, times);
  CREATE PROCEDURE fail(INOUT secret TEXT) BEGIN SELECT 1 AS one; SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'no'; END;
  CREATE FUNCTION twice(n DECIMAL(30,2)) RETURNS DECIMAL(31,2) RETURN n * 2;`,
  `-- name: OwnerReport
CALL owner_report(:ownerId, :petCount, :tally);
-- name: Positional
{call OWNER_REPORT(?, ?, ?)};
-- name: Nothing
CALL ownerXreport(@mine);
-- name: Grow
CALL grow(:times + 1, :body);
-- name: Triple
CALL grow(3, :body);
-- name: Fail
CALL fail(:secret);
-- name: Twice :call
SELECT twice(:n);
-- name: Escaped
{:result = call twice(:n)};
-- name: Toys
CALL ${other.name}.toys;
-- name: Counted :call
-- @out total INT
SELECT COUNT(*) INTO :total FROM pet;`,
);

test("generating ran no procedure", async () => {
  expect(await scalar(fixture.pool(), "SELECT COUNT(*) FROM audit")).toBe(0);
});

test("one call gives OUT, INOUT and two differently shaped sets, typed without `@result`", async () => {
  expect(await fixture.q.ownerReport(fixture.pool(), { ownerId: 1, tally: 2n ** 60n })).toEqual({
    out: { petCount: 2, tally: 2n ** 60n + 1n },
    sets: [
      [
        { id: 1, name: "Pook" },
        { id: 2, name: "Biff" },
      ],
      [{ day: "2019-03-04", fee: "12.50" }],
    ],
  });
  fixture.project.write(
    "use.ts",
    `import type { OwnerReportResult } from "./generated/queries.js";
    export const check = (result: OwnerReportResult): {
      out: { petCount: number | null; tally: bigint | null };
      sets: [{ id: number; name: string }[], { day: string; fee: string | null }[]];
    } => result;`,
  );
  expect(fixture.project.compile()).toEqual([]);
});

test("empty sets keep their places, and positional markers take the routine's names", async () => {
  const result = await fixture.q.positional(fixture.pool(), { owner: 7, tally: 0 });
  expect(result).toEqual({ out: { petCount: 0, tally: 7n }, sets: [[], []] });
});

test.each(["pool", "connect"] as const)("100 calls at once each get their own values (%s)", async (kind) => {
  const db = await fixture[kind]();
  const ids = Array.from({ length: 100 }, (_, id) => id);
  const results = await Promise.all(
    ids.map((id) => fixture.q.ownerReport(db, { ownerId: id, tally: 1000 * id })),
  );
  expect(results.map(({ out }) => out.tally)).toEqual(ids.map((id) => BigInt(1001 * id)));
});

test("an INOUT value grows without being cut, beside a literal or an expression", async () => {
  const db = fixture.pool();
  const { out } = await fixture.q.grow(db, { times: 999_999, body: "🚢x" });
  expect(out.body === "🚢x".repeat(1_000_000)).toBe(true);
  expect((await fixture.q.triple(db, { body: "a" })).out).toEqual({ body: "aaa" });
});

test("a failure after a result set is an error, and leaves no value on the connection", async () => {
  const db = await fixture.connect();
  await expect(fixture.q.fail(db, { secret: "hush" })).rejects.toMatchObject({ sqlState: "45000" });
  expect(await scalar(db, "SELECT @sqlwright_1")).toBeNull();
});

test("a stored function gives its return value", async () => {
  const expected = { out: {}, sets: [], returnValue: "24691357802469135780.24" };
  expect(await fixture.q.twice(fixture.pool(), { n: "12345678901234567890.12" })).toEqual(expected);
  expect(await fixture.q.escaped(fixture.pool(), { n: "12345678901234567890.12" })).toEqual(expected);
});

test("a user variable as an argument comes back under the routine's name", async () => {
  expect((await fixture.q.nothing(fixture.pool())).out).toEqual({ nothing: null });
});

test("a procedure's source is read in its own database and `sql_mode`", async () => {
  expect((await fixture.q.toys(fixture.pool())).sets).toEqual([[{ label: "ball" }]]);
});

test("`@out` serves outside a call", async () => {
  expect((await fixture.q.counted(fixture.pool())).out).toEqual({ total: 3 });
});

if (!onMysql8)
  test("a package's procedure takes its directions from directives", async () => {
    const { project, database } = fixture;
    const setup = ["SET sql_mode = 'ORACLE'"];
    await runMysql(
      database.url,
      `${setup[0]};
    CREATE PACKAGE tools AS PROCEDURE bump(n IN OUT INT); END;
    CREATE PACKAGE BODY tools AS PROCEDURE bump(n IN OUT INT) AS BEGIN n := n + 1; END; END;`,
    );
    project.write({
      "oracle.json": JSON.stringify({ url: database.url, setup, queries: "oracle/*.sql", out: "oracle/out" }),
      "oracle/bump.sql": "-- name: Bump\n-- @inout n INT\nCALL tools.bump(:n);",
    });
    expect((await project.runJson(["generate", "--config", "oracle.json"])).diagnostics).toEqual([]);
    const db = await fixture.connect();
    await db.query(setup[0]!);
    expect((await (await project.load("oracle/out/bump.ts")).bump(db, { n: 1 })).out).toEqual({ n: 2 });
  });

test("a call that does not fit its routine is an error at generation", async () => {
  const { project, database } = fixture;
  project.write(
    "bad/calls.sql",
    `-- name: Misspelt\nCALL owner_reprot(1, :a, :b);
-- name: Short\nCALL grow(1);
-- name: Constant\nCALL grow(1, 'x');
-- name: Contrary\n-- @out times INT\nCALL grow(:times, :body);`,
  );
  const { diagnostics } = await project.runJson([
    "describe",
    "--url",
    database.url,
    "--queries",
    "bad/*.sql",
  ]);
  expect(diagnostics).toMatchObject([
    { code: "sql-error", line: 2, column: 6, hint: "did you mean `owner_report`?" },
    { code: "sql-error", line: 4, message: "`grow` needs an argument for `body`" },
    { code: "sql-error", line: 6, column: 14 },
    { code: "wrong-direction", line: 9 },
  ]);
});
