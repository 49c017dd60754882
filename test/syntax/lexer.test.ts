import { describe, expect, it } from "vitest";
import type { DialectName } from "../../src/syntax/dialect-name.js";
import { dialects, type Dialect } from "../../src/syntax/dialect.js";
import { significant, tokenize, unquoteIdentifier, unquoteString } from "../../src/syntax/lexer.js";

function markers(text: string, dialect: Dialect): string {
  const tokens = tokenize(text, dialect);
  expect(tokens.filter((token) => token.unterminated)).toEqual([]);
  return tokens.flatMap((token) => (token.kind === "marker" ? [token.text] : [])).join(" ");
}

describe("markers", () => {
  it.each<[DialectName, string, string]>([
    ["postgres", "-- the team's best\nSELECT /* was :old */ :a", ":a"],
    ["postgres", "/* a /* :b */ :c */ :d", ":d"],
    ["sqlite", "/* a /* :b */ :c", ":c"],
    ["postgres", String.raw`SELECT '{"a":b}', '12:30', $$it's :a;$$, $x$ $$ :b $x$, E'\' :c', "what?"`, ""],
    ["postgres", String.raw`SELECT 'a\', :b, U&'d\0061t :a', U&"x:y", N':n', x'1F'`, ":b"],
    ["postgres", "SELECT :n::int, doc->>:key, doc ? 'k', doc @> :probe", ":n :key :probe"],
    [
      "postgres",
      "SELECT xs[1:2], xs[lo:hi], xs[lo :hi], xs[f(1):n], xs[:i], xs[:a : :b], ARRAY[:c, :d]",
      ":i :a :b :c :d",
    ],
    ["postgres", "SELECT ARRAY[CASE WHEN a THEN :b ELSE :c END]", ":b :c"],
    [
      "postgres",
      "SELECT doc ?| a, doc ?& b, doc @? c, zone ? 'k', t.limit ? k, (a) ? 'k', :doc ? 'k'",
      ":doc",
    ],
    ["postgres", "SELECT ?, ?||'x', doc->>?, doc ? ? WHERE a=? AND b LIKE ? LIMIT ?", "? ? ? ? ? ? ?"],
    ["postgres", "SELECT now() AT TIME ZONE ? FETCH FIRST ? ROWS ONLY", "? ?"],
    ["postgres", "SELECT :a!=1, :b!, :c?, :d?::int, :e!~'x', :f?||'x' LIMIT:g", ":a :b! :c? :d? :e :f? :g"],
    ["postgres", "SELECT :from, :año, :名前, :नाम", ":from :año :名前 :नाम"],
    ["postgres", "SELECT f(x := 1, y => :y), JSON_OBJECT('a':b), a$1", ":y"],
    ["mysql", "SELECT `a--b`, @v, @v:=1, \"it's :a\", 'a\\' :b', :c # it's :d", ":c"],
    ["mysql", "SELECT 1--:a\n--it's a comment\n/*! :b */", ":a"],
    ["mysql", "again: BEGIN inner:LOOP SELECT $1; END LOOP; END", "$1"],
    ["sqlite", "SELECT ?1, ?, @a, [b:c], `d?`, 'a\\'", "?1 ? @a"],
    ["sqlserver", "SELECT [a:b], [it's]]:c], @v, #t.a, $5.00, geography::Point(:x)", ":x"],
    ["oracle", "SELECT q'[it's :a]', Nq'!:b'!', :1, :c FROM v$session", ":1 :c"],
    ["oracle", "CREATE TRIGGER t BEFORE INSERT ON p REFERENCING NEW AS n BEGIN :n.id := :old.id; END;", ""],
    ["oracle", "BEGIN :total := :new + 1; x := :new.id; END;", ":total :new"],
    ["db2", "SELECT COL#, A$B, A$1, 'a\\' FROM t WHERE COL#=:a", ":a"],
    ["standard", "{call p(?, ?)} {? = call f()} {:status = call p(:a)}", "? ? ? :status :a"],
    ["postgres", "{?= call f(?)}", "? ?"],
    ["cubrid", "SELECT :a // it's :b", ":a"],
  ])("%s: %s", (dialect, text, expected) => {
    expect(markers(text, dialects[dialect])).toBe(expected);
  });

  it("follows server settings that change how strings end", () => {
    const text = String.raw`SELECT 'a\', :b -- '`;
    expect(markers(text, dialects.mysql)).toBe("");
    expect(markers(text, { ...dialects.mysql, backslashEscapes: false })).toBe(":b");
    expect(markers(text, { ...dialects.postgres, backslashEscapes: true })).toBe("");
  });
});

it("cuts operators and numbers as PostgreSQL does", () => {
  const tokens = significant(tokenize("a=-1.5e3<@t.b--c\n1..2 .5", dialects.postgres));
  expect(tokens.map(({ text }) => text).join(" ")).toBe("a = - 1.5e3 <@ t . b 1 . . 2 .5");
});

it.each(["'a", '"a', "/* /* */", "$a$ $$", "E'\\'"])("flags %s as unterminated", (text) => {
  expect(tokenize(text, dialects.postgres)).toMatchObject([{ text, unterminated: true }]);
});

it.each<[DialectName, string, string]>([
  ["postgres", "'it''s \\n'", "it's \\n"],
  ["postgres", String.raw`E'a\n\'\x41\u00e9'''`, "a\n'Aé'"],
  ["postgres", "$t$it''s$t$", "it''s"],
  ["postgres", String.raw`U&'d\0061t\+01F6A2'`, "dat🚢"],
  ["mysql", String.raw`"a""b''\%\\"`, "a\"b''\\%\\"],
  ["mysql", "_utf8mb4'a'", "a"],
  ["oracle", "q'[it's]'", "it's"],
])("%s: the string %s has its value", (name, text, value) => {
  expect(tokenize(text, dialects[name]).map((token) => unquoteString(token, dialects[name]))).toEqual([
    value,
  ]);
});

it("unquotes names of every style", () => {
  const tokens = significant(tokenize('Pet "a""b" `c``d` [e]]f]', dialects.sqlite));
  expect(tokens.map(unquoteIdentifier)).toEqual(["Pet", 'a"b', "c`d", "e]f"]);
});
