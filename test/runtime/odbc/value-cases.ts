import type { ServerName } from "./support.js";

/** A column's SQL type, and values that must come back as they were sent. */
export type ValueCase = readonly [sqlType: string, ...values: unknown[]];

export const words = "Łódź 港 🚢";

const integers = [0, -2147483648, 2147483647];
const bigints = [0n, 9007199254740993n, -9223372036854775807n, 9223372036854775807n];
const doubles = [0.1, 0.30000000000000004, -1.7976931348623157e308, 1e-300, 3];
const decimals = ["-99999999999999999999.9999999999", "0.0000000001", "12345678901234567890.1234567891"];
const texts = ["", words, " padded ", 'it\'s \\ "quoted" ? {fn x} $1', "\ufeffmark", "Ã©", "NULL"];
const longTexts = ["", words.repeat(30_000), "x".repeat(32_767), "x".repeat(32_768), "é".repeat(4001)];
const bytes = [
  new Uint8Array(),
  Uint8Array.of(0),
  Uint8Array.of(0, 255, 39, 92, 0),
  new TextEncoder().encode("X'41'"),
];
const longBytes = [...bytes, Uint8Array.from({ length: 300_001 }, (_, at) => at % 251)];
const dates = ["2019-03-04", "1000-01-01", "9999-12-31"];
const times = ["00:00:00", "23:59:59.999999", "07:08:09.0001"];
const timestamps = ["2022-05-06T07:08:09.123456", "2021-03-14T02:30:00", "1969-12-31T23:59:59.000001"];
const documents = [{ a: [1, null, words] }, [1, 2], "text", 1.5, false];
const uuid = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";

export const valueCases: Record<ServerName, readonly ValueCase[]> = {
  mariadb: [
    ["INTEGER", ...integers],
    ["INTEGER UNSIGNED", 4294967295],
    ["TINYINT", -128, 127],
    ["BIGINT", ...bigints],
    ["BIGINT UNSIGNED", 18446744073709551615n],
    ["DOUBLE", ...doubles],
    ["FLOAT", 1.5, 0.1, 16777216],
    ["DECIMAL(30,10)", ...decimals],
    ["DECIMAL(65,0)", `-${"9".repeat(65)}`],
    ["BOOLEAN", true, false],
    ["BIT(1)", true, false],
    ["DATE", ...dates],
    ["TIME(6)", ...times, "-100:00:01.5", "838:59:59"],
    ["DATETIME(6)", ...timestamps],
    ["YEAR", 2024],
    ["VARCHAR(40)", ...texts, "a\0b", "🚢".repeat(40)],
    ["LONGTEXT", ...longTexts],
    ["UUID", uuid],
    ["VARBINARY(40)", ...bytes],
    ["LONGBLOB", ...longBytes],
    ["JSON", ...documents],
    ["ENUM('calm','it''s')", "calm", "it's"],
  ],
  postgres: [
    ["integer", ...integers],
    ["smallint", -32768],
    ["bigint", ...bigints],
    ["float8", ...doubles, NaN, Infinity, -Infinity],
    ["real", 1.5, 0.1, NaN, -Infinity],
    ["numeric(30,10)", ...decimals],
    ["numeric", `-${"9".repeat(400)}.5`],
    ["boolean", true, false],
    ["date", ...dates],
    ["time", ...times],
    ["timestamp", ...timestamps],
    ["timestamptz", new Date("2022-05-06T07:08:09.123Z"), new Date("1890-01-01T00:00:00Z")],
    ["varchar(40)", ...texts, "two\nlines\r\n", "🚢".repeat(40)],
    ["text", ...longTexts],
    ["xml", `<a>${words}</a>`],
    ["uuid", uuid],
    ["bytea", ...longBytes],
    ["jsonb", ...documents],
    ["mood", "calm", "it's"],
    ["mood[]", ["calm", null], []],
    ["numeric[]", ["1.10", null]],
    ["bytea[]", [Uint8Array.of(0, 92)]],
    ["boolean[]", [true, false]],
    ["timestamptz[]", [new Date("2022-05-06T07:08:09.123Z")]],
    ["pair", { n: 1, label: 'a,"b"' }],
    ["positive", 7],
    ["interval", "1 day 02:03:04"],
    ["inet", "192.0.2.0/24"],
  ],
  sqlite: [
    ["INTEGER", ...integers, 9007199254740991],
    ["BIGINT", ...bigints],
    ["REAL", ...doubles],
    ["DECIMAL(9,2)", 12.34],
    ["BOOLEAN", true, false],
    ["DATE", ...dates],
    ["TIME", ...times],
    ["TIMESTAMP", ...timestamps],
    ["VARCHAR(4)", ...texts, "X'41'"],
    ["TEXT", ...longTexts],
    ["BLOB", ...longBytes],
    ["JSON", ...documents],
  ],
  virtuoso: [
    ["INTEGER", ...integers],
    ["SMALLINT", -32768],
    ["BIGINT", ...bigints],
    ["DOUBLE PRECISION", ...doubles],
    ["REAL", 1.5, 0.1],
    ["DECIMAL(30,10)", ...decimals],
    ["DATE", ...dates],
    ["TIME", "00:00:00", "23:59:59"],
    ["DATETIME", ...timestamps],
    ["VARCHAR(40)", ...texts],
    // National text that spells UTF-8 byte by byte is taken for text that the server widened.
    ["NVARCHAR(40)", ...texts.filter((text) => text !== "Ã©")],
    ["LONG VARCHAR", ...longTexts],
    ["LONG NVARCHAR", ...longTexts],
    ["VARBINARY(40)", ...bytes],
    ["LONG VARBINARY", ...longBytes],
  ],
};

export const valueTypes: Partial<Record<ServerName, string[]>> = {
  postgres: [
    "CREATE TYPE mood AS ENUM ('calm', 'it''s')",
    "CREATE TYPE pair AS (n int, label text)",
    "CREATE DOMAIN positive AS int CHECK (VALUE > 0)",
  ],
};
