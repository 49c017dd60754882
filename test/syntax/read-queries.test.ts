import { describe, expect, it } from "vitest";
import type { DialectName } from "../../src/syntax/dialect-name.js";
import { modes } from "../../src/syntax/query.js";
import { faults, outline, read, readOne } from "./read.js";

describe("headers", () => {
  it("reads every mode", () => {
    const { queries } = read(modes.map((mode) => `-- name: Q${mode} :${mode}\nSELECT 1;\n`).join("\n"));
    expect(queries.map(({ mode }) => mode)).toEqual(modes);
  });

  it.each([
    "-- name: Delete :one!",
    "--Name:\tDelete   :ONE!  ",
    "  -- name : Delete:one!",
    "/* name: Delete :one! */",
  ])("%s is the same header", (header) => {
    expect(readOne(`${header}\nSELECT 1`)).toMatchObject({ name: "Delete", mode: "one", rowRequired: true });
  });

  it("names a headerless statement after its file, and accepts a file of comments", () => {
    expect(readOne("-- All pets.\nSELECT 1;")).toMatchObject({
      name: "list_pets",
      mode: undefined,
      doc: ["All pets."],
    });
    expect(read("-- nothing yet\n/* at all */")).toMatchObject({ queries: [], diagnostics: [] });
  });

  it("ignores headers in literals and in commented-out queries", () => {
    const text =
      "/*\n-- name: Old :one\nSELECT 1;\n*/\n-- name: A\nSELECT '\n-- name: B :one\n', $$\n-- name: C\n$$";
    expect(readOne(text).name).toBe("A");
  });

  it("keeps prose, JSDoc tags and addresses as documentation", () => {
    const doc = [
      "Finds a pet.",
      "",
      "name: the pet's name",
      "  indented",
      "@see other",
      "ask vet@example.com",
    ];
    const query = readOne(
      `-- name: A\n${doc.map((line) => `-- ${line}\n`).join("")}SELECT 1; -- after\n-- below`,
    );
    expect(query.doc).toEqual(doc);
    expect(outline(query)).toEqual(["SELECT 1"]);
  });
});

describe("parameters", () => {
  it("lists each name once, with the mark of any use", () => {
    const query = readOne("SELECT '🚢', :b, :año!, :b?");
    expect(outline(query)).toEqual(["SELECT '🚢', <0>, <1>, <0>"]);
    expect(query.parameters).toMatchObject([
      { name: "b", mark: "optional" },
      { name: "año", mark: "required" },
    ]);
  });

  it("orders numbered markers by number, and counts each ? apart", () => {
    expect(outline(readOne("SELECT $2, $1, $2"))).toEqual(["SELECT <1>, <0>, <1>"]);
    expect(outline(readOne("SELECT ?, ?", "mysql"))).toEqual(["SELECT <0>, <1>"]);
  });

  it("makes a list only of a name alone in IN", () => {
    const query = readOne(
      "SELECT a IN (:a), b not  in( :a ), c IN (:b, :c), d IN (:d::int), position('x' IN (:e))",
    );
    expect(outline(query)).toEqual([
      "SELECT a <in 0>, b <not in 0>, c IN (<1>, <2>), d IN (<3>::int), position('x' IN (<4>))",
    ]);
    expect(readOne("SELECT a IN ($1)").parameters).toMatchObject([{ list: false }]);
  });

  it("reads the members of a tuple list, and does not take a call for one", () => {
    const { parameters } = readOne(
      `SELECT 1 WHERE (t.a, "B", f(c, d)) NOT IN (:rows) AND coalesce(a, b) IN (:xs)`,
    );
    expect(parameters.map(({ tuple }) => tuple)).toEqual([["a", "B", undefined], undefined]);
  });

  it("types positional markers by number, and names them in order", () => {
    expect(readOne("-- @param $2 int[] NULL\nSELECT $1, $2").parameters).toMatchObject([
      { declared: undefined },
      { name: undefined, declared: { type: "int[]", nullable: true } },
    ]);
    expect(
      readOne("-- @param id INTEGER\n-- @out total DECIMAL(9, 2)\n{? = call p(?, ?)}", "db2").parameters,
    ).toMatchObject([
      { name: undefined },
      { name: "id", declared: { direction: "in" } },
      { name: "total", declared: { direction: "out", type: "DECIMAL(9, 2)" } },
    ]);
  });

  it("gives a lone directive to the marker that its name points at", () => {
    const { parameters } = readOne("-- @param limit INTEGER\nSELECT 1 FROM t WHERE a = ? LIMIT ?", "mysql");
    expect(parameters.map(({ name }) => name)).toEqual([undefined, "limit"]);
  });
});

