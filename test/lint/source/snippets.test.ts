import fs from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { repositoryRoot, runDirectory } from "../../support/paths.js";
import { lint } from "./lint.js";

function read(name: string): string {
  return fs.readFileSync(new URL(`snippets/${name}.txt`, import.meta.url), "utf8");
}

const prelude = read("prelude");

// The snippets are model-labelled: one on each line, each read as if it followed the prelude.
const verdicts = { unsafe: ["sql-injection"], number: ["spliced-number"], safe: [] };

describe.each([
  ["with the drivers' types", repositoryRoot],
  ["with nothing installed", runDirectory()],
])("%s", (_, root) => {
  describe.each(Object.entries(verdicts))("%s", (name, codes) => {
    const lines = read(name).split("\n");
    const snippets = lines.filter((line) => line !== "" && !line.startsWith("#"));
    let found: ReturnType<typeof lint>;
    beforeAll(() => {
      found = lint(Object.fromEntries(snippets.map((code, index) => [`${index}.ts`, prelude + code])), root);
    });

    it.for(snippets.map((code, index) => [code, `${index}.ts`]))("%s", ([, file]) => {
      expect([...new Set(found.filter((each) => each.file === file).map(({ code }) => code))]).toEqual(codes);
    });
  });
});
