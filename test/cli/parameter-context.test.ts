import { expect, test } from "vitest";
import { has } from "../support/has.js";
import { mysqlUrl } from "../support/mysql.js";
import { postgresUrl } from "../support/postgres.js";
import { createProject } from "../support/project.js";

async function describeOn(scratchUrl: string, columns: string, conditions: string[]) {
  const { queries, diagnostics } = await createProject({
    "sqlwright.config.json": JSON.stringify({ scratchUrl, schema: "schema.sql" }),
    "schema.sql": `CREATE TABLE t (${columns});`,
    "sql/t.sql": conditions
      .map((text, at) => `-- name: Q${at}\nSELECT 1 AS one FROM t WHERE ${text};`)
      .join("\n"),
  }).runJson(["describe"]);
  return { types: queries.map((query: any) => query.params.map((param: any) => param.sqlType)), diagnostics };
}

test.skipIf(!has("postgres"))(
  "where PostgreSQL refuses its own guess, the context types a parameter",
  async () => {
    const { types, diagnostics } = await describeOn(postgresUrl(), "id int, day date, at timestamptz", [
      "at > now() - :age",
      "day BETWEEN current_date - :back AND current_date + :ahead",
      "id = ANY (ARRAY[:a, :b])",
      "array_length(:items, 1) > 0",
    ]);
    expect(types).toEqual([["interval"], ["int4", "int4"], ["int4", "int4"]]);
    expect(diagnostics).toMatchObject([{ hint: expect.stringContaining("@param") }]);
  },
);

test.skipIf(!has("mysql"))("on MySQL, what is compared with a part of JSON is not sent as JSON", async () => {
  const { types, diagnostics } = await describeOn(mysqlUrl(), "doc JSON", [
    "JSON_EXTRACT(doc, '$.kind') = :kind OR JSON_EXTRACT(doc, '$.kind') IN (:kinds)",
    "JSON_EXTRACT(doc, '$.size') > :size",
  ]);
  expect(types).toEqual([[expect.stringMatching(/char|text/), expect.stringMatching(/char|text/)]]);
  expect(diagnostics).toMatchObject([{ code: "untyped-parameter" }]);
});

test.skipIf(!has("mysql"))("MySQL's `BINARY :x` takes text, and a cast to BINARY takes bytes", async () => {
  const { types } = await describeOn(mysqlUrl(), "name TEXT", [
    "name = BINARY :a OR name = CAST(:b AS BINARY)",
  ]);
  expect(types).toEqual([[expect.stringMatching(/char|text/), expect.stringMatching(/binary|blob/)]]);
});
