import type { ConnectionOptions } from "mysql2/promise";
import { describe, expect, test } from "vitest";
import { mariadbOnly, onMysql8 } from "../../support/mysql.js";
import { scalar, useGenerated } from "./support.js";

const wide = "-12345678901234567890123456789012345.123456789012345678901234567891";
const point = new Uint8Array([0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 240, 63, 0, 0, 0, 0, 0, 0, 0, 64]);

const cases: readonly (readonly [type: string, ...values: unknown[]])[] = [
  ["TINYINT", -128, 127],
  ["TINYINT UNSIGNED", 255],
  ["SMALLINT", -32768],
  ["SMALLINT UNSIGNED", 65535],
  ["MEDIUMINT", -8388608],
  ["INT", -2147483648, 0],
  ["INT UNSIGNED", 4294967295],
  ["BIGINT", -(2n ** 63n), 2n ** 53n + 1n, 2n ** 53n, -(2n ** 53n) - 1n, -1n],
  ["BIGINT UNSIGNED", 2n ** 64n - 1n, 2n ** 64n - 2n],
  ["DECIMAL(65,30)", wide, wide.replace(/1$/, "2")],
  ["FLOAT", 0.1, -3.4028235e38, 16777216],
  ["DOUBLE", 0.1 + 0.2, 5e-324, 3],
  ["BOOLEAN", true, false],
  ["BIT(1)", true, false],
  ["BIT(12)", 49, 4095],
  ["BIT(64)", 2n ** 64n - 1n],
  ["YEAR", 2155],
  ["DATE", "2019-03-04", "0000-00-00", "0999-00-01"],
  ["TIME", "-838:59:59", "00:00:00", "100:02:03"],
  ["TIME(6)", "-00:00:00.000001"],
  ["DATETIME", "2022-05-06T00:00:00", "0000-00-00T00:00:00"],
  ["DATETIME(6)", "2022-05-06T07:08:09.123456", "2022-05-06T07:08:09.000001"],
  ["TIMESTAMP(3)", "2022-05-06T07:08:09.012"],
  ["CHAR(5)", "ab"],
  ["VARCHAR(40) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin", "Łódź 港 🚢", "", "it's \\ \0 ? :x"],
  ["VARCHAR(9) CHARACTER SET latin1", "année €"],
  ["MEDIUMTEXT", "港".repeat(30_000)],
  ["VARBINARY(9)", new Uint8Array([0, 255, 128, 39]), new Uint8Array()],
  ["BLOB", new Uint8Array(300).fill(251)],
  ["JSON", { a: [1, null, "🚢"] }, [1, 2], "text"],
  ["ENUM('a', 'it''s', 'why?')", "it's", "why?"],
  // MySQL garbles such a label in a routine's parameter.
  ...mariadbOnly(["ENUM('a', '🚢')", "🚢"]),
  ["SET('x', 'y', 'z')", [], ["x", "z"]],
  ...mariadbOnly(["UUID", "123e4567-e89b-12d3-a456-426614174000"], ["INET6", "2001:db8::1"]),
  ["POINT", point],
];

/** MySQL's own default refuses zero dates. */
const zeroDates = "STRICT_TRANS_TABLES";

const schema = cases.map(
  ([type], at) => `CREATE TABLE t${at} (id INT AUTO_INCREMENT PRIMARY KEY, v ${type} NULL);
    CREATE PROCEDURE copy${at} (IN given ${type}, OUT copy ${type}, INOUT kept ${type}) SET copy = given;`,
);

const queries = cases.map(
  (_, at) => `
-- name: Put${at} ${onMysql8 ? ":exec" : ":value!"}
INSERT INTO t${at} (v) VALUES (:v) ${onMysql8 ? "" : "RETURNING v"};
-- name: Find${at} :column
SELECT DISTINCT v FROM t${at} WHERE v = :v;
-- name: Copy${at} :call
CALL copy${at}(:v?, :copy, :kept?);`,
);

const fixture = useGenerated(
  `SET sql_mode = '${zeroDates}';
  ${schema.join("\n")}
  CREATE TABLE big (id BIGINT UNSIGNED AUTO_INCREMENT PRIMARY KEY) AUTO_INCREMENT = 18446744073709551000;
  CREATE TABLE item (price DECIMAL(40,2) NOT NULL, flag BOOLEAN NOT NULL, bits BIT(12) NOT NULL, bit BIT NOT NULL);
  INSERT INTO item VALUES (12345678901234567890123.45, 2, 49, 1);`,
  `${queries.join("\n")}
-- name: AddBig :execlastid
INSERT INTO big () VALUES ();
-- name: Total :value!
SELECT price * :count AS total FROM item;
-- name: Flag :value!
SELECT flag FROM item;
-- name: ComputedBits :one!
SELECT MAX(bits) AS most, COALESCE(bits, bits) AS either, (SELECT bits FROM item) AS inner_bits, MAX(bit) AS bit
FROM item GROUP BY bits;
-- name: ForeignText :one!
SELECT 'Łódź 港 🚢' AS \`Łódź港\`;`,
);

