import { beforeAll, expect, test } from "vitest";
import { createProject } from "../support/project.js";

const cases = {
  "two columns with one name": [
    ":many\nSELECT a.name, b.name FROM team a, team b",
    "duplicate-key",
    "two columns are named `name`",
  ],
  "two columns with one key": [
    ':many\nSELECT 1 AS team_id, 2 AS "teamId"',
    "duplicate-key",
    "would both have the key `teamId`",
  ],
  "two parameters with one key": [
    ":many\nSELECT id FROM team WHERE id = :team_id OR id = :teamId",
    "duplicate-key",
    "`team_id` and `teamId`",
  ],
  "rows asked of a statement without": [
    ":one\nDELETE FROM team WHERE id = 1",
    "mode-mismatch",
    "needs a statement that returns rows",
  ],
  "a value asked of two columns": [
    ":value\nSELECT id, name FROM team",
    "mode-mismatch",
    "exactly one column",
  ],
  "a call that is none": [":call\nDELETE FROM team WHERE id = 1", "mode-mismatch", "is for a procedure call"],
  "an insert id on PostgreSQL": [
    ":execlastid\nINSERT INTO team (id, name) VALUES (1, 'a')",
    "mode-mismatch",
    "reports the new id",
  ],
  "a directive for no column": [
    ":many\n-- @column nmae NOT NULL\nSELECT name FROM team",
    "directive-mismatch",
    "no column `nmae`",
  ],
  "a directive of the wrong type": [
    ":many\n-- @column name INTEGER\nSELECT name FROM team",
    "directive-mismatch",
    "the database says varchar",
  ],
  "a type that does not exist": [
    ":many\n-- @param id INTEGR\nSELECT name FROM team WHERE id = :id",
    "unknown-type",
    "no type `INTEGR`",
  ],
  "a result set too many": [
    ":exec\n-- @result gone\nDELETE FROM team WHERE id = 1",
    "directive-mismatch",
    "no result set",
  ],
};

let diagnostics;

beforeAll(async () => {
  const files = Object.values(cases).map(([query], index) => [`sql/q${index}.sql`, `-- name: Q ${query}`]);
  const project = createProject({
    "schema.sql": "CREATE TABLE team (id int PRIMARY KEY, name varchar(40) NOT NULL);",
    ...Object.fromEntries(files),
  });
  ({ diagnostics } = await project.runJson(["generate", "--schema", "schema.sql"]));
});

test.each(Object.keys(cases))("%s is an error with a way out", (title) => {
  const [, code, text] = cases[title];
  const found = diagnostics.filter(({ file }) => file === `sql/q${Object.keys(cases).indexOf(title)}.sql`);
  expect(found).toMatchObject([
    { code, severity: "error", message: expect.stringContaining(text), hint: expect.any(String) },
  ]);
});
