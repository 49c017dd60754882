import fc from "fast-check";
import { expect, it } from "vitest";
import { dialectNames } from "../../src/syntax/dialect-name.js";
import { dialects } from "../../src/syntax/dialect.js";
import { tokenize } from "../../src/syntax/lexer.js";
import { splitScript } from "../../src/syntax/split-script.js";
import { read } from "./read.js";

const fragments = [
  ..."'\"`[](){};:,.?!$#@%\\/*-=<& \n\t\u00a0’🚢",
  ...[
    "\n-- name: A :one\n",
    "\n-- name: B :multi\n",
    "\n-- @param ",
    "\n-- @choice a b: ",
    "\n-- @result r ",
    "\n-- @column ",
  ],
  ...[
    "/* @if a */",
    "/* @end */",
    "/*",
    "*/",
    "/*!",
    "--",
    "$$",
    "${a}",
    ":a",
    "$1",
    "1",
    "a",
    "E'",
    "q'",
    "U&'",
  ],
  ...[
    " SELECT ",
    " FROM ",
    " AS ",
    " NOT ",
    " IN (",
    " BEGIN ",
    " END ",
    "\nDELIMITER ",
    "\nGO\n",
    "COPY t FROM stdin;",
  ],
];
const text = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .array(fc.constantFrom(...fragments), { maxLength: 30, size: "max" })
      .map((parts) => parts.join("")),
  },
  { weight: 1, arbitrary: fc.string({ unit: "binary" }) },
);
const dialect = fc.constantFrom(...dialectNames);
const options = { seed: 20_26, numRuns: 3000 };

it("tokens cover any text, each character once", () => {
  fc.assert(
    fc.property(text, dialect, (input, name) => {
      const tokens = tokenize(input, dialects[name]);
      expect(tokens.map((token) => token.text).join("")).toBe(input);
      expect(tokens.every(({ start, end }, at) => start === (tokens[at - 1]?.end ?? 0) && end > start)).toBe(
        true,
      );
    }),
    options,
  );
});

it("any text gives whole statements or diagnostics with a place and a hint", () => {
  fc.assert(
    fc.property(text, dialect, (input, name) => {
      const { queries, diagnostics } = read(input, name);
      expect(diagnostics.every(({ line, hint }) => line !== undefined && hint !== undefined)).toBe(true);
      for (const { statements } of queries) {
        expect(statements).not.toEqual([]);
        for (const { parts, span } of statements) {
          expect([parts[0]?.span.start, parts.at(-1)?.span.end]).toEqual([span.start, span.end]);
        }
      }
    }),
    options,
  );
});

it("the statements of any script are in order and do not overlap", () => {
  fc.assert(
    fc.property(text, dialect, (input, name) => {
      const spans = splitScript(input, dialects[name]).map(({ span }) => span);
      expect(spans.every(({ start, end }, at) => start >= (spans[at - 1]?.end ?? 0) && end > start)).toBe(
        true,
      );
    }),
    options,
  );
});

it("deep brackets and comments do not overflow the stack", () => {
  const depth = 50_000;
  const sql = `SELECT ${"(".repeat(depth)}:a${")".repeat(depth)} ${"/*".repeat(depth)} ${"*/ ".repeat(depth)}`;
  expect(read(sql).queries[0]?.parameters).toMatchObject([{ name: "a" }]);
});
