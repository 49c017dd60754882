import { describe, expect, test } from "vitest";
import { dialects } from "../../../src/syntax/dialect.js";
import { infer, routine } from "./scripted-host.js";

describe("@result lines", () => {
  const source =
    "BEGIN SELECT id, note FROM t; SET @q = CONCAT('SELECT name FROM t WHERE ', @w); PREPARE s FROM @q; EXECUTE s; END";
  const dynamic = [routine("p", source)];

  test("the error shows the lines to write, with what was learnt", async () => {
    const [problem] = (await infer(dialects.mysql, dynamic)).problems;
    expect(problem?.code).toBe("undeclared-result");
    expect(problem?.hint?.split("\n").slice(1)).toEqual([
      "-- @result set1 (id int NOT NULL, note varchar)",
      "-- @result set2 (name varchar NOT NULL)",
    ]);
  });

  test("where only a handler selects, the line offered is that of a call that succeeds", async () => {
    const handled = routine(
      "p",
      "BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION SELECT name FROM t; DELETE FROM t; END",
    );
    expect((await infer(dialects.mysql, [handled])).problems[0]?.hint).toMatch(/throws:\n-- @result none$/);
  });

  test("lines with shapes settle the number of sets, and nothing is described", async () => {
    expect(await infer(dialects.mysql, dynamic, [true, true, true])).toMatchObject({
      sets: { length: 3 },
      problems: [],
      described: [],
    });
  });

  test("a line that only names a set settles nothing", async () => {
    expect((await infer(dialects.mysql, dynamic, [true, false])).summary).toMatch(/at run time/);
  });

  test("sets after the declared ones are still inferred", async () => {
    const two = [routine("p", "BEGIN SELECT @a; SELECT id FROM t; END")];
    expect((await infer(dialects.mysql, two, [true])).summary).toBe(" | id int");
  });
});
