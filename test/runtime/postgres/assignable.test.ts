import { expect, test } from "vitest";
import { compile } from "../../support/compile.js";
import { repositoryRoot } from "../../support/paths.js";

test("each library's own types are accepted as a database, and others are not", () => {
  const options = { types: ["node"], lib: ["ESNext"] };
  expect(compile(repositoryRoot, ["test/runtime/postgres/assignable.ts"], options)).toEqual([]);
});
