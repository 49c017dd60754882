import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { createProject } from "../../support/project.js";

// Model-labelled, one on each line: the verdict, the engine and a query's body.
const snippets = fs
  .readFileSync(new URL("snippets.txt", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => {
    const [verdict, engine, ...words] = line.split(" ");
    return { isUnsafe: verdict === "unsafe", engine, sql: words.join(" ").replaceAll("\\n", "\n") };
  });

describe("the command line", () => {
  it.for(["postgres", "mysql", "sqlite", "odbc"])(
    "gives an error for just the unsafe queries: %s",
    async (engine) => {
      const own = snippets.filter((each) => each.engine === engine);
      const project = createProject(
        Object.fromEntries(own.map(({ sql }, index) => [`${index}.sql`, `-- name: Query\n${sql};\n`])),
      );
      const { diagnostics } = await project.runJson(["lint", "--engine", engine]);
      const failed = new Set(
        diagnostics.filter(({ severity }) => severity === "error").map(({ file }) => file),
      );
      expect(failed.size).toBeGreaterThan(0);
      expect(own.filter(({ isUnsafe }, index) => isUnsafe !== failed.has(`${index}.sql`))).toEqual([]);
    },
  );
});