const setups: Record<string, ConnectionOptions> = {
  "no options": {},
  "options that change mysql2's own values": {
    dateStrings: true,
    decimalNumbers: true,
    supportBigNumbers: true,
    bigNumberStrings: true,
    jsonStrings: true,
    timezone: "+09:00",
    nestTables: true,
    rowsAsArray: true,
    namedPlaceholders: true,
    typeCast: () => "cast",
    queryFormat: () => "not SQL",
  },
  latin1: { charset: "latin1" },
  "three-byte UTF-8, compressed": { charset: "utf8_general_ci", compress: true },
};

describe.each(Object.entries(setups))("with %s", (_, options) => {
  test("every type is stored, returned, compared and passed through a procedure unchanged", async () => {
    const { q } = fixture;
    const db = await fixture.connect(options);
    await db.execute(`SET sql_mode = '${zeroDates}'`);
    for (const [at, [type, ...values]] of cases.entries()) {
      expect((await q[`copy${at}`](db, { v: null, kept: null })).out, type).toEqual({
        copy: null,
        kept: null,
      });
      for (const v of values) {
        expect(await q[`put${at}`](db, { v }), type).toStrictEqual(
          onMysql8 ? expect.objectContaining({ rowCount: 1 }) : v,
        );
        expect(await q[`find${at}`](db, { v }), type).toStrictEqual([v]);
        const { out } = await q[`copy${at}`](db, { v, kept: v });
        expect(out, type).toStrictEqual({ copy: v, kept: v });
      }
    }
    expect(Object.values(await q.foreignText(db))).toEqual(["Łódź 港 🚢"]);
  });
});

test("the application's own calls keep their character set", async () => {
  const db = await fixture.connect({ charset: "latin1" });
  const [, charset] = await Promise.all([
    fixture.q.foreignText(db),
    scalar(db, "SELECT @@character_set_client"),
  ]);
  expect([charset, await scalar(db, "SELECT 'année'")]).toEqual(["latin1", "année"]);
});

test("a character set that the application selects later is noticed", async () => {
  const db = await fixture.connect();
  const before = await fixture.q.foreignText(db);
  await db.query("SET NAMES latin1");
  expect(await fixture.q.foreignText(db)).toEqual(before);
});

test("an insert id past 2^63 keeps every digit", async () => {
  expect(await fixture.q.addBig(fixture.pool())).toBe(18446744073709551000n);
});

test("a DECIMAL times a parameter is exact", async () => {
  expect(await fixture.q.total(fixture.pool(), { count: 2 })).toMatch(/^24691357802469135780246\.90+$/);
});

test("a computed BIT has the value of a stored one", async () => {
  const row = await fixture.q.computedBits(fixture.pool());
  expect(row).toEqual({ most: 49, either: 49, innerBits: 49, bit: true });
});

test("a TINYINT(1) that holds 2 is an error that names the column and the way out", async () => {
  await expect(fixture.q.flag(fixture.pool())).rejects.toThrow(/column "flag".*@column/);
});

test("a value that MySQL cannot hold is refused before it is sent", async () => {
  const put = (type: string, v: unknown) =>
    fixture.q[`put${cases.findIndex(([name]) => name.startsWith(type))}`](fixture.pool(), { v });
  await expect(put("DOUBLE", NaN)).rejects.toThrow(fixture.q.ParameterError);
  await expect(put("BIGINT", 2n ** 64n)).rejects.toThrow(fixture.q.ParameterError);
  await expect(put("SET", ["x,y"])).rejects.toThrow(fixture.q.ParameterError);
});

test("the output compiles, and takes mysql2's promise objects but not its callback ones", () => {
  fixture.project.write(
    "use.ts",
    `import type * as callbacks from "mysql2";
    import type { Connection, Pool, PoolCluster, PoolConnection } from "mysql2/promise";
    import { transaction, type Database } from "./generated/index.js";
    export const all = (a: Pool, b: Connection, c: PoolConnection, d: PoolCluster): Database[] => [a, b, c, d, d.of("*")];
    export const lent = (pool: Pool): Promise<PoolConnection> => transaction(pool, (tx) => tx);
    export const own = (db: Connection): Promise<Connection> => transaction(db, (tx) => tx);
    // @ts-expect-error
    export const pool = (db: callbacks.Pool): Database => db;
    // @ts-expect-error
    export const connection = (db: callbacks.Connection): Database => db;`,
  );
  expect(fixture.project.compile(["generated/index.ts"])).toEqual([]);
  expect(fixture.project.compile(["use.ts"], { types: ["node"] })).toEqual([]);
});
