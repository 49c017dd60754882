import { expect, test } from "vitest";
import { chooseRoutine } from "../../../src/engines/routines/match-call.js";
import { readCall } from "../../../src/engines/routines/read-call.js";
import { dialects } from "../../../src/syntax/dialect.js";
import type { DialectName } from "../../../src/syntax/dialect-name.js";
import { request } from "../postgres/support.js";
import { routine } from "./scripted-host.js";

test.each<[DialectName, string, string]>([
  ["postgres", 'CALL App."P"($1::int, n => f(1, 2))', "app.P($1, n=f(1, 2))"],
  ["db2", "{call lib/p}", "LIB.P()"],
  ["oracle", "{$1 = call pk.f($2 + 1, ($3))}", "$1=PK.F($2 + 1, $3)"],
  ["sqlserver", "EXEC $1 = [dbo].p 5, @a = $2 OUTPUT", "$1=dbo.p(5, @a=$2 out)"],
])("a call is read on %s: %s", (dialect, sql, expected) => {
  const call = readCall(request(sql), dialects[dialect]);
  const written = call?.arguments.map(
    ({ name, marker, sql, output }) =>
      `${name ? `${name}=` : ""}${marker ? `$${marker.parameter + 1}` : sql}${output ? " out" : ""}`,
  );
  expect(`${call?.returnMarker ? "$1=" : ""}${call?.schema}.${call?.name}(${written?.join(", ")})`).toBe(
    expected,
  );
});

test.each(["SELECT 1", "EXECUTE IMMEDIATE 'x'", "EXEC ('x')"])("%s is no call", (sql) => {
  expect(readCall(request(sql), dialects.sqlserver)).toBeUndefined();
});

test.each([
  ["CALL p(1)", { routine: { parameters: { length: 1 } } }],
  ["CALL p(c => 1, a => 2)", { targets: [{ name: "C" }, { name: "A" }] }],
  ["CALL p(1, 2)", { code: "unclear-call" }],
  ["CALL p()", { code: "sql-error", hint: expect.stringContaining("P(IN A int) or") as unknown }],
])("%s is matched by the number and names of its arguments", (sql, expected) => {
  const overloads = ["A int", "A int, B int", "A int, C date"].map((parameters) =>
    routine("P", "", parameters),
  );
  expect(chooseRoutine(readCall(request(sql), dialects.db2)!, overloads, dialects.db2)).toMatchObject(
    expected,
  );
});
