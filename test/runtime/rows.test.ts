import { describe, expect, test, vi } from "vitest";
import { readObjects } from "../../src/runtime/core/rows.js";
import { integer } from "../../src/runtime/sqlite/types.js";

const keys = ["2", "__proto__", "constructor", '"}); throw 1; //', "a\\\n\u2028`${b}`", ""];
const columns = () =>
  keys.map((key, at) => ({ name: key, key, sqlType: "int", type: integer, nullable: at === 0 }));
const raw = [null, 1, 2, 3, 4, 5];

describe.each([
  ["one row", 1, true],
  ["many rows", 1000, true],
  ["many rows, where code cannot be made from text", 1000, false],
])("%s", (_, length, mayCompile) => {
  function read(last: unknown[]): object {
    if (!mayCompile) vi.stubGlobal("Function", undefined);
    try {
      return readObjects("q", columns(), [...Array.from({ length: length - 1 }, () => raw), last]).at(
        -1,
      ) as object;
    } finally {
      vi.unstubAllGlobals();
    }
  }

  test("any key is an ordinary own key", () => {
    expect(Object.entries(read(raw))).toEqual(keys.map((key, at) => [key, raw[at]]));
  });

  test("a wrong value or NULL names its column", () => {
    expect(() => read(raw.with(2, 0.5))).toThrow('column "constructor" (int): expected a whole number');
    expect(() => read(raw.with(2, null))).toThrow('column "constructor" is NULL');
  });
});
