import { expect, test } from "vitest";
import type { Connection } from "../../../src/engines/odbc/connection.js";
import { Site } from "../../../src/engines/odbc/generic/site.js";
import { standard } from "../../../src/engines/odbc/profiles/standard.js";
import { dialects } from "../../../src/syntax/dialect.js";

test.each([
  ["40001", "the source"],
  ["42000", undefined],
])("a catalog query that is first refused with %s gives %s", async (sqlState, text) => {
  const replies = [
    { sqlState, nativeCode: 0, message: "no" },
    { names: ["TEXT"], rows: [["the source"]] },
  ];
  const connection = { run: async () => replies.shift() } as unknown as Connection;
  expect(await new Site(connection, standard, dialects.standard).readText("SELECT ?", "app")).toBe(text);
});
