import { describe, expect, it } from "vitest";
import { brief, lint } from "./lint.js";

const unsafe = "db.query(`SELECT * FROM t WHERE a = '${x}'`);";

function check(...lines: string[]): string[] {
  return brief(lint({ "a.ts": lines.join("\n") })).map((each) => each.slice("a.ts:".length));
}

it("a finding shows where the value enters, where it is pasted and where the text runs", () => {
  const text = [
    'import type mysql from "mysql2";',
    "export function find(db: mysql.Pool, name: string) {",
    "  const text = `SELECT * FROM team WHERE name = '${name}'`;",
    "  return db.query(text);",
    "}",
  ];
  expect(lint({ "a.ts": text.join("\n") })).toMatchObject([
    {
      severity: "error",
      message: "`name` is pasted into SQL text",
      hint: 'bind it, without the quotes: `query("… = ?", [value])`',
      line: 3,
      column: 52,
      endColumn: 56,
      related: [
        { line: 2, column: 38, message: "the value comes from here" },
        { line: 4, column: 10, message: "the text is run here" },
      ],
    },
  ]);
});

it.for([
  ["oracledb", "execute(`SELECT 1 FROM t WHERE a = ${x}`)", ":name"],
  ["mssql", "query(`SELECT 1 FROM t WHERE a = ${x}`)", "@name"],
  ["pg", "query(`SELECT 1 FROM t ORDER BY ${x}`)", "a name cannot be bound"],
  ["pg", "query(`SELECT 1 FROM t WHERE a IN (${x})`)", "one marker for each item"],
])("the hint for %s's %s says %s", ([library, call, hint]) => {
  expect(lint({ "a.js": `import db from "${library}"; db.${call};` })[0]?.hint).toContain(hint);
});

it("a file that cannot be parsed is an error, and the others are still checked", () => {
  expect(brief(lint({ "a.ts": "\nconst = ;", "b.ts": unsafe }))).toEqual([
    "a.ts:2 unparsable-source",
    "b.ts:1 sql-injection",
  ]);
});

describe("sqlwright-allow", () => {
  const allow = "// sqlwright-allow sql-injection from our own settings";

  it.for([
    ["on the line", [`${unsafe} ${allow}`]],
    ["on the line above", [allow, unsafe]],
    ["in a block comment", ["/* sqlwright-allow sql-injection ours */", unsafe]],
    ["above the splice", [allow, "const q = `SELECT * FROM ${x}`;", "db.query(q);"]],
    ["above the sink", ["const q = `SELECT * FROM ${x}`;", allow, "db.query(q);"]],
    ["above a template of several lines", ["db.query(", allow, "`SELECT *", "FROM ${x}`);"]],
    ["in a chain", ["db", allow, ".query(`SELECT * FROM ${x}`);"]],
  ] as const)("silences a finding %s", ([, lines]) => {
    expect(check(...lines)).toEqual([]);
  });

  it("covers one statement only", () => {
    expect(check(`${unsafe} ${allow}`, unsafe)).toEqual(["2 sql-injection"]);
  });

  it("at one sink leaves the finding for another", () => {
    expect(check("const q = `SELECT * FROM ${x}`;", `db.query(q); ${allow}`, "db.query(q);")).toEqual([
      "1 sql-injection",
    ]);
  });

  it("needs a reason", () => {
    expect(check("// sqlwright-allow sql-injection --", unsafe)).toEqual([
      "1 malformed-directive",
      "2 sql-injection",
    ]);
  });

  it("is reported when it is unused, or for another rule", () => {
    expect(check(allow, "db.query('SELECT 1');")).toEqual(["1 unused-directive"]);
    expect(check("// sqlwright-allow spliced-number why", unsafe)).toEqual([
      "1 unused-directive",
      "2 sql-injection",
    ]);
  });

  it("suggests the nearest code for an unknown one", () => {
    expect(lint({ "a.ts": "// sqlwright-allow sql-injecton why\n" })[0]?.hint).toBe(
      "did you mean `sql-injection`?",
    );
  });

  it("means nothing inside a string", () => {
    expect(check("db.query(`SELECT * FROM ${x} " + allow + "`);")).toEqual(["1 sql-injection"]);
  });
});

describe("huge and tangled code", () => {
  const times = (count: number, line: (n: number) => string): string =>
    Array.from({ length: count }, (_, n) => line(n)).join("");

  it.for([
    ["a sum of 20,000 strings", `db.query("SELECT * FROM t"${times(20_000, () => ' + "a"')} + x);`],
    [
      "10,000 appends",
      `let q = "SELECT * FROM t";${times(10_000, () => 'if (a) q += "a";\n')} q += x; db.query(q);`,
    ],
    [
      "10,000 pushes",
      `const q = ["SELECT * FROM t"];${times(10_000, () => 'q.push("a");\n')} q.push(x); db.query(q.join());`,
    ],
    [
      "5,000 reassignments",
      `let q;${times(5_000, () => 'q = "SELECT 1"; db.query(q);\n')} q += x; db.query(q);`,
    ],
    [
      "a chain of 5,000 variables",
      `const v0 = x;${times(5_000, (n) => `const v${n + 1} = v${n};\n`)} db.query("SELECT * FROM " + v5000);`,
    ],
    [
      "calls that double 60 times",
      `const f0 = () => x;${times(60, (n) => `const f${n + 1} = () => f${n}() + f${n}();`)} db.query("SELECT * FROM " + f60());`,
    ],
    [
      "objects that hold each other",
      `const a = { ...b, b }, b = { ...a, a, t: x }; a.a = a; db.query("SELECT * FROM " + JSON.stringify(a));`,
    ],
    [
      "classes that extend each other",
      `class A extends B {} class B extends A {} db.query("SELECT * FROM " + new A().t);`,
    ],
    [
      "wrappers that call each other",
      `export function a(t) { b(t); } export function b(t) { a(t); db.query(t); } a("SELECT * FROM " + x);`,
    ],
  ])("%s still gives its finding", ([, text]) => {
    expect(new Set(lint({ "a.js": text ?? "" }).map(({ code }) => code))).toEqual(new Set(["sql-injection"]));
  });

  it("nesting beyond the parser's reach is an error", () => {
    const found = lint({ "a.js": `${"(".repeat(50_000)}1${")".repeat(50_000)}` });
    expect(found).toMatchObject([{ code: "unparsable-source", severity: "error" }]);
  });
});
