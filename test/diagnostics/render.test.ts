import { describe, expect, test } from "vitest";
import { diagnose, locate, type Diagnostic } from "../../src/diagnostics/diagnostic.js";
import { renderGithub } from "../../src/diagnostics/render/github.js";
import { jsonDiagnostics } from "../../src/diagnostics/render/json.js";
import { maskPasswords } from "../../src/diagnostics/render/mask-passwords.js";
import { sarifLog } from "../../src/diagnostics/render/sarif.js";
import { renderText } from "../../src/diagnostics/render/text.js";

function marking(text: string, mark: string, path = "sql/pets.sql"): Diagnostic {
  const start = text.indexOf(mark);
  const finding = { code: "sql-error", message: "wrong", hint: "mend it" } as const;
  return diagnose(finding, { path, text }, { start, end: start + mark.length });
}

/** The source line and the line of carets, without the margin. */
function frameOf(text: string, mark: string): string[] {
  return renderText([marking(text, mark)], false)
    .split("\n")
    .slice(3, 5)
    .map((line) => line.slice(4));
}

describe("text", () => {
  test("a diagnostic names the cause, points at it and gives the way out", () => {
    expect(renderText([marking(`${"\n".repeat(8)}SELECT nme FROM pet;`, "nme")], false)).toBe(
      [
        "error[sql-error]: wrong",
        "  ┌─ sql/pets.sql:9:8",
        "  │",
        "9 │ SELECT nme FROM pet;",
        "  │        ^^^",
        "  = mend it",
        "",
      ].join("\n"),
    );
  });

  test.each([
    ["tabs", "\t\tx", 8],
    ["CJK", "'港口' x", 7],
    ["an emoji", "'🚢' x", 5],
    ["a joined emoji", "'👩‍👩‍👧' x", 5],
    ["a combining accent", "'e\u0301' x", 4],
  ])("carets stay aligned after %s", (_, text, indent) => {
    expect(frameOf(text, "x")[1]).toBe(`${" ".repeat(indent)}^`);
  });

  test("a long line is cut to a window around the mark", () => {
    const [line = "", carets = ""] = frameOf(`${"a, ".repeat(50_000)}BAD${", z".repeat(50_000)}`, "BAD");
    expect(line).toMatch(/^….{1,118}…$/);
    expect(carets).toBe(`${" ".repeat(line.indexOf("BAD"))}^^^`);
  });

  test("a span of several lines is marked to the end of its first", () => {
    expect(frameOf("SELECT a,\n b", "a,\n b")).toEqual(["SELECT a,", "       ^^"]);
  });

  test("control characters in users' text never reach the terminal", () => {
    const diagnostic = { ...marking("'\x1b[2J\u202e' x", "x", "a\x1b.sql"), message: "bad \x1b[31m\x9b\x07" };
    expect(renderText([diagnostic], false).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  test("a related location gets its own frame and label", () => {
    const place = locate({ path: "b.sql", text: `${"\n".repeat(11)}first` }, { start: 11, end: 16 });
    const text = renderText(
      [{ ...marking("x", "x"), related: [{ ...place, message: "defined here" }] }],
      false,
    );
    expect(text).toContain(" 1 │ x\n");
    expect(text).toContain("   ┌─ b.sql:12:1\n   │\n12 │ first\n   │ ^^^^^ defined here\n");
  });

  test("colour is used on request", () => {
    expect(renderText([marking("x", "x")], true)).toContain("\x1b[31m");
  });
});

test("JSON gives the place without the excerpt", () => {
  expect(jsonDiagnostics([marking("🚢 xy", "xy")])).toEqual([
    {
      code: "sql-error",
      severity: "error",
      message: "wrong",
      hint: "mend it",
      file: "sql/pets.sql",
      line: 1,
      column: 3,
      endLine: 1,
      endColumn: 5,
    },
  ]);
});

test("a GitHub annotation stays one command, whatever its text", () => {
  expect(renderGithub([{ ...marking("x", "x", "a,b:c.sql"), message: "100%\n::warning::no" }])).toBe(
    "::error file=a%2Cb%3Ac.sql,line=1,endLine=1,col=1,endColumn=2,title=sql-error::100%25%0A::warning::no%0Amend it\n",
  );
});

test("SARIF lists each rule once and encodes paths", () => {
  const located = {
    ruleId: "sql-error",
    ruleIndex: 0,
    level: "error",
    locations: [
      { physicalLocation: { artifactLocation: { uri: "my%20sql/%C3%A9.sql" }, region: { startLine: 1 } } },
    ],
  };
  const diagnostic = marking("x", "x", "my sql/é.sql");
  expect(sarifLog([diagnostic, diagnostic], "1.2.3")).toMatchObject({
    version: "2.1.0",
    runs: [
      { tool: { driver: { version: "1.2.3", rules: [{ id: "sql-error" }] } }, results: [located, located] },
    ],
  });
});

test.each([
  ["postgres://me:p@ss/w@host/db", "postgres://me:******@host/db"],
  ["mysql://host/db?password=abc&ssl=1", "mysql://host/db?password=***&ssl=1"],
  ["DSN=x;PWD={a;b};UID=me", "DSN=x;PWD=*****;UID=me"],
  ['{ "password": "abc" }', '{ "password": "***" }'],
  ["postgres://me@host:5432/db", "postgres://me@host:5432/db"],
])("%s is shown as %s", (text, masked) => {
  expect(maskPasswords(text)).toBe(masked);
});