describe("directives", () => {
  it("reads columns, the key and deprecation", () => {
    const text = `-- name: A :keyed\n-- @column "Total Sum" numeric(9,2) NOT NULL -- why\n-- @column b NULL\n-- @key b\n-- @deprecated use B\nSELECT 1`;
    expect(readOne(text)).toMatchObject({
      columns: [
        { name: "Total Sum", type: "numeric(9,2)", nullable: false },
        { name: "b", type: undefined, nullable: true },
      ],
      key: { name: "b" },
      deprecated: "use B",
      doc: [],
    });
  });

  it("reads each form of @result, over several lines too", () => {
    const text = `-- @result a (\n--   id INTEGER NOT NULL,\n--   fee DECIMAL(9,2)\n-- )\n-- @result b AS SELECT x\n--   FROM t WHERE x = :x\n-- @result c\n-- Doc.\nCALL p()`;
    const { results, doc } = readOne(text);
    expect(doc).toEqual(["Doc."]);
    expect(results).toMatchObject([
      {
        name: "a",
        columns: [
          { name: "id", nullable: false },
          { name: "fee", type: "DECIMAL(9,2)", span: { start: text.indexOf("fee") } },
        ],
      },
      { name: "b" },
      { name: "c", columns: undefined, borrowed: undefined },
    ]);
    const statements = results.flatMap(({ borrowed }) => borrowed ?? []);
    expect(outline({ statements })).toEqual(["SELECT x\n     FROM t WHERE x = NULL"]);
  });

  it("reads choices without their trailing comments, beside any style of marker", () => {
    const query = readOne(
      "-- @choice sort big: w::int DESC -- why\n-- @choice sort a-z: name\nSELECT $1 ORDER BY :sort",
    );
    expect(outline(query)).toEqual(["SELECT <0> ORDER BY <choice 0>"]);
    expect(query.choices[0]?.options.map(({ label, sql }) => `${label}=${sql.text}`)).toEqual([
      "big=w::int DESC",
      "a-z=name",
    ]);
  });

  it("nests blocks, and keeps the words around them apart", () => {
    const query = readOne(
      "SELECT 1 WHERE x/* @if a */AND :a\n-- @if b\nAND b IN (:b)\n-- @end\n/* @end */OR y;",
    );
    expect(outline(query)).toEqual([
      "SELECT 1 WHERE x <if 0>AND <0>\n<if 1>\nAND b <in 1>\n</if>\n</if> OR y",
    ]);
  });

  it("takes sqlc's note to its linter, and its names among SQLite's numbered markers", () => {
    expect(faults("-- name: A :one\n-- @sqlc-vet-disable sqlc/db-prepare\nSELECT 1")).toEqual([]);
    const { parameters } = readOne("UPDATE t SET a = ?1 WHERE b = @other OR c = ?2", "sqlite");
    expect(parameters.map(({ name }) => name)).toEqual([undefined, undefined, "other"]);
  });

  it("lets @allow silence one code in one query, and records whether it did", () => {
    const allowed =
      "-- name: A\n-- @allow interpolation a stored template\n-- @allow quoted-placeholder why\nSELECT '${x}';\n";
    expect(readOne(allowed).allows).toMatchObject([
      { reason: "a stored template", used: true },
      { used: false },
    ]);
    expect(faults(`${allowed}-- name: B\nSELECT '\${y}'`)).toEqual(["interpolation '${y}'"]);
    expect(faults("-- @allow mixed-markers why\nSELECT :a, $1")).toEqual(["mixed-markers $1"]);
  });

  it("keeps a query whose directive is only unused", () => {
    const { queries, diagnostics } = read("-- @param other INTEGER\nSELECT :id");
    expect(diagnostics).toMatchObject([{ code: "unused-directive", severity: "warning" }]);
    expect(queries).toHaveLength(1);
  });
});

describe("statements", () => {
  it("shares parameters among the statements of :multi", () => {
    expect(outline(readOne("-- name: A :multi\nSELECT :a;;\n-- next\nSELECT ';', :a;"))).toEqual([
      "SELECT <0>",
      "SELECT ';', <0>",
    ]);
  });

  it.each<[DialectName, string, string]>([
    ["oracle", "BEGIN p(1); IF a THEN q; END IF; END;", "\n/\n"],
    ["oracle", "DECLARE n NUMBER; PROCEDURE p IS BEGIN NULL; END; BEGIN p; END;", ""],
    ["mysql", "BEGIN NOT ATOMIC SELECT 1; SELECT 2; END", ";"],
    ["db2", "P1: BEGIN DECLARE n INT; SET n = CASE WHEN a THEN 1 END; END P1", ";"],
    ["sqlite", "CREATE TRIGGER t AFTER INSERT ON a BEGIN DELETE FROM b; END", ";"],
    ["sqlserver", "MERGE t USING s ON 1 = 1 WHEN MATCHED THEN DELETE;", "\nGO"],
    ["sqlserver", "DECLARE @n INT; SELECT @n;", ""],
  ])("%s: %s is one statement", (dialect, statement, rest) => {
    expect(outline(readOne(statement + rest, dialect))).toEqual([statement]);
  });
});

