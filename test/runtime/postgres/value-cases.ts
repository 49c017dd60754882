import type { Codec } from "../../../src/runtime/core/codec.js";
import * as t from "../../../src/runtime/postgres/types.js";

type Case = [sqlType: string, type: Codec, values: unknown[]];

const mood = t.enumOf(["sad", 'so, "so"']);
const pair = t.compositeOf([
  { key: "label", type: t.text, nullable: true },
  { key: "moods", type: t.arrayOf(mood), nullable: true },
]);
const awkward = ["", "NULL", ' a,"b"\\ {c} (d) ', '""', "Łódź 港 🚢\n"];
const bytes = Uint8Array.from({ length: 256 }, (_, index) => index);
const instants = [
  "2022-05-06T07:08:09.12Z",
  "1800-01-01T00:00:00Z",
  "0050-01-01T00:00:00Z",
  "-000043-03-15T12:00:00Z",
  "+012345-01-01T00:00:00Z",
];

export const roundTrips: Case[] = [
  ["int4", t.integer, [0, -2147483648]],
  ["float8", t.float, [0.1, -0, 5e-324, NaN, Infinity, -Infinity]],
  ["int8", t.bigint, [-(2n ** 63n), 2n ** 63n - 1n]],
  ["int8", t.bigintAsNumber, [Number.MAX_SAFE_INTEGER]],
  ["int8", t.bigintAsString, ["9223372036854775807"]],
  ["numeric", t.decimal, ["-12345678901234567890.12345678901234567890", "NaN"]],
  ["bool", t.boolean, [true, false]],
  ["bit(1)", t.boolean, [true, false]],
  ["date", t.date, ["2019-03-04", "0000-01-01", "-000043-03-15", "+012345-01-01", "infinity"]],
  ["time", t.time, ["07:08:09.123456", "24:00:00"]],
  ["timestamp", t.timestamp, ["2022-05-06T07:08:09.123456", "-000043-03-15T12:00:00", "-infinity"]],
  ["timestamptz", t.instant, instants.map((iso) => new Date(iso))],
  ["timestamptz", t.instantAsString, [...instants, "+294000-01-01T00:00:00.000001Z", "infinity"]],
  ["text", t.text, awkward],
  ["char(5)", t.trimmedText, [" a\t"]],
  ["bytea", t.binary, [bytes, bytes.subarray(90, 95), new Uint8Array()]],
  ["jsonb", t.json, [[1, "a"], "text", "[1]", { a: [null], id: "90071992547409931" }, 1e30, false]],
  ["interval", t.other, ["1 day 02:00:00"]],
  ["mood", mood, ['so, "so"']],
  ["text[]", t.arrayOf(t.text, { nullable: true }), [[], [...awkward, null]]],
  ["bytea[]", t.arrayOf(t.binary), [[bytes]]],
  ["json[]", t.arrayOf(t.json), [[[1], { a: '"' }]]],
  ["box[]", t.arrayOf(t.other, { delimiter: ";" }), [["(1,1),(0,0)", "(3,3),(2,2)"]]],
  ["pair", pair, [{ label: null, moods: null }]],
  ["pair[]", t.arrayOf(pair), [awkward.map((label) => ({ label, moods: ["sad", 'so, "so"'] }))]],
];

export const unreadable: [sql: string, type: Codec, message: RegExp][] = [
  ["9007199254740992", t.integer, /2\^53/],
  ["1.5", t.bigint, /whole/],
  ["''", t.float, /floating/],
  ["'infinity'::timestamptz", t.instant, /infinite/],
  ["'294000-01-01'::timestamptz", t.instant, /range of a Date/],
  ["ARRAY[[1]]", t.arrayOf(t.integer), /one dimension/],
  ["ARRAY[1, NULL]", t.arrayOf(t.integer), /element 1/],
  ["'glad'", mood, /sqlwright generate/],
  ["ROW(1, 2, 3)", pair, /2 field/],
  ["'{\"id\": 9007199254740993}'::json", t.json, /cast it to text/],
];

export const unwritable: [type: Codec, values: unknown[]][] = [
  [t.integer, ["1", 1.5, NaN]],
  [t.float, ["1"]],
  [t.bigint, [2 ** 53, "1"]],
  [t.bigintAsString, ["", "1e3"]],
  [t.decimal, ["1,5", NaN]],
  [t.boolean, [1, "t"]],
  [t.date, [new Date(), "03/04/2019"]],
  [t.timestamp, ["2022-05-06T07:08:09+09:00"]],
  [t.instant, ["2022-05-06T07:08:09Z", new Date(NaN)]],
  [t.instantAsString, ["2022-05-06T07:08:09"]],
  [t.text, [1, "\ud83d", "a\0"]],
  [t.binary, ["ab", [1], new Uint16Array(1)]],
  [t.json, [NaN, { a: 1n }, new Map(), [undefined]]],
  [mood, ["glad"]],
  [t.arrayOf(t.integer), [1, [null], new Array(1)]],
  [pair, [{ label: "a" }, []]],
];