describe("errors", () => {
  it.each([
    ["-- name: A :mny\nSELECT 1", "unknown-mode :mny", "`:many`"],
    ["-- name: A :exec!\nSELECT 1", "unknown-mode :exec!", "`:exec`"],

    ["-- name GetPet :one\nSELECT 1", "malformed-header name GetPet :one", "-- name: GetPet :one"],
    ["-- nmae: GetPet :one\nSELECT 1", "malformed-header nmae: GetPet :one", "-- name: GetPet :one"],
    ["-- name: get pet :one\nSELECT 1", "malformed-header name: get pet :one", "-- name: GetPet :one"],
    ["-- name: GetPet one\nSELECT 1", "malformed-header name: GetPet one", "-- name: GetPet :one"],
    ["-- name: :one\nSELECT 1", "malformed-header name: :one", "QueryName :one"],
    ["-- @name GetPet\nSELECT 1", "malformed-header @name GetPet", "-- name: GetPet"],
    ["SELECT 1 /* @if flag */ + :amount /* @end */", "unknown-parameter /* @if flag */", "in the block"],
    ["SELECT sqlc.slice(ids)", "conflicting-parameter sqlc.slice(ids)", "IN ("],
    ["SELECT sqlc.embed(pet) FROM owner", "directive-mismatch sqlc.embed(pet)", "FROM"],
    ["/* @name A @param ids -> (..) */ SELECT :ids", "malformed-directive @param ids -> (..)", "(...)"],
    ["SELECT 1;\n-- name: A\nSELECT 1", "missing-header SELECT", "header"],
    ["-- name: get_pet\nSELECT 1;\n-- name: GetPet\nSELECT 1", "duplicate-query GetPet", "rename"],
    ["-- name: A :one\n-- later\n;", "empty-query A", "statement"],
    ["-- name: A\nSELECT 1; DELETE FROM t", "multiple-statements DELETE", ":multi"],
    ["-- @parm id int\nSELECT :id", "unknown-directive @parm", "`@param`"],
    ["-- @frobnicate\nSELECT 1", "unknown-directive @frobnicate", "@choice"],
    ["-- @param ownerid int\nSELECT :ownerId", "unknown-parameter ownerid", "`ownerId`"],
    ["-- @param a int); DROP\nSELECT :a", "malformed-directive @param a int); DROP", "@param id INTEGER"],
    ["-- @param a int\n-- @out a int\nSELECT :a", "malformed-directive @out a int", "remove"],
    ["-- @allow interpolation\nSELECT 1", "malformed-directive @allow interpolation", "reason"],
    ["-- @allow interpolaton why\nSELECT 1", "unused-directive @allow interpolaton why", "`interpolation`"],
    ["-- @result a (id)\nCALL p()", "malformed-directive @result a (id)", "@result pets"],
    ["-- @choice s a: x + :y\nSELECT :s", "malformed-directive @choice s a: x + :y", "statement"],
    ["-- @choice s a: ${x}\nSELECT :s", "interpolation ${x}", ":x"],
    ["-- name: A\nSELECT 1;\n-- @column a NULL", "unused-directive @column a NULL", "header"],
    ["SELECT :min /* @if mni */ + 1 /* @end */", "unknown-parameter /* @if mni */", "`min`"],
    ["SELECT 1 /* @if a */ + :a", "unbalanced-block /* @if a */", "@end"],
    ["SELECT 1 /* @end */", "unbalanced-block /* @end */", "@if"],
    ["SELECT 1 /* @if a */ + :a /* @endif */", "unknown-directive /* @endif */", "`@end`"],
    ["SELECT :a, ?", "mixed-markers ?", ":name"],
    ["SELECT $1, $3", "marker-gap $3", "from 1"],
    ["SELECT $0", "marker-gap $0", "from 1"],
    ["SELECT :a?, :a!", "conflicting-parameter :a!", "either"],
    ["SELECT :a IS NULL OR x IN (:a)", "conflicting-parameter :a", "@if a"],
    ["SELECT ‘Pook’", "typographic-character ‘", "plain quote"],
    ["SELECT\u00a01, '‘\u00a0’'", "typographic-character \u00a0", "ordinary space"],
    ["SELECT E'it", "unterminated E'", "closing quote"],
    ["SELECT 1 /* a /* b */", "unterminated /*", "nest"],
  ])("%j gives %s", (text, fault, hint) => {
    expect(faults(text)).toEqual([fault]);
    expect(read(text).diagnostics[0]?.hint).toContain(hint);
  });

  it("reports all faults of a file at their own places, and keeps the sound queries", () => {
    const { queries, diagnostics } = read(
      "-- name: A\nSELECT 'open;\n\n-- name: B\nSELECT 'b';\n-- name: C\nSELECT '🚢港', ${x}, ':y';\n-- name: D\nSELECT 1",
    );
    expect(queries.map(({ name }) => name)).toEqual(["B", "D"]);
    expect(diagnostics.map(({ code, line, column }) => `${code} ${line}:${column}`)).toEqual([
      "unterminated 2:8",
      "interpolation 7:14",
      "quoted-placeholder 7:20",
    ]);
  });

  it("accepts 32 nested blocks and refuses more", () => {
    const nested = (depth: number): string =>
      `SELECT :a ${"/* @if a */".repeat(depth)}${"/* @end */".repeat(depth)}`;
    expect(faults(nested(32))).toEqual([]);
    expect(faults(nested(20_000))).toEqual(["unbalanced-block /* @if a */"]);
  });
});
